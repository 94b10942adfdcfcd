package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// from writes the list after FROM. Level is the query's own scope, which has no columns.
func (t *translator) from(items []*node, level *scope) (string, visible) {
	var all visible
	written := make([]string, len(items))
	for i, item := range items {
		var brought visible
		written[i], brought = t.fromItem(item, level, all)
		if i > 0 && item.is("JoinExpr") {
			t.checkJoinAfterComma(item, all, brought)
			// SQLite binds a comma as tightly as JOIN.
			written[i] = "(" + written[i] + ")"
		}
		all = t.beside(item, all, brought)
	}
	return strings.Join(written, ", "), all
}

// fromItem writes a table, a subquery or a join. Before is what LATERAL may see.
func (t *translator) fromItem(n *node, level *scope, before visible) (string, visible) {
	switch {
	case t.stopped:
	case n.is("RangeVar"):
		return t.namedItem(n, level)
	case n.is("RangeSubselect"):
		return t.subqueryItem(n, level, before)
	case n.is("JoinExpr"):
		return t.join(n, level, before)
	default:
		t.stop(n, CodeUnsupported, "%s is not allowed in FROM", n.kind)
	}
	return "", visible{}
}

func (t *translator) namedItem(n *node, level *scope) (string, visible) {
	if !n.flag("inh") {
		t.refuse(n, CodeUnsupported, "ONLY is not allowed")
	}
	t.checkHiddenTable(n, level)
	name := n.text("relname")
	if cte := level.cte(name); cte != nil {
		names := t.cteColumns(n, cte)
		alias, brought := t.aliased(n, level, cte.definition.text("ctename"), names, distinctNames(names), nil)
		return sql.Quote(cte.sqlName) + " AS " + alias, brought
	}
	table := t.table(n)
	if table == nil {
		return "", visible{}
	}
	alias, brought := t.aliased(n, level, sql.Spell(table.Name), table.names, table.sqlNames, table.touched)
	return sql.Quote(table.permittedName) + " AS " + alias, brought
}

func (t *translator) subqueryItem(n *node, level *scope, before visible) (string, visible) {
	if !n.has("alias") {
		t.stop(n, CodeInvalid, "a subquery in FROM must have an alias")
	}
	outer := level
	if n.flag("lateral") {
		t.needs(sql.PostgreSQL, n, "LATERAL")
		outer = level.seeing(before)
	}
	result := t.query(n.child("subquery"), outer, queryRole{})
	alias, brought := t.aliased(n, level, "", result.names, distinctNames(result.names), nil)
	written := "(" + result.String() + ") AS " + alias
	if n.flag("lateral") {
		written = "LATERAL " + written
	}
	return written, brought
}

// aliased brings an item into scope, and returns its quoted alias in the rewritten query.
func (t *translator) aliased(n *node, level *scope, ownName string, names, sqlNames []string, touched []bool) (string, visible) {
	if !t.spend(n, workPerColumn*(len(names)+1)) {
		return "", visible{}
	}
	name, wanted := n.text("relname"), ownName
	if n.has("alias") {
		name = n.child("alias").text("aliasname")
		wanted = name
	}
	alias := level.newAlias(wanted)
	columns := columnsOf(alias, names, sqlNames)
	for i := range touched {
		columns[i].touched = &touched[i]
	}
	columns = t.renamed(n, columns)
	return sql.Quote(alias), visible{[]relation{{name: wanted, key: vocab.Fold(name), alias: alias, columns: columns}}, columns}
}

// renamed applies an item's list of column aliases.
func (t *translator) renamed(n *node, columns []column) []column {
	names := n.child("alias").names("colnames")
	if len(names) > len(columns) {
		t.stop(n, CodeInvalid, "%q has %d columns but %d column aliases", n.child("alias").text("aliasname"), len(columns), len(names))
		return nil
	}
	for i, name := range names {
		columns[i].name, columns[i].key = name, vocab.Fold(name)
	}
	return columns
}

// beside joins what two items bring into scope.
func (t *translator) beside(at *node, left, right visible) visible {
	if !t.spend(at, workPerColumn*(len(left.relations)+len(left.columns)+len(right.columns))+len(left.relations)*len(right.relations)) {
		return visible{}
	}
	for _, r := range right.relations {
		if slices.ContainsFunc(left.relations, func(other relation) bool { return other.key == r.key }) {
			t.stop(at, CodeAmbiguousTable, "the table %q stands twice in FROM; give one an alias", r.name)
		}
	}
	return visible{slices.Concat(left.relations, right.relations), slices.Concat(left.columns, right.columns)}
}
