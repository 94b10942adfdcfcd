package rewrite

import (
	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// column is something that a name in an expression can refer to.
type column struct {
	name, key string
	// sql reads the column in the rewritten query.
	sql string
	// touched is set for a column that comes straight from a table.
	touched *bool
}

// relation is something that can qualify a column: a table, a subquery or a join with an alias.
type relation struct {
	name, key string
	// alias is its name in the rewritten query. A join has none.
	alias   string
	columns []column
}

// visible is what a part of FROM brings into scope.
type visible struct {
	relations []relation
	// columns are those that a bare name can mean, in the order of *.
	columns []column
}

// scope is one link in the chain along which names are looked up, from the innermost.
type scope struct {
	outer *scope
	visible
	ctes    map[string]*cte
	aliases nameSet
	// comingCTEs and resultAliases hold names that only SQLite would find here.
	comingCTEs, resultAliases map[string]bool
}

// seeing returns a scope inside s in which more is visible.
func (s *scope) seeing(more visible) *scope { return &scope{outer: s, visible: more} }

// newAlias returns an alias that hides none of the enclosing queries'.
func (s *scope) newAlias(wanted string) string {
	return s.aliases.takeUnless(wanted, func(key string) bool {
		for outer := s.outer; outer != nil; outer = outer.outer {
			if outer.aliases[key] > 0 {
				return true
			}
		}
		return false
	})
}

func (s *scope) relation(name string) (relation, bool) {
	for key := vocab.Fold(name); s != nil; s = s.outer {
		for _, r := range s.relations {
			if r.key == key {
				return r, true
			}
		}
	}
	return relation{}, false
}

func (s *scope) cte(name string) *cte {
	for key := vocab.Fold(name); s != nil; s = s.outer {
		if found := s.ctes[key]; found != nil {
			return found
		}
	}
	return nil
}

func newColumn(name, sql string) column { return column{name: name, key: vocab.Fold(name), sql: sql} }

func columnsOf(alias string, names, sqlNames []string) []column {
	columns := make([]column, len(names))
	for i, name := range names {
		columns[i] = newColumn(name, sql.Quote(alias)+"."+sql.Quote(sqlNames[i]))
	}
	return columns
}
