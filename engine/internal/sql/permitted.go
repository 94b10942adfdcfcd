package sql

import (
	"slices"
	"strings"

	"example.com/tessera/engine/policy"
)

// Output is a column of a table, and the name that it is given.
type Output struct{ Column, As string }

// Permitted writes the common table expression "name AS (...)", which holds the
// given columns of the rows that a filter releases. Whatever reads from it is
// not evaluated on any other row.
func (d *Dialect) Permitted(name, table string, outputs []Output, filter policy.Condition) string {
	read := filter.Properties(policy.ScopeRow)
	for _, output := range outputs {
		read = append(read, output.Column)
	}
	// A column that the table lacks must be an error. SQLite would take the bare
	// "c" for a string. PostgreSQL would take "t"."c" for the call c(t), and the
	// bare name of the table for the whole row.
	alias := "stored"
	for slices.ContainsFunc(read, func(column string) bool { return Spell(column) == alias }) {
		alias += "_"
	}
	w := &writer{Dialect: d, inline: true, column: identifier}
	if d == SQLite {
		w.column = func(column string) string { return Quote(alias) + "." + identifier(column) }
	}

	list := make([]string, len(outputs))
	for i, output := range outputs {
		cell := w.column(output.Column)
		if d == PostgreSQL && !filter.IsTrue() {
			// The planner tries a predicate on a bare column's statistics, which hold withheld values.
			cell = "coalesce(" + cell + ")"
		}
		list[i] = cell + " AS " + Quote(output.As)
	}
	if len(list) == 0 {
		list = []string{"1"}
	}
	rows := "SELECT " + strings.Join(list, ", ") + " FROM " + identifier(table) + " AS " + Quote(alias)
	if filter.IsTrue() {
		return Quote(name) + " AS NOT MATERIALIZED (" + rows + ")"
	}
	rows += " WHERE " + w.condition(filter)
	if d == SQLite {
		// SQLite calls MATERIALIZED a hint, but never merges a subquery that has an OFFSET.
		rows += " LIMIT -1 OFFSET 0"
	}
	return Quote(name) + " AS MATERIALIZED (" + rows + ")"
}
