// Package sql writes row filters as SQL.
package sql

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
)

// Dialect is the SQL of one database.
type Dialect struct {
	// numberKey and timeKey give the SQL for the key of a text, as package
	// scalar computes it, or NULL where the text is no number or no time.
	numberKey, timeKey func(text string) string
}

// Dialects maps the names that a request may give to their dialect.
var Dialects = map[string]*Dialect{"sqlite": sqlite}

// DefaultDialect is that of a request that names none.
const DefaultDialect = "sqlite"

// Where writes a filter as a WHERE clause that selects the rows that the
// filter releases, with an empty cell as NULL. Values are only ever arguments.
func (d *Dialect) Where(filter policy.Condition) policy.SQL {
	w := &writer{Dialect: d, args: []any{}}
	where := w.condition(filter)
	if filter.Op == policy.OpOr {
		// Callers paste the clause after an AND of their own.
		where = "(" + where + ")"
	}
	return policy.SQL{Where: where, Args: w.args}
}

type writer struct {
	*Dialect
	args []any
}

func (w *writer) condition(c policy.Condition) string {
	switch c.Op {
	case policy.OpAnd, policy.OpOr:
		parts := make([]string, len(c.Parts))
		for i, part := range c.Parts {
			if parts[i] = w.condition(part); len(part.Parts) > 1 {
				parts[i] = "(" + parts[i] + ")"
			}
		}
		return join(parts, strings.ToUpper(string(c.Op)))
	case policy.OpNot:
		return "NOT (" + w.condition(c.Parts[0]) + ")"
	case policy.OpHas:
		return quote(c.Left.Name) + " IS NOT NULL"
	case policy.OpIn, policy.OpEqual:
		return w.comparison(quote(c.Left.Name), policy.OpEqual, c.Right)
	}
	return w.comparison(quote(c.Left.Name), c.Op, c.Right)
}

// join nests a long chain in groups, since databases limit the depth of an expression.
func join(parts []string, keyword string) string {
	const groupSize = 32
	for len(parts) > groupSize {
		var groups []string
		for group := range slices.Chunk(parts, groupSize) {
			groups = append(groups, "("+strings.Join(group, " "+keyword+" ")+")")
		}
		parts = groups
	}
	return strings.Join(parts, " "+keyword+" ")
}

func (w *writer) comparison(column string, op policy.Op, right []policy.Operand) string {
	if right[0].Scope != "" {
		return w.columns(asText(column), op, asText(quote(right[0].Name)))
	}
	var tests []string
	var texts, numbers, times []string
	for _, literal := range right {
		switch literal.Kind {
		case policy.KindNumber:
			numbers = append(numbers, scalar.Number(literal.Value))
		case policy.KindTime:
			times = append(times, scalar.Time(literal.Value))
		case policy.KindValue:
			tests = append(tests, w.value(asText(column), op, literal.Value))
		default:
			texts = append(texts, literal.Value)
		}
	}
	if len(numbers) > 0 {
		tests = append(tests, w.test(w.numberKey(asText(column)), op, numbers...))
	}
	if len(times) > 0 {
		tests = append(tests, w.test(w.timeKey(asText(column)), op, times...))
	}
	if len(texts) > 0 {
		tests = append(tests, w.text(column, op, texts))
	}
	if len(tests) > 1 {
		return "(" + join(tests, "OR") + ")"
	}
	return tests[0]
}

func (w *writer) text(column string, op policy.Op, texts []string) string {
	// A column of numbers would take "007" for 7.
	if op.IsOrdering() || slices.ContainsFunc(texts, func(text string) bool { return scalar.Number(strings.TrimSpace(text)) != "" }) {
		column = asText(column)
	}
	if !op.IsOrdering() {
		// The database does not normalise, so it is given both normal forms.
		for _, text := range texts {
			if decomposed := norm.NFD.String(text); decomposed != text {
				texts = append(texts, decomposed)
			}
		}
	}
	return w.test(column, op, texts...)
}

// value compares with a number or a time if the cell is one too, else as text.
func (w *writer) value(text string, op policy.Op, value string) string {
	cellKey, key := w.numberKey(text), scalar.Number(value)
	if key == "" {
		cellKey, key = w.timeKey(text), scalar.Time(value)
	}
	return "coalesce(" + w.test(cellKey, op, key) + ", " + w.test(text, op, value) + ")"
}

func (w *writer) columns(left string, op policy.Op, right string) string {
	operator := " " + string(op) + " "
	return "coalesce(" + w.numberKey(left) + operator + w.numberKey(right) + ", " +
		w.timeKey(left) + operator + w.timeKey(right) + ", " + left + operator + right + ")"
}

func (w *writer) test(expression string, op policy.Op, values ...string) string {
	for _, value := range values {
		w.args = append(w.args, value)
	}
	if len(values) == 1 {
		return expression + " " + string(op) + " ?"
	}
	return expression + " IN (?" + strings.Repeat(", ?", len(values)-1) + ")"
}

func asText(column string) string { return "CAST(" + column + " AS TEXT)" }

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
