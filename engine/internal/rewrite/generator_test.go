package rewrite

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/sql"
)

// generator writes queries on the school whose results do not depend on the plan.
// It draws names from small sets, so that they often hide one another.
type generator struct {
	*rand.Rand
	postgres bool
}

// field is a column as a query can write it.
type field struct {
	table, name string
	isText      bool
}

// shape is a table or a CTE.
type shape struct {
	name   string
	fields []field
}

// reach is what a part of a query can name.
type reach struct {
	shapes []shape
	fields []field
	depth  int
}

var textColumns = []string{"Name", "Dept", "Topic", "Full Title"}

func schoolReach() reach {
	r := reach{depth: 2}
	for _, table := range school[:3] {
		s := shape{name: written(table.Name)}
		for _, column := range table.Columns {
			s.fields = append(s.fields, field{name: written(column), isText: slices.Contains(textColumns, column)})
		}
		r.shapes = append(r.shapes, s)
	}
	return r
}

// written quotes a name only if it must.
func written(name string) string {
	if strings.ContainsAny(name, " /") {
		return sql.Quote(name)
	}
	return name
}

func pick[T any](g generator, items ...T) T { return items[g.IntN(len(items))] }

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (r reach) deeper() reach {
	r.depth--
	return r
}

// seeing adds fields, which hide those of an outer table with the same alias.
func (r reach) seeing(fields []field) reach {
	r.fields = slices.Concat(fields, slices.DeleteFunc(slices.Clone(r.fields), func(outer field) bool {
		return slices.ContainsFunc(fields, func(f field) bool { return f.table == outer.table })
	}))
	return r
}

func (g generator) column(r reach, isText bool) string {
	fitting := slices.DeleteFunc(slices.Clone(r.fields), func(f field) bool { return f.isText != isText })
	if len(fitting) == 0 {
		return g.constant(isText)
	}
	f := pick(g, fitting...)
	namesakes := slices.DeleteFunc(fitting, func(other field) bool { return other.name != f.name })
	if len(namesakes) == 1 && g.oneIn(2) || g.oneIn(40) {
		return f.name
	}
	return f.table + "." + f.name
}

func (g generator) constant(isText bool) string {
	if isText {
		return pick(g, "'law'", "'art'", "'Ann'", "'it''s'", `'a\b'`)
	}
	return pick(g, "0", "1", "2", "3", "20", "-1")
}

func (g generator) value(r reach, isText bool) string {
	column := func() string { return g.column(r, isText) }
	switch choice := g.IntN(16); {
	case choice == 0:
		return fmt.Sprintf("CASE WHEN %s THEN %s ELSE %s END", g.predicate(r.deeper()), column(), g.constant(isText))
	case choice == 1:
		return fmt.Sprintf("%s(%s, %s)", pick(g, "coalesce", "nullif"), column(), g.constant(isText))
	case choice == 2 && r.depth > 0:
		from, fields := g.from(r.deeper())
		inner := r.deeper().seeing(fields)
		return fmt.Sprintf("(SELECT max(%s) FROM %s WHERE %s)", g.column(reach{fields: fields}, isText), from, g.predicate(inner))
	case choice > 5:
		return column()
	case isText:
		return pick(g, "upper("+column()+")", "("+column()+" || "+g.constant(true)+")", "CAST("+g.column(r, false)+" AS text)", "trim("+column()+")")
	}
	return pick(g, column()+" - "+column()+" * 2", column()+" - ("+column()+" - 1)", "length("+g.column(r, true)+")", "- "+column()+" % 3")
}

func (g generator) predicate(r reach) string {
	isText, not := g.oneIn(3), pick(g, "", "NOT ")
	switch choice := g.IntN(12); {
	case choice < 2 && r.depth >= 0:
		return not + "(" + g.predicate(r.deeper()) + pick(g, " AND ", " OR ", " OR NOT ") + g.predicate(r.deeper()) + ")"
	case choice == 2 && r.depth > 0:
		return g.column(r, isText) + " " + not + "IN (" + g.query(r.deeper(), []field{{name: "x", isText: isText}}) + ")"
	case choice == 3 && r.depth > 0:
		return not + "EXISTS (" + g.query(r.deeper(), g.outputs()) + ")"
	case choice == 4:
		return g.column(r, isText) + " IS " + not + "NULL"
	case choice == 5:
		return g.column(r, false) + " " + not + "BETWEEN 1 AND " + g.column(r, false)
	case choice == 6:
		return g.column(r, true) + " " + not + "LIKE " + pick(g, "'%a%'", "'A_n'", "'l!%' ESCAPE '!'")
	case choice == 7:
		return g.column(r, isText) + " " + not + "IN (" + g.constant(isText) + ", " + g.column(r, isText) + ")"
	}
	return g.column(r, isText) + pick(g, " = ", " <> ", " < ", " >= ", " IS DISTINCT FROM ") + g.value(r.deeper(), isText)
}

// outputs draws the columns of a result. A name always has the same type.
func (g generator) outputs() []field {
	all := []field{{name: "Id"}, {name: "Age"}, {name: "x"}, {name: "Dept", isText: true}, {name: "y", isText: true}}
	g.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:1+g.IntN(3)]
}

func (g generator) item(r reach, alias string, before []field) (string, []field) {
	s := pick(g, r.shapes...)
	if r.depth > 0 && g.oneIn(4) {
		s = shape{fields: g.outputs()}
		if g.postgres && g.oneIn(2) {
			s.name = "LATERAL (" + g.query(r.deeper().seeing(before), s.fields) + ")"
		} else {
			s.name = "(" + g.query(r.deeper(), s.fields) + ")"
		}
	}
	fields := slices.Clone(s.fields)
	for i := range fields {
		fields[i].table = alias
	}
	if g.postgres && g.oneIn(8) {
		fields[0].name = "renamed_" + alias
		return s.name + " " + alias + "(" + fields[0].name + ")", fields
	}
	return s.name + " " + alias, fields
}

