package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// columns is what the header says.
type columns struct {
	names []string
	// known has the names that are in the catalog. Only they may be shown in
	// a message: any other could be data.
	known []string
	start policy.Position
}

// nameColumns names the cells of the header, at which s must stand.
func nameColumns(header *candidate, names catalog, s *scanner) (columns, error) {
	c := columns{start: s.position(0)}
	var problems policy.Problems
	for i, cell := range header.cells[:header.width] {
		name, known := names.lookup(cell)
		switch {
		case !known:
			name = trim(cell)
		case !slices.Contains(c.known, name):
			c.known = append(c.known, name)
		case len(problems) < source.MaxProblems:
			f := syntaxFault(header.starts[i], "columns %d and %d are both %q", slices.Index(c.names, name)+1, i+1, name)
			problems = append(problems, f.at(s.position(f.offset)))
		}
		c.names = append(c.names, name)
	}
	if problems != nil {
		return columns{}, problems
	}
	return c, nil
}

func (c columns) require(names []string) error {
	var problems policy.Problems
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			continue
		}
		if code, message := c.check(name); code != "" {
			problems = append(problems, policy.Problem{Position: c.start, Code: code, Message: message})
		}
	}
	if problems != nil {
		return problems
	}
	return nil
}

// check says what keeps a name from standing for exactly one column.
func (c columns) check(name string) (code, message string) {
	var alike []int
	key := fold(name)
	for i, column := range c.names {
		if fold(column) == key {
			alike = append(alike, i+1)
		}
	}
	present := slices.Contains(c.names, name)
	switch {
	case present && (len(alike) == 1 || slices.Contains(c.known, name)):
		return "", ""
	case present:
		return source.CodeSyntax, fmt.Sprintf("columns %d and %d are both %q", alike[0], alike[1], name)
	case len(alike) > 0:
		return CodeMissingColumn, fmt.Sprintf("no column %q; column %d has that name in another letter case", name, alike[0])
	case len(c.known) == 0:
		return CodeMissingColumn, fmt.Sprintf("no column %q", name)
	}
	quoted := make([]string, len(c.known))
	for i, known := range c.known {
		quoted[i] = strconv.Quote(known)
	}
	return CodeMissingColumn, fmt.Sprintf("no column %q; of the dataset's columns the file has %s", name, strings.Join(quoted, ", "))
}
