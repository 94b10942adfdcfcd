package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// cte is a common table expression of the given query.
type cte struct {
	definition *node
	level      *scope
	// sqlName is unique in the rewritten query, since SQLite, unlike PostgreSQL, lets any CTE see itself and later ones.
	sqlName string
	// names are those of its columns, once they are known.
	names   []string
	started bool
	sql     string
}

var materializations = map[string]string{"CTEMaterializeAlways": "MATERIALIZED ", "CTEMaterializeNever": "NOT MATERIALIZED "}

// with writes the definitions of a WITH, and brings them into scope.
func (t *translator) with(n *node, level *scope) []string {
	level.ctes = map[string]*cte{}
	level.comingCTEs = map[string]bool{}
	for _, definition := range n.list("ctes") {
		level.comingCTEs[vocab.Fold(definition.text("ctename"))] = true
	}
	var ctes []*cte
	for _, definition := range n.list("ctes") {
		name := definition.text("ctename")
		if level.ctes[vocab.Fold(name)] != nil {
			t.stop(definition, CodeAmbiguousTable, "WITH defines %q twice", name)
		}
		c := &cte{definition: definition, level: level, sqlName: t.cteNames.take(name)}
		if !n.flag("recursive") {
			level.comingCTEs[vocab.Fold(name)] = definition.child("ctequery").text("op") == "SETOP_UNION"
			t.define(c)
		}
		level.ctes[vocab.Fold(name)] = c
		ctes = append(ctes, c)
	}
	written := make([]string, len(ctes))
	for i, c := range ctes {
		t.define(c)
		written[i] = c.sql
	}
	return written
}

// define translates a definition, once. Under RECURSIVE, a reference to it may come first.
func (t *translator) define(c *cte) {
	if c.started {
		return
	}
	c.started = true
	name := func(names []string) {
		aliases := c.definition.names("aliascolnames")
		if len(aliases) > len(names) {
			t.stop(c.definition, CodeInvalid, "%q has %d columns but %d column aliases", c.definition.text("ctename"), len(names), len(aliases))
			return
		}
		c.names = slices.Concat(aliases, names[len(aliases):])
	}
	result := t.query(c.definition.child("ctequery"), c.level, queryRole{afterFirstOperand: name})
	name(result.names)
	columns := distinctNames(c.names)
	for i, column := range columns {
		columns[i] = sql.Quote(column)
	}
	c.sql = sql.Quote(c.sqlName) + "(" + strings.Join(columns, ", ") + ") AS " +
		materializations[c.definition.text("ctematerialized")] + "(" + result.String() + ")"
}

// cteColumns returns the names of the columns that a reference to a CTE has.
func (t *translator) cteColumns(reference *node, c *cte) []string {
	if t.define(c); c.names == nil {
		t.stop(reference, CodeInvalid, "%q may refer to itself only after a UNION", c.definition.text("ctename"))
	}
	return c.names
}
