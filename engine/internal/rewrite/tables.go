package rewrite

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

var (
	systemTablePrefixes   = []string{"pg_", "sqlite_", "pragma_"}
	postgresSystemColumns = []string{"ctid", "xmin", "xmax", "cmin", "cmax", "tableoid"}
	sqliteSystemColumns   = []string{"rowid", "_rowid_", "oid"}
)

// findTables returns the first reference to each name in a FROM that no WITH defines.
func findTables(tree *node) []*node {
	var references []*node
	defined := map[string]int{}
	var visit func(n *node)
	visit = func(n *node) {
		if n.is("RangeVar") && defined[vocab.Fold(n.text("relname"))] == 0 {
			references = append(references, n)
		}
		with := n.child("withClause")
		define := func(by int, ctes ...*node) {
			for _, cte := range ctes {
				defined[vocab.Fold(cte.text("ctename"))] += by
			}
		}
		ctes := with.list("ctes")
		if with.flag("recursive") {
			define(1, ctes...)
			defer define(-1, ctes...)
		}
		for _, cte := range ctes {
			visit(cte)
			define(1, cte)
		}
		defer define(-1, ctes...)
		for _, children := range n.children {
			for _, child := range children {
				if child != with {
					visit(child)
				}
			}
		}
	}
	visit(tree)
	slices.SortFunc(references, func(a, b *node) int { return cmp.Compare(a.offset, b.offset) })
	seen := map[string]bool{}
	return slices.DeleteFunc(references, func(reference *node) bool {
		key := vocab.Fold(reference.text("relname"))
		repeat := seen[key]
		seen[key] = true
		return repeat
	})
}

// refuseSystemTable keeps a dataset that is named like a system table from opening that table.
func (r *report) refuseSystemTable(at *node, name string) {
	key := vocab.Fold(name)
	if key == "dbstat" || slices.ContainsFunc(systemTablePrefixes, func(prefix string) bool { return strings.HasPrefix(key, prefix) }) {
		r.refuse(at, CodeUnsupported, "the system table %q is not allowed", name)
	}
}

// usedTable is a table of the catalog that the query reads.
type usedTable struct {
	Table
	firstReference *node
	// permittedName is that of the common table expression that stands for the table.
	permittedName string
	// names are those of the Columns in the query, and sqlNames those in the common table expression.
	names, sqlNames []string
	touched         []bool
}

func (u *usedTable) touchedOutputs() []sql.Output {
	var outputs []sql.Output
	for i, column := range u.Columns {
		if u.touched[i] {
			outputs = append(outputs, sql.Output{Column: column, As: u.sqlNames[i]})
		}
	}
	return outputs
}

func (u *usedTable) touchedColumns() []string {
	columns := []string{}
	for _, output := range u.touchedOutputs() {
		columns = append(columns, output.Column)
	}
	return columns
}

func (t *translator) uses() []Use {
	uses := make([]Use, len(t.tables))
	for i, table := range t.tables {
		uses[i] = Use{Table: table.Name, Columns: table.touchedColumns()}
	}
	return uses
}

// table returns the table that a name in FROM refers to, or nil.
func (t *translator) table(reference *node) *usedTable {
	name := reference.text("relname")
	table, known := t.catalog[vocab.Fold(name)]
	if !known {
		t.stop(reference, CodeUnknownTable, "there is no table %q%s", name, suggest.Hint(name, maps.Keys(t.catalog)))
		return nil
	}
	if i := slices.IndexFunc(t.tables, func(u *usedTable) bool { return u.Name == table.Name }); i >= 0 {
		return t.tables[i]
	}
	t.refuseSystemTable(reference, table.Name)
	used := &usedTable{Table: table, firstReference: reference, touched: make([]bool, len(table.Columns))}
	used.permittedName = t.cteNames.take("permitted_" + sql.Spell(table.Name))
	for _, column := range table.Columns {
		// The parser cuts the query's names short too.
		used.names = append(used.names, sql.Shorten(sql.Spell(column), sql.MaxNameLength))
	}
	used.sqlNames = distinctNames(used.names)
	t.tables = append(t.tables, used)
	return used
}

// checkStoredNames refuses a name of the catalog by which the database would read something else.
func (t *translator) checkStoredNames(table *usedTable, filter policy.Condition) {
	read := slices.Concat(filter.Properties(policy.ScopeRow), table.touchedColumns())
	at := table.firstReference
	for _, name := range append([]string{table.Name}, read...) {
		if name == "" || strings.Contains(name, "\x00") {
			t.refuse(at, CodeUnsupported, "the name %q cannot be written in SQL", name)
		}
	}
	if t.dialect != sql.PostgreSQL {
		return
	}
	if len(table.Name) > sql.MaxNameLength {
		t.refuse(at, CodeDialect, "the name %q is too long for a table of PostgreSQL", table.Name)
	}
	sharing := map[string]int{}
	for _, name := range table.names {
		sharing[name]++
	}
	for _, column := range read {
		switch stored := sql.Shorten(sql.Spell(column), sql.MaxNameLength); {
		case slices.Contains(postgresSystemColumns, stored):
			t.refuse(at, CodeDialect, "the attribute %q of %s is named like a system column of PostgreSQL", column, table.Name)
		case sharing[stored] > 1:
			t.refuse(at, CodeDialect, "PostgreSQL cuts several attributes of %s short to %q", table.Name, stored)
		}
	}
}
