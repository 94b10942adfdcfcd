package sql

import (
	"strings"
	"unicode/utf8"
)

// MaxNameLength is the number of bytes at which PostgreSQL cuts a name short.
const MaxNameLength = 63

// Spell gives the name that a dataset or an attribute has in a database. A
// name that needs no quotes has A to Z in lower case, as PostgreSQL stores it.
// Any other stays as it is.
func Spell(name string) string {
	spelt := []byte(name)
	for i, c := range spelt {
		switch {
		case 'A' <= c && c <= 'Z':
			spelt[i] += 'a' - 'A'
		case 'a' <= c && c <= 'z', c == '_', c >= utf8.RuneSelf:
		case i > 0 && ('0' <= c && c <= '9' || c == '$'):
		default:
			return name
		}
	}
	return string(spelt)
}

// Quote writes a name as an identifier.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// Shorten cuts a name to at most length bytes, between characters.
func Shorten(name string, length int) string {
	if len(name) <= length {
		return name
	}
	for length > 0 && !utf8.RuneStart(name[length]) {
		length--
	}
	return name[:length]
}
