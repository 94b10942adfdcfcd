package sql

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/policy"
)

const (
	sqlTrue    = "1 = 1"
	sqlFalse   = "1 = 0"
	sqlUnknown = "1 = NULL"
)

// Where writes a filter as a WHERE clause that selects the rows that the
// filter releases. Values are only ever arguments.
func (d *Dialect) Where(filter policy.Condition) policy.SQL {
	w := &writer{Dialect: d, args: []any{}, column: Quote}
	if d == PostgreSQL {
		w.column = identifier
	}
	return policy.SQL{Where: w.clause(filter), Args: w.args}
}

// Inline is Where with the values written into the clause.
func (d *Dialect) Inline(filter policy.Condition) string {
	return (&writer{Dialect: d, inline: true, column: identifier}).clause(filter)
}

func identifier(name string) string { return Quote(Spell(name)) }

type writer struct {
	*Dialect
	// column writes the reference to an attribute's column.
	column func(name string) string
	inline bool
	args   []any
	// negated is set under an odd number of NOTs, where to take unknown for false would release a row.
	negated bool
}

func (w *writer) clause(filter policy.Condition) string {
	if filter.Op == policy.OpOr {
		// Callers paste the clause after an AND of their own.
		return "(" + w.condition(filter) + ")"
	}
	return w.condition(filter)
}

func (w *writer) condition(c policy.Condition) string {
	switch {
	case c.IsTrue(), c.Op == policy.OpAnd && len(c.Parts) == 0:
		return sqlTrue
	case c.IsFalse(), c.Op == policy.OpOr && len(c.Parts) == 0:
		return sqlFalse
	case c.Op == policy.OpAnd, c.Op == policy.OpOr:
		parts := make([]string, len(c.Parts))
		for i, part := range c.Parts {
			if parts[i] = w.condition(part); part.Op == policy.OpAnd || part.Op == policy.OpOr {
				parts[i] = "(" + parts[i] + ")"
			}
		}
		return Join(parts, strings.ToUpper(string(c.Op)))
	case c.Op == policy.OpNot:
		w.negated = !w.negated
		defer func() { w.negated = !w.negated }()
		return "NOT (" + w.condition(c.Parts[0]) + ")"
	case c.Op == policy.OpHas:
		return "nullif(" + w.storedText(w.column(c.Left.Name)) + ", '') IS NOT NULL"
	case c.Op == policy.OpIn, c.Op == policy.OpEqual:
		return w.comparison(w.column(c.Left.Name), policy.OpEqual, c.Right)
	case c.Op.IsOrdering():
		return w.comparison(w.column(c.Left.Name), c.Op, c.Right)
	}
	return sqlUnknown
}

// Join puts AND or OR between conditions. It nests a long chain in groups, since databases limit the depth of an expression.
func Join(parts []string, keyword string) string {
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

// anyOf is true if one of the tests is.
func anyOf(tests []string) string {
	switch len(tests) {
	case 0:
		return sqlUnknown
	case 1:
		return tests[0]
	}
	return "(" + Join(tests, "OR") + ")"
}

// bind writes a value, or its placeholder. Values must be bound in the order in which they stand.
func (w *writer) bind(value string) string {
	switch {
	case w.inline && isWritable(value):
		return w.quoteText(value)
	case w.inline:
		// Only on SQLite: PostgreSQL is given such a value in hexadecimal.
		return "CAST(x'" + hex.EncodeToString([]byte(value)) + "' AS TEXT)"
	}
	w.args = append(w.args, value)
	if w.Dialect == PostgreSQL {
		return "$" + strconv.Itoa(len(w.args))
	}
	return "?"
}
