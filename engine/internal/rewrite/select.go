package rewrite

import (
	"cmp"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// queryRole says what a query is written for.
type queryRole struct {
	// outermost is set if the caller sees the names of the columns. Otherwise they are made distinct.
	outermost bool
	// afterFirstOperand is told the columns of a UNION before its second operand, which may refer to them.
	afterFirstOperand func(names []string)
}

// result is a query as it is written anew.
type result struct {
	ctes      []string
	recursive bool
	body      string
	// names and expressions are those of its columns. Only a plain SELECT has expressions.
	names, expressions []string
}

func (r result) String() string {
	switch {
	case len(r.ctes) == 0:
		return r.body
	case r.recursive:
		return "WITH RECURSIVE " + strings.Join(r.ctes, ", ") + " " + r.body
	}
	return "WITH " + strings.Join(r.ctes, ", ") + " " + r.body
}

// query writes a SELECT, a VALUES or a set operation, with its WITH, ORDER BY and LIMIT.
func (t *translator) query(n *node, outer *scope, role queryRole) result {
	if t.stopped {
		return result{}
	}
	level := &scope{outer: outer, aliases: nameSet{}}
	ctes := t.with(n.child("withClause"), level)
	var r result
	inner := level
	switch {
	case n.has("larg"):
		r = t.setOperation(n, level, role)
	case n.has("valuesLists"):
		r = t.values(n, level)
	default:
		r, inner = t.plainSelect(n, level, role)
	}
	r.ctes, r.recursive = ctes, n.child("withClause").flag("recursive")
	r.body += t.orderBy(n, r, inner) + t.limit(n, level)
	t.spend(n, len(r.body))
	return r
}

func (t *translator) plainSelect(n *node, level *scope, role queryRole) (result, *scope) {
	from, brought := t.from(n.list("fromClause"), level)
	s := level.seeing(brought)
	r := t.selectList(n, s)
	if t.stopped {
		return result{}, s
	}
	s.resultAliases = map[string]bool{}
	for _, target := range n.list("targetList") {
		s.resultAliases[vocab.Fold(target.text("name"))] = true
	}
	names := r.names
	if !role.outermost {
		names = distinctNames(names)
	}
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = r.expressions[i] + " AS " + sql.Quote(name)
	}
	r.body = "SELECT " + t.distinct(n, r, s) + strings.Join(list, ", ") +
		clause("FROM", from) +
		clause("WHERE", t.expression(n.child("whereClause"), s)) +
		t.groupBy(n, r, s) +
		clause("HAVING", t.expression(n.child("havingClause"), s)) +
		clause("WINDOW", commaList(n.list("windowClause"), func(w *node) string { return windowName(w.text("name")) + " AS " + t.window(w, s) }))
	return r, s
}

func (t *translator) selectList(n *node, s *scope) (r result) {
	if !n.has("targetList") {
		t.stop(n, CodeUnsupported, "a SELECT with no columns is not allowed")
	}
	for _, target := range n.list("targetList") {
		if value := target.child("val"); value.isStar() {
			for _, c := range t.star(value, s) {
				r.names, r.expressions = append(r.names, c.name), append(r.expressions, t.read(value, c))
			}
		} else {
			r.expressions = append(r.expressions, t.expression(value, s))
			r.names = append(r.names, cmp.Or(target.text("name"), t.resultName(value)))
		}
		if len(r.names) > maxResultColumns {
			t.stop(target, source.CodeLimit, "a SELECT has more than %d columns", maxResultColumns)
		}
	}
	return r
}

func (t *translator) values(n *node, level *scope) (r result) {
	for i := range n.child("valuesLists").list("items") {
		r.names = append(r.names, "column"+strconv.Itoa(i+1))
	}
	r.body = "VALUES " + commaList(n.list("valuesLists"), func(row *node) string {
		if len(row.list("items")) != len(r.names) {
			return t.refuse(row, CodeInvalid, "the rows of VALUES differ in length")
		}
		for _, item := range row.list("items") {
			if item.isStar() {
				return t.refuse(item, CodeUnsupported, "* in VALUES is not allowed")
			}
		}
		return "(" + t.expressions(row.list("items"), level) + ")"
	})
	if t.onSQLite() {
		// Its VALUES takes no ORDER BY and no LIMIT.
		r.body = "SELECT * FROM (" + r.body + ")"
	}
	return r
}

func (t *translator) setOperation(n *node, level *scope, role queryRole) result {
	operator := keywords(n.text("op"), "SETOP_")
	left := t.query(n.child("larg"), level, queryRole{outermost: role.outermost})
	if role.afterFirstOperand != nil && operator == "UNION" {
		role.afterFirstOperand(left.names)
	}
	right := t.query(n.child("rarg"), level, queryRole{})
	if len(left.names) != len(right.names) {
		t.stop(n.child("rarg"), CodeInvalid, "the two sides of %s have %d and %d columns", operator, len(left.names), len(right.names))
	}
	if operator != "INTERSECT" && n.child("rarg").text("op") == "SETOP_INTERSECT" {
		t.readsOtherwiseOnSQLite(n.child("rarg"), "INTERSECT after %s; put one of them in a subquery", operator)
	}
	if n.flag("all") {
		if operator += " ALL"; operator != "UNION ALL" {
			t.needs(sql.PostgreSQL, n, operator)
		}
	}
	// A chain from left to right needs no brackets, unless PostgreSQL would take a later INTERSECT first.
	chained := t.onSQLite() || n.text("op") != "SETOP_INTERSECT"
	body := t.setOperand(n.child("larg"), left, chained) + " " + operator + " " + t.setOperand(n.child("rarg"), right, false)
	return result{body: body, names: left.names}
}

func (t *translator) setOperand(n *node, r result, chained bool) string {
	switch {
	case !n.has("withClause") && !n.has("sortClause") && !n.has("limitCount") && !n.has("limitOffset") && (chained || !n.has("larg")):
		return r.String()
	case t.onSQLite():
		return "SELECT * FROM (" + r.String() + ")"
	}
	return "(" + r.String() + ")"
}

func (t *translator) limit(n *node, level *scope) string {
	count, offset := "", t.operand(n.child("limitOffset"), level)
	if limit := n.child("limitCount"); !limit.flag("isnull") {
		count = t.operand(limit, level)
	}
	if n.text("limitOption") == "LIMIT_OPTION_WITH_TIES" {
		t.needs(sql.PostgreSQL, n, "WITH TIES")
		return clause("OFFSET", offset) + " FETCH FIRST (" + cmp.Or(count, "NULL") + ") ROWS WITH TIES"
	}
	if t.onSQLite() && offset != "" {
		count = cmp.Or(count, "-1")
	}
	return clause("LIMIT", count) + clause("OFFSET", offset)
}
