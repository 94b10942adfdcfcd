package rewrite

import (
	"math/big"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/sql"
)

// expression writes a value, or "" for a nil node.
func (t *translator) expression(n *node, s *scope) string {
	if n == nil || t.stopped {
		return ""
	}
	switch n.kind {
	case "ColumnRef":
		return t.reference(n, s)
	case "A_Const":
		return t.constant(n)
	case "A_Expr":
		return t.operation(n, s)
	case "BoolExpr":
		return t.logic(n, s)
	case "NullTest":
		return t.operand(n.child("arg"), s) + " " + keywords(n.text("nulltesttype"), "")
	case "BooleanTest":
		return t.booleanTest(n, s)
	case "SubLink":
		return t.subquery(n, s)
	case "FuncCall":
		return t.call(n, s)
	case "CoalesceExpr":
		return "coalesce(" + t.expressions(n.list("args"), s) + ")"
	case "MinMaxExpr", "GroupingFunc":
		name := t.resultName(n)
		t.needs(sql.PostgreSQL, n, "the function "+name)
		return name + "(" + t.expressions(n.list("args"), s) + ")"
	case "SQLValueFunction":
		return t.clock(n)
	case "CaseExpr":
		return t.cases(n, s)
	case "RowExpr":
		return t.row(n, s)
	case "A_ArrayExpr":
		t.needs(sql.PostgreSQL, n, "ARRAY")
		return "ARRAY[" + t.expressions(n.list("elements"), s) + "]"
	case "CollateClause":
		return t.collate(n, s)
	case "TypeCast":
		return "CAST(" + t.expression(n.child("arg"), s) + " AS " + t.castType(n.child("typeName")) + ")"
	}
	return t.refuse(n, CodeUnsupported, "%s is not allowed in an expression", n.kind)
}

func (t *translator) expressions(nodes []*node, s *scope) string {
	return commaList(nodes, func(n *node) string { return t.expression(n, s) })
}

// operand is expression, in brackets if it has an operator: the databases rank operators differently.
func (t *translator) operand(n *node, s *scope) string {
	written := t.expression(n, s)
	if n.is("A_Expr") || n.is("BoolExpr") || n.is("NullTest") || n.is("BooleanTest") || n.is("CollateClause") ||
		n.has("testexpr") || n.is("A_Const") && strings.HasPrefix(written, "-") {
		return "(" + written + ")"
	}
	return written
}

func (t *translator) constant(n *node) string {
	if integer, ok := n.integer(); ok {
		return strconv.Itoa(integer)
	}
	switch {
	case n.has("fval"):
		return decimal(n.child("fval").text("fval"))
	case n.has("boolval"):
		return strings.ToUpper(strconv.FormatBool(n.child("boolval").flag("boolval")))
	case n.has("sval") && t.dialect != nil:
		return t.dialect.Literal(n.child("sval").text("sval"))
	case n.has("sval"):
		return sql.PostgreSQL.Literal(n.child("sval").text("sval"))
	}
	return "NULL"
}

// decimal rewrites the forms of a number that only the latest databases read, such as 1_000.5 and 0xFFFFFFFFFF.
func decimal(number string) string {
	number = strings.ReplaceAll(number, "_", "")
	if strings.ContainsAny(number, "xXoObB") {
		if integer, ok := new(big.Int).SetString(number, 0); ok {
			return integer.String()
		}
	}
	return number
}

func (t *translator) logic(n *node, s *scope) string {
	operator := strings.TrimSuffix(n.text("boolop"), "_EXPR")
	var operands []string
	for _, arg := range n.list("args") {
		operands = append(operands, t.operand(arg, s))
	}
	if operator == "NOT" {
		return "NOT " + operands[0]
	}
	return sql.Join(operands, operator)
}

func (t *translator) booleanTest(n *node, s *scope) string {
	test := keywords(n.text("booltesttype"), "")
	if t.onSQLite() {
		test = strings.Replace(test, "UNKNOWN", "NULL", 1)
	}
	return t.operand(n.child("arg"), s) + " " + test
}

func (t *translator) cases(n *node, s *scope) string {
	var written strings.Builder
	written.WriteString(strings.TrimSuffix("CASE "+t.expression(n.child("arg"), s), " "))
	for _, when := range n.list("args") {
		written.WriteString(" WHEN " + t.expression(when.child("expr"), s) + " THEN " + t.expression(when.child("result"), s))
	}
	return written.String() + clause("ELSE", t.expression(n.child("defresult"), s)) + " END"
}

// isBracketedList reports whether a node is (a, b) without the word ROW.
func isBracketedList(n *node) bool {
	return n.is("RowExpr") && n.text("row_format") == "COERCE_IMPLICIT_CAST"
}

func (t *translator) row(n *node, s *scope) string {
	fields := commaList(n.list("args"), func(arg *node) string {
		if !arg.isStar() {
			return t.expression(arg, s)
		}
		var spread []string
		for _, c := range t.star(arg, s) {
			spread = append(spread, t.read(arg, c))
		}
		return strings.Join(spread, ", ")
	})
	if isBracketedList(n) {
		return "(" + fields + ")"
	}
	t.needs(sql.PostgreSQL, n, "ROW")
	return "ROW(" + fields + ")"
}

func (t *translator) subquery(n *node, s *scope) string {
	tested := t.operand(n.child("testexpr"), s)
	r := t.query(n.child("subselect"), s, queryRole{})
	query := "(" + r.String() + ")"
	switch kind := strings.TrimSuffix(n.text("subLinkType"), "_SUBLINK"); kind {
	case "EXPR":
		if len(r.names) > 0 {
			t.resultNames[n] = r.names[0]
		}
		return query
	case "EXISTS":
		t.resultNames[n] = "exists"
		return "EXISTS " + query
	case "ARRAY":
		t.resultNames[n] = "array"
		t.needs(sql.PostgreSQL, n, "ARRAY")
		return "ARRAY" + query
	case "ANY", "ALL":
		test := "= ANY"
		if n.has("operName") {
			test = t.operator(n, "operName") + " " + kind
		}
		switch test {
		case "= ANY":
			test = "IN"
		case "<> ALL":
			// NOT IN, which both databases define as this.
			test = "NOT IN"
		default:
			t.needs(sql.PostgreSQL, n, test)
		}
		return tested + " " + test + " " + query
	default:
		return t.refuse(n, CodeUnsupported, "a subquery of the kind %s is not allowed", kind)
	}
}
