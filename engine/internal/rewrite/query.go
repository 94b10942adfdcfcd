// Package rewrite finds the columns that a SELECT touches, and writes it anew
// so that it reads only permitted rows.
//
// Nothing of the given text is copied. The new query is written from the parse
// tree, with every column qualified by a name that is unique where it stands,
// so a database cannot resolve a name otherwise than this package did.
package rewrite

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
)

// Query is a parsed SELECT. It is for one goroutine at a time.
type Query struct {
	text   string
	tree   *node
	tables []*node
	// catalog and uses are set once the query is resolved.
	catalog Catalog
	uses    []Use
}

// Table is a dataset as the catalog spells it. The order of Columns is that of * and of a list of column aliases.
type Table struct {
	Name    string
	Columns []string
}

// Catalog holds the table for each of a query's TableNames, in any letter case. An unknown one is left out.
type Catalog map[string]Table

// Use is a table and the columns that all references to it touch, both as the
// catalog spells them. Columns is empty if only the rows are counted.
type Use struct {
	Table   string
	Columns []string
}

// Parse reads one SELECT. Its error is a policy.Problems. The first call starts the parser, which takes seconds.
func Parse(text string) (*Query, error) {
	report := &report{text: text}
	tree := parse(report)
	if err := report.err(); err != nil {
		return nil, err
	}
	tables := findTables(tree)
	for _, table := range tables {
		report.refuseSystemTable(table, table.text("relname"))
	}
	if err := report.err(); err != nil {
		return nil, err
	}
	return &Query{text: text, tree: tree, tables: tables}, nil
}

// TableNames returns the tables that the query reads, each once, in the order in which they stand.
func (q *Query) TableNames() []string {
	names := make([]string, len(q.tables))
	for i, table := range q.tables {
		names[i] = table.text("relname")
	}
	return names
}

// Resolve finds what each name means, and returns a Use for each table. Its error is a policy.Problems.
func (q *Query) Resolve(catalog Catalog) ([]Use, error) {
	q.catalog = nil
	t := newTranslator(q.text, catalog, nil)
	t.query(q.tree, nil, queryRole{outermost: true})
	if err := t.err(); err != nil {
		return nil, err
	}
	q.catalog, q.uses = t.catalog, t.uses()
	return t.uses(), nil
}

// Rewrite returns the resolved query with each table replaced by the columns of
// its Use and the rows that its filter releases. Filters must hold one for each
// Use.Table: TRUE, or the zero Condition, releases every row. What the dialect
// cannot express gives a policy.Problems.
func (q *Query) Rewrite(dialect *sql.Dialect, filters map[string]policy.Condition) (string, error) {
	if q.catalog == nil || dialect == nil {
		return "", errors.New("a query is rewritten after Resolve, and in a dialect")
	}
	t := newTranslator(q.text, q.catalog, dialect)
	result := t.query(q.tree, nil, queryRole{outermost: true})
	if err := t.err(); err != nil {
		return "", err
	}
	// A dialect's order of columns can change what a column alias, and so a NATURAL JOIN, refers to.
	if !reflect.DeepEqual(t.uses(), q.uses) {
		t.refuse(q.tree, CodeDialect, "on %s the query would touch other columns than were decided", dialect.Title)
	}
	var permitted []string
	for _, table := range t.tables {
		filter, given := filters[table.Name]
		if !given {
			return "", fmt.Errorf("no filter is given for the table %s", table.Name)
		}
		t.checkStoredNames(table, filter)
		permitted = append(permitted, dialect.Permitted(table.permittedName, table.Name, table.touchedOutputs(), filter))
	}
	if err := t.err(); err != nil {
		return "", err
	}
	result.ctes = slices.Concat(permitted, result.ctes)
	return result.String(), nil
}
