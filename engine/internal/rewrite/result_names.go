package rewrite

import (
	"cmp"
	"strings"
)

// resultName returns the name that PostgreSQL gives a column with no alias. The expression must be written first.
func (t *translator) resultName(n *node) string {
	return cmp.Or(t.ownName(n), fallbackName(n), "?column?")
}

// ownName is that of a column or a function, which shows through a cast, a COLLATE and an ELSE.
func (t *translator) ownName(n *node) string {
	if n == nil {
		return ""
	}
	switch n.kind {
	case "TypeCast", "CollateClause":
		return t.ownName(n.child("arg"))
	case "CaseExpr":
		return t.ownName(n.child("defresult"))
	case "FuncCall":
		return lastName(n, "funcname")
	case "MinMaxExpr":
		return strings.ToLower(strings.TrimPrefix(n.text("op"), "IS_"))
	case "SQLValueFunction":
		return strings.ToLower(strings.TrimPrefix(n.text("op"), "SVFOP_"))
	case "CoalesceExpr":
		return "coalesce"
	case "GroupingFunc":
		return "grouping"
	case "RowExpr":
		return "row"
	case "A_ArrayExpr":
		return "array"
	}
	if n.text("kind") == "AEXPR_NULLIF" {
		return "nullif"
	}
	return t.resultNames[n]
}

func fallbackName(n *node) string {
	switch n.kind {
	case "TypeCast":
		return lastName(n.child("typeName"), "names")
	case "CollateClause":
		return fallbackName(n.child("arg"))
	case "CaseExpr":
		return "case"
	}
	return ""
}

func lastName(n *node, field string) string {
	names := n.names(field)
	return names[len(names)-1]
}
