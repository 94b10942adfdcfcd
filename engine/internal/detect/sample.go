package detect

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/table"
)

const (
	maxCellsPerColumn = 2000
	// maxCells is shared by all columns, so that a wide file takes no more memory.
	maxCells     = 1 << 17
	maxCellBytes = 256
)

var missingMarks = []string{"", "?", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", `\n`}

// sample is a uniform draw from the filled cells of a column. Drawing from the
// whole file keeps a sorted or sparse column from misleading.
type sample struct {
	cells         []string
	filled, empty int
	// random is seeded, so that a file always gives the same proposal.
	random *rand.Rand
}

func sampleColumns(ctx context.Context, reader *table.Reader) (samples []*sample, rows int, err error) {
	for range reader.Columns() {
		samples = append(samples, &sample{random: rand.New(rand.NewPCG(1, 1))})
	}
	capacity := min(maxCellsPerColumn, maxCells/len(samples))
	for ; ctx.Err() == nil; rows++ {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return samples, rows, nil
		}
		if err != nil {
			return nil, 0, err
		}
		for i, cell := range row {
			samples[i].offer(cell, capacity)
		}
	}
	return nil, 0, ctx.Err()
}

func (s *sample) offer(cell string, capacity int) {
	// Spreadsheets mark a number as text with an apostrophe.
	cell = strings.TrimPrefix(strings.TrimSpace(cell), "'")
	if isMissing(cell) {
		s.empty++
		return
	}
	s.filled++
	if len(s.cells) < capacity {
		s.cells = append(s.cells, tidy(cell))
	} else if place := s.random.IntN(s.filled); place < capacity {
		s.cells[place] = tidy(cell)
	}
}

func isMissing(cell string) bool {
	return len(cell) <= len("null") && slices.Contains(missingMarks, strings.ToLower(cell))
}

// tidy undoes no-break spaces, full-width forms, and the ".0" that data frames
// add to the whole numbers of a column with gaps.
func tidy(cell string) string {
	cell = norm.NFKC.String(clip(cell))
	if whole, found := strings.CutSuffix(cell, ".0"); found && integerForm.MatchString(whole) && !strings.Contains(whole, ".") {
		cell = whole
	}
	return clip(cell)
}

// clip copies the start of a cell, which would otherwise keep its whole row in memory.
func clip(cell string) string {
	return strings.Clone(cell[:min(len(cell), maxCellBytes)])
}

// matching gives the cells that pass a test.
func (s *sample) matching(test func(string) bool) []string { return s.matchingAtLeast(0, test) }

// matchingAtLeast gives nil as soon as the cells that pass cannot make up minShare.
func (s *sample) matchingAtLeast(minShare float64, test func(string) bool) []string {
	var cells []string
	for i, cell := range s.cells {
		if test(cell) {
			cells = append(cells, cell)
		} else if untested := len(s.cells) - i - 1; s.share(len(cells)+untested) < minShare {
			return nil
		}
	}
	return cells
}

// share gives the part of the sample that a number of cells make up.
func (s *sample) share(count int) float64 {
	return float64(count) / float64(max(len(s.cells), 1))
}

func countDistinct(cells []string) int {
	return len(slices.Compact(slices.Sorted(slices.Values(cells))))
}