func (g generator) from(r reach) (string, []field) {
	aliases := []string{"a", "b", "a_2", "person", "stored"}
	g.Shuffle(len(aliases), func(i, j int) { aliases[i], aliases[j] = aliases[j], aliases[i] })
	from, fields := g.item(r, aliases[0], nil)
	for i := range g.IntN(max(r.depth, 0) + 1) {
		kind := pick(g, " JOIN ", " JOIN ", " LEFT JOIN ", " RIGHT JOIN ", " FULL JOIN ")
		before := fields
		if kind == " RIGHT JOIN " || kind == " FULL JOIN " {
			before = nil
		}
		item, more := g.item(r, aliases[i+1], before)
		shared := slices.IndexFunc(more, func(m field) bool {
			return slices.ContainsFunc(fields, func(f field) bool { return f.name == m.name })
		})
		switch choice := g.IntN(6); {
		case choice == 0:
			return from + ", " + item, slices.Concat(fields, more)
		case choice == 1 && i == 0:
			from += " NATURAL" + kind + item
		case choice < 4 && shared >= 0 && i == 0:
			from += kind + item + " USING (" + more[shared].name + ")"
		default:
			from += kind + item + " ON " + g.column(reach{fields: fields}, false) + " = " + g.column(reach{fields: more}, false)
		}
		fields = slices.Concat(fields, more)
	}
	return from, fields
}

func (g generator) window(r reach) string {
	return pick(g, "rank()", "count(*)", "sum("+g.column(r, false)+")") + " OVER (" + pick(g, "", "PARTITION BY "+g.column(r, true)) +
		" ORDER BY " + g.column(r, false) + " + 0" + pick(g, "", " DESC NULLS LAST", " RANGE BETWEEN 1 PRECEDING AND 2 FOLLOWING",
		" GROUPS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW") + ")"
}

func (g generator) plainSelect(r reach, outputs []field) string {
	from, fields := g.from(r)
	inner, own := r.seeing(fields), reach{fields: fields}
	grouped := g.oneIn(4)
	var list, keys []string
	for i, output := range outputs {
		var value string
		switch {
		case grouped && g.oneIn(2):
			value, keys = g.column(own, output.isText), append(keys, strconv.Itoa(i+1))
		case grouped && output.isText:
			value = "min(" + g.column(own, true) + ")"
		case grouped:
			value = pick(g, "count(*)", "count(DISTINCT "+g.column(own, true)+")", "max("+g.column(own, false)+") FILTER (WHERE "+g.predicate(own)+")")
		case !output.isText && g.oneIn(8):
			value = g.window(own)
		default:
			value = g.value(inner, output.isText)
		}
		list = append(list, value+" AS "+output.name)
	}
	query := "SELECT " + pick(g, "", "", "DISTINCT ") + strings.Join(list, ", ") + " FROM " + from
	if g.oneIn(2) {
		query += " WHERE " + g.predicate(inner)
	}
	if len(keys) > 0 {
		query += " GROUP BY " + strings.Join(keys, ", ") + pick(g, "", " HAVING count("+g.column(own, false)+") > 1")
	}
	return query
}

// with defines a CTE. One that hides a table does not read it on SQLite, which would take that for recursion.
func (g generator) with(r reach) (string, reach) {
	s := shape{name: pick(g, "Exam", "permitted_person", "c"), fields: g.outputs()}
	others := slices.DeleteFunc(slices.Clone(r.shapes), func(other shape) bool { return other.name == s.name })
	inner := reach{shapes: others, depth: r.depth - 1}
	var definition string
	if g.oneIn(4) {
		s.fields = []field{{name: "x"}}
		definition = fmt.Sprintf("RECURSIVE %s(x) AS (%s UNION SELECT x + 1 FROM %[1]s WHERE x BETWEEN 0 AND 3)", s.name, g.plainSelect(inner, s.fields))
	} else {
		if g.postgres {
			inner.shapes = r.shapes
		}
		definition = s.name + " AS " + pick(g, "", "MATERIALIZED ") + "(" + g.query(inner, s.fields) + ")"
	}
	r.shapes = slices.Concat(others, []shape{s, s})
	return "WITH " + definition + " ", r
}

func (g generator) query(r reach, outputs []field) string {
	query := ""
	if r.depth > 0 && g.oneIn(4) {
		query, r = g.with(r)
	}
	query += g.plainSelect(r, outputs)
	if g.oneIn(6) {
		query += pick(g, " UNION ", " UNION ALL ", " EXCEPT ", " INTERSECT ") + g.plainSelect(r.deeper(), outputs)
	}
	if g.oneIn(4) {
		var keys []string
		for i, output := range outputs {
			keys = append(keys, pick(g, strconv.Itoa(i+1), output.name)+pick(g, "", " DESC", " NULLS FIRST"))
		}
		query += " ORDER BY " + strings.Join(keys, ", ") + " LIMIT 4" + pick(g, "", " OFFSET 1")
	}
	return query
}

func (g generator) statement() string {
	r := schoolReach()
	if g.oneIn(6) {
		from, fields := g.from(r)
		return "SELECT " + pick(g, "*", pick(g, fields...).table+".*") + " FROM " + from + " WHERE " + g.predicate(r.seeing(fields))
	}
	return g.query(r, g.outputs())
}
