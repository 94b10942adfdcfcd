package rewrite

import (
	"slices"

	"example.com/tessera/vocab"
)

// A query is resolved as PostgreSQL would. These checks refuse, for SQLite, one
// that its author may have meant as SQLite would read it.

func (t *translator) readsOtherwiseOnSQLite(at *node, format string, args ...any) {
	if t.onSQLite() {
		t.refuse(at, CodeDialect, "SQLite and PostgreSQL read this differently: "+format, args...)
	}
}

// checkHiddenTable is for a name in FROM. SQLite lets a CTE see later ones, and itself after a UNION.
func (t *translator) checkHiddenTable(reference *node, level *scope) {
	name := reference.text("relname")
	for s, key := level, vocab.Fold(name); s != nil && s.ctes[key] == nil; s = s.outer {
		if s.comingCTEs[key] {
			t.readsOtherwiseOnSQLite(reference, "%q is also defined by this WITH; rename that, or write RECURSIVE", name)
			return
		}
	}
}

// checkHiddenColumn is for a bare name that is found in an outer query. SQLite would first try the aliases of results.
func (t *translator) checkHiddenColumn(reference *node, from, foundIn *scope) {
	key, _ := bareName(reference)
	for s := from; s != foundIn; s = s.outer {
		if s.resultAliases[key] {
			t.readsOtherwiseOnSQLite(reference, "%q is both an alias here and a column of an outer query; qualify it", key)
			return
		}
	}
}

// checkJoinAfterComma is for an item of FROM. SQLite counts all that stands before it into the left side of a join.
func (t *translator) checkJoinAfterComma(item *node, before, brought visible) {
	earlier := map[string]bool{}
	for _, c := range before.columns {
		earlier[c.key] = true
	}
	for join := item; join.is("JoinExpr"); join = join.child("larg") {
		switch kind := join.text("jointype"); {
		case kind == "JOIN_RIGHT", kind == "JOIN_FULL",
			slices.ContainsFunc(join.names("usingClause"), func(name string) bool { return earlier[vocab.Fold(name)] }),
			join.flag("isNatural") && slices.ContainsFunc(brought.columns, func(c column) bool { return earlier[c.key] }):
			t.readsOtherwiseOnSQLite(join, "this join after a comma; write CROSS JOIN")
			return
		}
	}
}
