// Package sql writes row filters as SQL.
package sql

import (
	"strings"
	"unicode/utf8"
)

// Dialect is the SQL of one database.
type Dialect struct {
	// Title is the database's name, for messages.
	Title string

	// storedText gives a column's cell as text, and isoText the same with a date or a timestamp in ISO 8601.
	storedText, isoText func(column string) string
	// comparable makes a text compare by code point, and NULL if it is empty.
	comparable func(text string) string
	// numberKey and timeKey give a value that sorts as package scalar reads a
	// text, or NULL where the text is no number or no time.
	numberKey, timeKey func(text string) string
	// quoteText writes a text as a literal.
	quoteText func(text string) string
}

// Dialects maps the names that a request may give to their dialect.
var Dialects = map[string]*Dialect{"sqlite": SQLite, "postgresql": PostgreSQL}

// DefaultDialect is that of a request that names none.
const DefaultDialect = "sqlite"

// Literal writes a text as a literal. It must be UTF-8 and hold no NUL.
func (d *Dialect) Literal(text string) string { return d.quoteText(text) }

// isWritable reports whether a text can stand in a statement.
func isWritable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func singleQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// template returns the function that puts an expression in the place of each CELL.
func template(sql string) func(string) string {
	pieces := strings.Split(strings.Join(strings.Fields(sql), " "), "CELL")
	return func(cell string) string { return strings.Join(pieces, cell) }
}
