package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// read marks a column as touched, and returns its SQL.
func (t *translator) read(at *node, c column) string {
	if c.touched != nil {
		*c.touched = true
	}
	if !t.spend(at, len(c.sql)) {
		return ""
	}
	return c.sql
}

// find returns the column that has a name. It refuses a name that several have.
func (t *translator) find(at *node, name string, columns []column) (found column, ok bool) {
	t.spend(at, len(columns))
	key := vocab.Fold(name)
	for _, c := range columns {
		if c.key != key {
			continue
		}
		if ok {
			t.refuse(at, CodeAmbiguousColumn, "the column %q is ambiguous: it fits %s and %s", name, describe(found), describe(c))
			break
		}
		found, ok = c, true
	}
	return found, ok
}

func describe(c column) string { return strings.ReplaceAll(sql.Shorten(c.sql, 200), `"`, "") }

// reference writes a name in an expression: a column if there is one, else a whole row.
func (t *translator) reference(n *node, s *scope) string {
	names := n.names("fields")
	name := names[len(names)-1]
	if len(names) > 1 {
		r, ok := t.qualifier(n, s)
		if !ok {
			return ""
		}
		if n.isStar() {
			return t.wholeRow(n, r)
		}
		if c, ok := t.find(n, name, r.columns); ok {
			t.resultNames[n] = c.name
			return t.read(n, c)
		}
		return t.refuseColumn(n, &scope{visible: visible{columns: r.columns}})
	}
	for level := s; level != nil; level = level.outer {
		if c, ok := t.find(n, name, level.columns); ok {
			t.checkHiddenColumn(n, s, level)
			t.resultNames[n] = c.name
			return t.read(n, c)
		}
	}
	if r, ok := s.relation(name); ok {
		return t.wholeRow(n, r)
	}
	return t.refuseColumn(n, s)
}

func (t *translator) qualifier(n *node, s *scope) (relation, bool) {
	names := n.names("fields")
	if len(names) > 2 {
		t.refuse(n, CodeUnsupported, "a schema-qualified column is not allowed: %s", strings.Join(names, "."))
		return relation{}, false
	}
	r, ok := s.relation(names[0])
	if !ok {
		t.refuse(n, CodeUnknownTable, "no table in reach is called %q; one that has an alias goes by that alone", names[0])
	}
	return r, ok
}

func (t *translator) refuseColumn(n *node, s *scope) string {
	names := n.names("fields")
	name, written := names[len(names)-1], strings.Join(names, ".")
	t.resultNames[n] = name
	if key := vocab.Fold(name); slices.Contains(postgresSystemColumns, key) || slices.Contains(sqliteSystemColumns, key) {
		return t.refuse(n, CodeUnsupported, "the system column %q is not allowed", written)
	}
	hint := suggest.Hint(name, func(yield func(string) bool) {
		for ; s != nil; s = s.outer {
			for _, c := range s.columns {
				if !yield(c.name) {
					return
				}
			}
		}
	})
	if len(names) == 1 && n.offset >= 0 && t.text[n.offset] == '"' {
		hint = "; text goes in single quotes" + hint
	}
	return t.refuse(n, CodeUnknownColumn, "there is no column %q%s", written, hint)
}

func (t *translator) wholeRow(n *node, r relation) string {
	t.resultNames[n] = r.name
	t.needs(sql.PostgreSQL, n, "the whole-row reference "+r.name)
	if r.alias == "" {
		return t.refuse(n, CodeUnsupported, "a whole-row reference to the join %q is not allowed", r.name)
	}
	if len(r.columns) == 0 {
		return t.refuseNoColumns(n, r)
	}
	for _, c := range r.columns {
		t.read(n, c)
	}
	// A column could capture the bare alias, and a select list would spread a bare alias.*.
	return "coalesce(" + sql.Quote(r.alias) + ".*)"
}

// star returns the columns that * or name.* stands for.
func (t *translator) star(n *node, s *scope) []column {
	relations, columns := s.relations, s.columns
	if len(n.list("fields")) > 1 {
		r, ok := t.qualifier(n, s)
		if !ok {
			t.stopped = true
			return nil
		}
		relations, columns = []relation{r}, r.columns
	}
	if len(relations) == 0 {
		t.stop(n, CodeInvalid, "* needs a FROM")
	}
	for _, r := range relations {
		if len(r.columns) == 0 {
			t.refuseNoColumns(n, r)
		}
	}
	if !t.spend(n, workPerColumn*len(columns)) {
		return nil
	}
	return columns
}

func (t *translator) refuseNoColumns(n *node, r relation) string {
	return t.refuse(n, CodeUnknownColumn, "no column of %q is known", r.name)
}
