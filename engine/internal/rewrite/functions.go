package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
)

// functions holds the allowed functions, each with the only database that has
// it, or nil. None reads a table, a file or a setting, or changes anything.
var functions = availability(
	`avg count max min string_agg sum
	cume_dist dense_rank first_value lag last_value lead nth_value ntile percent_rank rank row_number
	abs ceil ceiling exp floor ln log log10 mod pi pow power round sign sqrt trunc
	btrim concat concat_ws length lower ltrim octet_length position replace rtrim substr substring upper
	date`,

	`array_agg bool_and bool_or corr covar_pop covar_samp every mode percentile_cont percentile_disc
	stddev stddev_pop stddev_samp var_pop var_samp variance
	cbrt div width_bucket
	array_length array_to_string cardinality char_length character_length initcap left lpad md5 regexp_replace reverse right rpad
	split_part starts_with strpos translate
	age date_part date_trunc extract make_date now timezone to_char to_date to_number to_timestamp`,

	`group_concat total ifnull iif instr datetime julianday strftime time unixepoch`)

var (
	// keywordFunctions can be called with plain arguments only by their full name.
	keywordFunctions = []string{"extract", "position"}
	// sqliteFunctions holds SQLite's names for what the grammar makes of TRIM and POSITION.
	sqliteFunctions = map[string]string{"btrim": "trim", "position": "instr"}

	clocks = availability("CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP", "LOCALTIME LOCALTIMESTAMP", "")
)

// builtInName returns a name without the schema that the grammar puts before its own functions and types.
func builtInName(n *node, field string) string {
	names := n.names(field)
	if len(names) == 2 && names[0] == "pg_catalog" {
		return names[1]
	}
	return strings.Join(names, ".")
}

func (t *translator) functionName(n *node) string {
	name := builtInName(n, "funcname")
	only, allowed := functions[name]
	if !allowed {
		return t.refuse(n, CodeFunction, "the function %s is not allowed", name)
	}
	t.needs(only, n, "the function "+name)
	switch {
	case t.onSQLite() && sqliteFunctions[name] != "":
		return sqliteFunctions[name]
	case slices.Contains(keywordFunctions, name):
		return "pg_catalog." + name
	}
	return name
}

func (t *translator) call(n *node, s *scope) string {
	name, args := t.functionName(n), t.expressions(n.list("args"), s)
	switch {
	case n.flag("agg_star"):
		args = "*"
	case n.flag("agg_distinct"):
		args = "DISTINCT " + args
	}
	order := t.orderByExpressions(n.list("agg_order"), s)
	written := name + "(" + args + order + ")"
	if n.flag("agg_within_group") {
		t.needs(sql.PostgreSQL, n, "WITHIN GROUP")
		written = name + "(" + args + ") WITHIN GROUP (" + strings.TrimPrefix(order, " ") + ")"
	}
	if n.has("agg_filter") {
		written += " FILTER (WHERE " + t.expression(n.child("agg_filter"), s) + ")"
	}
	return written + clause("OVER", t.over(n.child("over"), s))
}

// clock writes CURRENT_DATE and its like.
func (t *translator) clock(n *node) string {
	name := strings.TrimPrefix(n.text("op"), "SVFOP_")
	only, allowed := clocks[name]
	if plain, hasPrecision := strings.CutSuffix(name, "_N"); hasPrecision {
		return t.refuse(n, CodeFunction, "%s with a precision is not allowed", plain)
	}
	if !allowed {
		return t.refuse(n, CodeFunction, "the function %s is not allowed", strings.ToLower(name))
	}
	t.needs(only, n, name)
	return name
}
