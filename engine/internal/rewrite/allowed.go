package rewrite

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/source"
)

// allowedFields lists every kind of node that is understood, with the fields
// that it may have. So whatever a later grammar adds is refused, not dropped.
var allowedFields = map[string][]string{
	"SelectStmt": {
		"withClause", "distinctClause", "targetList", "fromClause", "whereClause", "groupClause", "groupDistinct", "havingClause",
		"windowClause", "valuesLists", "sortClause", "limitOffset", "limitCount", "limitOption", "op", "all", "larg", "rarg",
	},
	"WithClause":      {"ctes", "recursive"},
	"CommonTableExpr": {"ctename", "aliascolnames", "ctematerialized", "ctequery"},
	"ResTarget":       {"name", "val"},
	"RangeVar":        {"relname", "inh", "relpersistence", "alias"},
	"RangeSubselect":  {"lateral", "subquery", "alias"},
	"JoinExpr":        {"jointype", "isNatural", "larg", "rarg", "usingClause", "join_using_alias", "quals", "alias"},
	"Alias":           {"aliasname", "colnames"},
	"GroupingSet":     {"kind", "content"},
	"SortBy":          {"node", "sortby_dir", "sortby_nulls"},
	"WindowDef":       {"name", "refname", "partitionClause", "orderClause", "frameOptions", "startOffset", "endOffset"},

	"ColumnRef":        {"fields"},
	"A_Const":          {"ival", "fval", "sval", "boolval", "isnull"},
	"A_Expr":           {"kind", "name", "lexpr", "rexpr"},
	"BoolExpr":         {"boolop", "args"},
	"NullTest":         {"arg", "nulltesttype"},
	"BooleanTest":      {"arg", "booltesttype"},
	"SubLink":          {"subLinkType", "testexpr", "operName", "subselect"},
	"FuncCall":         {"funcname", "args", "agg_order", "agg_filter", "over", "agg_within_group", "agg_star", "agg_distinct", "funcformat"},
	"GroupingFunc":     {"args"},
	"CoalesceExpr":     {"args"},
	"MinMaxExpr":       {"op", "args"},
	"SQLValueFunction": {"op", "typmod"},
	"CaseExpr":         {"arg", "args", "defresult"},
	"CaseWhen":         {"expr", "result"},
	"RowExpr":          {"args", "row_format"},
	"A_ArrayExpr":      {"elements"},
	"CollateClause":    {"arg", "collname"},
	"TypeCast":         {"arg", "typeName"},
	"TypeName":         {"names", "typmods", "typemod", "arrayBounds"},

	"List": {"items"}, "A_Star": {}, "String": {"sval"}, "Integer": {"ival"}, "Float": {"fval"}, "Boolean": {"boolval"},
}

// impliedKinds holds the fields whose node comes without its kind.
var impliedKinds = map[string]string{
	"SelectStmt.larg": "SelectStmt", "SelectStmt.rarg": "SelectStmt", "SelectStmt.withClause": "WithClause",
	"RangeVar.alias": "Alias", "RangeSubselect.alias": "Alias", "JoinExpr.alias": "Alias", "JoinExpr.join_using_alias": "Alias",
	"FuncCall.over": "WindowDef", "TypeCast.typeName": "TypeName",
	"A_Const.ival": "Integer", "A_Const.fval": "Float", "A_Const.sval": "String", "A_Const.boolval": "Boolean",
}

