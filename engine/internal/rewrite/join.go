package rewrite

import (
	"cmp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// join writes a join. USING and NATURAL become ON, since the rewritten tables lack the columns that nothing touches.
func (t *translator) join(n *node, level *scope, before visible) (string, visible) {
	leftSQL, left := t.fromItem(n.child("larg"), level, before)
	beforeRight := visible{slices.Concat(before.relations, left.relations), slices.Concat(before.columns, left.columns)}
	rightSQL, right := t.fromItem(n.child("rarg"), level, beforeRight)
	if n.child("rarg").is("JoinExpr") {
		rightSQL = "(" + rightSQL + ")"
	}
	both := t.beside(n, left, right)
	if t.stopped {
		return "", visible{}
	}

	kind := keywords(n.text("jointype"), "JOIN_")
	condition := t.expression(n.child("quals"), level.seeing(both))
	if names := sharedNames(n, left, right); len(names) > 0 {
		var merged []column
		condition, merged = t.using(n, kind, names, left, right)
		both.columns = t.withMerged(left.columns, right.columns, merged)
		if alias := n.child("join_using_alias"); alias != nil {
			both = t.beside(n, both, visible{relations: []relation{joinRelation(alias, merged)}})
		}
	}
	if alias := n.child("alias"); alias != nil {
		if alias.has("colnames") {
			t.needs(sql.PostgreSQL, n, "a list of column aliases on a join")
		}
		both.columns = t.renamed(n, both.columns)
		both.relations = []relation{joinRelation(alias, both.columns)}
	}
	if condition == "" && kind == "INNER" {
		return leftSQL + " CROSS JOIN " + rightSQL, both
	}
	return leftSQL + " " + kind + " JOIN " + rightSQL + " ON " + cmp.Or(condition, "1 = 1"), both
}

// withMerged orders the columns of a join as the database's own * does.
// PostgreSQL puts the shared ones first, and SQLite where the left side has them.
func (t *translator) withMerged(left, right, merged []column) []column {
	shared := map[string]column{}
	for _, c := range merged {
		shared[c.key] = c
	}
	var columns []column
	if !t.onSQLite() {
		columns = slices.Clone(merged)
	}
	for i, c := range slices.Concat(left, right) {
		if m, isShared := shared[c.key]; !isShared {
			columns = append(columns, c)
		} else if t.onSQLite() && i < len(left) {
			columns = append(columns, m)
		}
	}
	return columns
}

func joinRelation(alias *node, columns []column) relation {
	name := alias.text("aliasname")
	return relation{name: name, key: vocab.Fold(name), columns: columns}
}

// sharedNames returns the columns that USING lists or NATURAL implies.
func sharedNames(n *node, left, right visible) []string {
	names := n.names("usingClause")
	if n.flag("isNatural") {
		onRight := map[string]bool{}
		for _, c := range right.columns {
			onRight[c.key] = true
		}
		for _, c := range left.columns {
			if onRight[c.key] {
				names = append(names, c.name)
			}
		}
	}
	return names
}

// using returns the condition of a join on shared columns, and the one column that each pair becomes.
func (t *translator) using(n *node, kind string, names []string, left, right visible) (string, []column) {
	var tests []string
	var merged []column
	for _, name := range names {
		l, onLeft := t.find(n, name, left.columns)
		r, onRight := t.find(n, name, right.columns)
		if !onLeft || !onRight {
			t.stop(n, CodeUnknownColumn, "the column %q of USING is not on both sides of the join", name)
		}
		if slices.ContainsFunc(merged, func(m column) bool { return m.key == l.key }) {
			t.stop(n, CodeAmbiguousColumn, "the join is on the column %q twice", name)
		}
		if t.stopped {
			return "", nil
		}
		tests = append(tests, t.read(n, l)+" = "+t.read(n, r))
		switch kind {
		case "RIGHT":
			l.sql = r.sql
		case "FULL":
			l.sql = "coalesce(" + l.sql + ", " + r.sql + ")"
		}
		merged = append(merged, l)
	}
	return strings.Join(tests, " AND "), merged
}
