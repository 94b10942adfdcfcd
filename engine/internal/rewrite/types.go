package rewrite

import (
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/sql"
)

// castTypes maps the allowed types, by PostgreSQL's inner names, to SQLite's.
// SQLite has no like of some: it would cast '2024-05-01' AS date to 2024.
var castTypes = map[string]string{
	"int2": "INTEGER", "int4": "INTEGER", "int8": "INTEGER", "numeric": "NUMERIC", "float4": "REAL", "float8": "REAL",
	"text": "TEXT", "varchar": "TEXT",
	"bpchar": "", "bool": "", "date": "", "time": "", "timestamp": "", "timestamptz": "", "interval": "", "uuid": "",
}

// intervalFields maps the grammar's mask for INTERVAL '1' DAY and its like to the word.
var intervalFields = map[string]string{"4": "YEAR", "2": "MONTH", "8": "DAY", "1024": "HOUR", "2048": "MINUTE", "4096": "SECOND"}

var collations = availability("", "C POSIX", "binary nocase rtrim")

func (t *translator) castType(n *node) string {
	name := builtInName(n, "names")
	onSQLite, allowed := castTypes[name]
	if !allowed {
		return t.refuse(n, CodeType, "a cast to the type %s is not allowed", name)
	}
	modifiers := commaList(n.list("typmods"), func(modifier *node) string {
		integer, ok := modifier.integer()
		if !ok {
			return t.refuse(modifier, CodeType, "the length of the type %s must be an integer", name)
		}
		return strconv.Itoa(integer)
	})
	written := name
	switch {
	case modifiers == "":
	case name != "interval":
		written += "(" + modifiers + ")"
	case intervalFields[modifiers] != "":
		written += " " + intervalFields[modifiers]
	default:
		return t.refuse(n, CodeType, "an interval with a precision or a range of fields is not allowed")
	}
	written += strings.Repeat("[]", len(n.list("arrayBounds")))
	if onSQLite == "" || written != name {
		t.needs(sql.PostgreSQL, n, "a cast to "+written)
	}
	if t.onSQLite() {
		return onSQLite
	}
	return written
}

func (t *translator) collate(n *node, s *scope) string {
	name := builtInName(n, "collname")
	only, allowed := collations[name]
	if !allowed {
		return t.refuse(n, CodeUnsupported, "the collation %q is not allowed", name)
	}
	t.needs(only, n, "the collation "+name)
	return t.operand(n.child("arg"), s) + " COLLATE " + sql.Quote(name)
}