// refusedNames says in the words of SQL what a kind or a field is. Any other goes by the parser's name.
var refusedNames = map[string]string{
	"SelectStmt.intoClause":         "SELECT INTO",
	"SelectStmt.lockingClause":      "FOR UPDATE or FOR SHARE",
	"RangeVar.schemaname":           "a schema-qualified table",
	"RangeVar.catalogname":          "a database-qualified table",
	"CommonTableExpr.search_clause": "SEARCH in WITH",
	"CommonTableExpr.cycle_clause":  "CYCLE in WITH",
	"SortBy.useOp":                  "ORDER BY with USING",
	"FuncCall.func_variadic":        "VARIADIC",
	"A_Const.bsval":                 "a bit string",
	"TypeName.setof":                "SETOF",
	"InsertStmt":                    "INSERT in WITH",
	"UpdateStmt":                    "UPDATE in WITH",
	"DeleteStmt":                    "DELETE in WITH",
	"MergeStmt":                     "MERGE in WITH",
	"ParamRef":                      "a parameter",
	"RangeFunction":                 "a function in FROM",
	"RangeTableSample":              "TABLESAMPLE",
	"RangeTableFunc":                "XMLTABLE",
	"JsonTable":                     "JSON_TABLE",
	"A_Indirection":                 "a subscript or a field selection",
	"NamedArgExpr":                  "a named argument",
	"SetToDefault":                  "DEFAULT",
	"XmlExpr":                       "an XML function",
	"XmlSerialize":                  "XMLSERIALIZE",
}

// readNode turns the parser's JSON into a node, and refuses what is not allowed.
// If no kind is given, the object's one key is the kind.
func (r *report) readNode(kind string, object map[string]any, depth int) *node {
	if kind == "" {
		for key, inner := range object {
			kind = key
			object, _ = inner.(map[string]any)
		}
	}
	n := &node{kind: kind, offset: offsetOf(object), children: map[string][]*node{}, values: map[string]any{}}
	allowed, known := allowedFields[kind]
	switch {
	case depth > maxTreeDepth:
		r.refuseDepth(n.offset)
		return n
	case kind == "":
		// A plain DISTINCT is a list of one empty node.
		return n
	case !known:
		r.refuseByName(kind, firstOffset(object))
		return n
	}
	for _, field := range slices.Sorted(maps.Keys(object)) {
		switch value := object[field]; {
		case field == "location":
		case slices.Contains(allowed, field):
			r.readField(n, field, value, depth)
		case kind == "RangeVar":
			r.refuse(n, CodeUnsupported, "%s is not allowed: %s.%s", refusedNames[kind+"."+field], value, object["relname"])
		default:
			r.refuseByName(kind+"."+field, max(n.offset, firstOffset(value)))
		}
	}
	if n.offset < 0 {
		n.offset = n.firstChildOffset()
	}
	return n
}

func (r *report) readField(n *node, field string, value any, depth int) {
	switch value := value.(type) {
	case map[string]any:
		n.children[field] = append(n.children[field], r.readNode(impliedKinds[n.kind+"."+field], value, depth+1))
	case []any:
		for _, item := range value {
			r.readField(n, field, item, depth)
		}
	default:
		n.values[field] = value
	}
}

func (r *report) refuseByName(what string, offset int) {
	code := CodeUnsupported
	if strings.HasSuffix(what, "Stmt") {
		code = CodeStatement
	}
	if strings.HasPrefix(what, "Json") && refusedNames[what] == "" {
		what = "SQL/JSON (" + what + ")"
	}
	r.refuseAt(offset, code, "%s is not allowed", cmp.Or(refusedNames[what], what))
}

func (r *report) refuseDepth(offset int) {
	r.refuseAt(offset, source.CodeLimit, "the query nests more than %d levels deep; each link in a chain of operators, joins or UNIONs is one", maxTreeDepth)
	r.stopped = true
}

func offsetOf(object map[string]any) int {
	if location, ok := object["location"].(float64); ok {
		return int(location)
	}
	return -1
}

// firstOffset finds a place for JSON that is not read into nodes.
func firstOffset(value any) int {
	first := -1
	switch value := value.(type) {
	case map[string]any:
		first = offsetOf(value)
		for _, inner := range value {
			first = earlier(first, firstOffset(inner))
		}
	case []any:
		for _, inner := range value {
			first = earlier(first, firstOffset(inner))
		}
	}
	return first
}

func (n *node) firstChildOffset() int {
	first := -1
	for _, children := range n.children {
		for _, child := range children {
			first = earlier(first, child.offset)
		}
	}
	return first
}

func earlier(a, b int) int {
	if a < 0 || b < 0 {
		return max(a, b)
	}
	return min(a, b)
}
