package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
)

var (
	// operators holds the allowed operators, each with the only database that has it, or nil.
	operators = availability("= <> < <= > >= + - * / % || & | << >>", "^ ~ ~* !~ !~* ~~ ~~* !~~ !~~*", "")
	// chainingOperators bind from left to right on both databases.
	chainingOperators = []string{"+", "-", "*", "/", "||"}

	patternTests = map[string]string{"AEXPR_LIKE": "LIKE", "AEXPR_ILIKE": "ILIKE", "AEXPR_SIMILAR": "SIMILAR TO"}
)

// availability maps words to the only database that has them, or to nil if both do.
func availability(both, postgres, sqlite string) map[string]*sql.Dialect {
	only := map[string]*sql.Dialect{}
	for dialect, words := range map[*sql.Dialect]string{nil: both, sql.PostgreSQL: postgres, sql.SQLite: sqlite} {
		for word := range strings.FieldsSeq(words) {
			only[word] = dialect
		}
	}
	return only
}

func (t *translator) operator(n *node, field string) string {
	name := strings.Join(n.names(field), ".")
	only, allowed := operators[name]
	if !allowed {
		return t.refuse(n, CodeOperator, "the operator %s is not allowed", name)
	}
	t.needs(only, n, "the operator "+name)
	return name
}

// operation writes whatever the grammar counts as an operator, such as +, IN, LIKE and BETWEEN.
func (t *translator) operation(n *node, s *scope) string {
	left, right := n.child("lexpr"), n.child("rexpr")
	switch kind := n.text("kind"); kind {
	case "AEXPR_OP":
		return t.plainOperation(n, s)
	case "AEXPR_OP_ANY", "AEXPR_OP_ALL":
		quantifier := keywords(kind, "AEXPR_OP_")
		t.needs(sql.PostgreSQL, n, quantifier+" on an array")
		return t.operand(left, s) + " " + t.operator(n, "name") + " " + quantifier + " (" + t.expression(right, s) + ")"
	case "AEXPR_DISTINCT", "AEXPR_NOT_DISTINCT":
		return t.operand(left, s) + " IS " + keywords(kind, "AEXPR_") + " FROM " + t.operand(right, s)
	case "AEXPR_NULLIF":
		return "nullif(" + t.expression(left, s) + ", " + t.expression(right, s) + ")"
	case "AEXPR_IN":
		return t.operand(left, s) + negation(n) + " IN (" + t.expressions(right.list("items"), s) + ")"
	case "AEXPR_LIKE", "AEXPR_ILIKE", "AEXPR_SIMILAR":
		if kind != "AEXPR_LIKE" {
			t.needs(sql.PostgreSQL, n, patternTests[kind])
		}
		return t.operand(left, s) + negation(n) + " " + patternTests[kind] + " " + t.pattern(n, s)
	case "AEXPR_BETWEEN", "AEXPR_NOT_BETWEEN", "AEXPR_BETWEEN_SYM", "AEXPR_NOT_BETWEEN_SYM":
		test, bounds := lastName(n, "name"), right.list("items")
		if strings.HasSuffix(kind, "_SYM") {
			t.needs(sql.PostgreSQL, n, test)
		}
		return t.operand(left, s) + " " + test + " " + t.operand(bounds[0], s) + " AND " + t.operand(bounds[1], s)
	default:
		return t.refuse(n, CodeOperator, "an operator of the kind %s is not allowed", kind)
	}
}

func (t *translator) plainOperation(n *node, s *scope) string {
	operator, left := t.operator(n, "name"), n.child("lexpr")
	if left == nil {
		if operator != "+" && operator != "-" && operator != "" {
			return t.refuse(n, CodeOperator, "the prefix operator %s is not allowed", operator)
		}
		return operator + t.operand(n.child("rexpr"), s)
	}
	write := t.operand
	// Older SQLite cannot parse a hundred brackets in a row.
	if left.text("kind") == "AEXPR_OP" && left.has("lexpr") && lastName(left, "name") == operator && slices.Contains(chainingOperators, operator) {
		write = t.expression
	}
	return write(left, s) + " " + operator + " " + t.operand(n.child("rexpr"), s)
}

func negation(n *node) string {
	if name := lastName(n, "name"); name == "<>" || strings.HasPrefix(name, "!") {
		return " NOT"
	}
	return ""
}

// pattern writes the right side of LIKE or SIMILAR TO. The parser has made a call of its ESCAPE.
func (t *translator) pattern(n *node, s *scope) string {
	pattern := n.child("rexpr")
	wrapper := "pg_catalog.like_escape"
	if n.text("kind") == "AEXPR_SIMILAR" {
		wrapper = "pg_catalog.similar_to_escape"
	}
	// A call that the query spells out stands elsewhere than the operator.
	if strings.Join(pattern.names("funcname"), ".") != wrapper || pattern.offset != n.offset {
		return t.operand(pattern, s)
	}
	var operands []string
	for _, arg := range pattern.list("args") {
		operands = append(operands, t.operand(arg, s))
	}
	return strings.Join(operands, " ESCAPE ")
}
