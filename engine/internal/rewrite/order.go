package rewrite

import (
	"slices"
	"strconv"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// resultPosition writes an item of ORDER BY, GROUP BY or DISTINCT ON that is the
// name or the number of a column of the result. It is written as the number.
func (t *translator) resultPosition(n *node, r result) (written string, ok bool) {
	if n.is("A_Const") {
		position, isInteger := n.integer()
		if !isInteger || position < 1 || position > len(r.names) {
			return t.refuse(n, CodeInvalid, "a constant here must be the number of a column, from 1 to %d", len(r.names)), true
		}
		return strconv.Itoa(position), true
	}
	key, isBare := bareName(n)
	if !isBare || !t.spend(n, len(r.names)) {
		return "", false
	}
	found := -1
	for i, name := range r.names {
		switch {
		case vocab.Fold(name) != key:
		case found < 0:
			found = i
		case r.expressions == nil || r.expressions[i] != r.expressions[found]:
			return t.refuse(n, CodeAmbiguousColumn, "the column %q is ambiguous: the result has several", name), true
		}
	}
	return strconv.Itoa(found + 1), found >= 0
}

func bareName(n *node) (key string, ok bool) {
	if names := n.names("fields"); n.is("ColumnRef") && len(names) == 1 {
		return vocab.Fold(names[0]), true
	}
	return "", false
}

// sortKey writes an item in which a bare name means a column of the result before one of FROM.
func (t *translator) sortKey(n *node, r result, s *scope) string {
	if position, ok := t.resultPosition(n, r); ok {
		return position
	}
	if r.expressions != nil {
		return t.expression(n, s)
	}
	if name, isBare := bareName(n); isBare {
		return t.refuse(n, CodeUnknownColumn, "the result has no column %q", name)
	}
	return t.refuse(n, CodeInvalid, "after a set operation or VALUES, ORDER BY takes only the names and numbers of columns")
}

func (t *translator) orderBy(n *node, r result, s *scope) string {
	return clause("ORDER BY", sortList(n.list("sortClause"), func(key *node) string { return t.sortKey(key, r, s) }))
}

// orderByExpressions writes the ORDER BY of a window or an aggregate, which knows nothing of the result's columns.
func (t *translator) orderByExpressions(items []*node, s *scope) string {
	return clause("ORDER BY", sortList(items, func(key *node) string { return t.expression(key, s) }))
}

func sortList(items []*node, writeKey func(*node) string) string {
	return commaList(items, func(item *node) string {
		written := writeKey(item.child("node"))
		if direction := item.text("sortby_dir"); direction != "SORTBY_DEFAULT" {
			written += " " + keywords(direction, "SORTBY_")
		}
		if nulls := item.text("sortby_nulls"); nulls != "SORTBY_NULLS_DEFAULT" {
			written += " " + keywords(nulls, "SORTBY_")
		}
		return written
	})
}

func (t *translator) distinct(n *node, r result, s *scope) string {
	switch first := n.child("distinctClause"); {
	case first == nil:
		return ""
	case first.is(""):
		return "DISTINCT "
	}
	t.needs(sql.PostgreSQL, n, "DISTINCT ON")
	return "DISTINCT ON (" + commaList(n.list("distinctClause"), func(key *node) string { return t.sortKey(key, r, s) }) + ") "
}

var groupingSets = map[string]string{
	"GROUPING_SET_EMPTY": "", "GROUPING_SET_ROLLUP": "ROLLUP ", "GROUPING_SET_CUBE": "CUBE ", "GROUPING_SET_SETS": "GROUPING SETS ",
}

func (t *translator) groupBy(n *node, r result, s *scope) string {
	var groupKey func(key *node) string
	groupKey = func(key *node) string {
		switch {
		case key.is("GroupingSet"):
			t.needs(sql.PostgreSQL, key, "ROLLUP, CUBE or a grouping set")
			return groupingSets[key.text("kind")] + "(" + commaList(key.list("content"), groupKey) + ")"
		case isBracketedList(key):
			t.needs(sql.PostgreSQL, key, "a list in brackets in GROUP BY")
			return "(" + commaList(key.list("args"), groupKey) + ")"
		}
		// Here a bare name means a column of FROM before one of the result.
		name, isBare := bareName(key)
		if !isBare || !slices.ContainsFunc(s.columns, func(c column) bool { return c.key == name }) {
			if position, ok := t.resultPosition(key, r); ok {
				return position
			}
		}
		return t.expression(key, s)
	}
	keyword := "GROUP BY"
	if n.flag("groupDistinct") {
		keyword += " DISTINCT"
		t.needs(sql.PostgreSQL, n, keyword)
	}
	return clause(keyword, commaList(n.list("groupClause"), groupKey))
}
