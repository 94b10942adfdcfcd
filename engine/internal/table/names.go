package table

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// trim removes what cannot be seen from both ends of a cell.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(c rune) bool {
		return unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' || c == ctrlZ
	})
}

// fold gives one form to all paddings, letter cases and compositions of a name.
func fold(name string) string {
	return norm.NFC.String(cases.Fold().String(norm.NFC.String(trim(name))))
}

// catalog holds the known names by their folded form. Two can share one, as
// Maße and Masse do.
type catalog map[string][]string

func newCatalog(known []string) catalog {
	c := make(catalog, len(known))
	for _, name := range known {
		if key := fold(name); key != "" {
			c[key] = append(c[key], name)
		}
	}
	return c
}

// lookup gives the known name that a header cell stands for.
func (c catalog) lookup(cell string) (name string, ok bool) {
	names := c[fold(cell)]
	if len(names) == 1 {
		return names[0], true
	}
	for _, name := range names {
		if strings.EqualFold(norm.NFC.String(name), norm.NFC.String(trim(cell))) {
			return name, true
		}
	}
	return "", false
}

// count gives the number of different known names among the cells.
func (c catalog) count(cells []string) int {
	found := map[string]bool{}
	for _, cell := range cells {
		if name, ok := c.lookup(cell); ok {
			found[name] = true
		}
	}
	return len(found)
}
