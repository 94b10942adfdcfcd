package table

import (
	"slices"
	"strings"
)

// repeats recognises the header where joined files bring it back.
type repeats struct {
	// written has the header's cells as the file spells them, trimmed.
	written []string
	// folded has them in folded form, sorted.
	folded []string
}

func newRepeats(header []string) repeats {
	r := repeats{folded: foldSorted(header)}
	for _, cell := range header {
		r.written = append(r.written, trim(cell))
	}
	return r
}

// exact says whether the row is the header again.
func (r repeats) exact(row []string) bool {
	return slices.EqualFunc(row, r.written, func(cell, name string) bool { return trim(cell) == name })
}

// altered says whether the row has the header's names in another order or
// letter case. One cell alone is too little to tell from data.
func (r repeats) altered(row []string) bool {
	if len(row) < 2 {
		return false
	}
	// Folding is slow, so two cells are first compared in a cheaper way.
	for _, cell := range row[:2] {
		cell = bare(cell)
		if !slices.ContainsFunc(r.written, func(name string) bool { return strings.EqualFold(name, cell) }) {
			return false
		}
	}
	return slices.Equal(foldSorted(row), r.folded)
}

// bare also drops the quotes that a byte-order mark before them made text.
func bare(cell string) string {
	if strings.HasPrefix(cell, "\ufeff\"") {
		return strings.Trim(trim(cell), `"`)
	}
	return trim(cell)
}

func foldSorted(cells []string) []string {
	folded := make([]string, len(cells))
	for i, cell := range cells {
		folded[i] = fold(bare(cell))
	}
	slices.Sort(folded)
	return folded
}
