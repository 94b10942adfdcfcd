package scalar

import (
	"strconv"
	"strings"
	"unicode"
)

// IsWordRune reports whether r may stand in an unquoted word of the notation.
func IsWordRune(r rune) bool {
	return unicode.In(r, unicode.L, unicode.N, unicode.M) || strings.ContainsRune("_-/.:@+%*$€£", r)
}

var keywords = map[string]bool{
	"_": true, "AND": true, "OR": true, "NOT": true, "XONE": true, "SEQUENCE": true, "IN": true, "HAS": true,
	"ISA": true, "PARTOF": true, "HASPART": true, "UNIT": true, "VALUE": true, "META": true,
}

// IsKeyword reports whether a word, in any letter case, is one of the notation's own.
func IsKeyword(word string) bool { return keywords[strings.ToUpper(word)] }

// Spell writes text so that the notation reads it back as that text: bare if
// it is a plain word, otherwise quoted.
func Spell(text string) string {
	plain := text != "" && text != "subject" && !IsKeyword(text) && Number(text) == "" && Time(text) == "" &&
		!strings.ContainsFunc(text, func(r rune) bool { return !IsWordRune(r) || r == '.' || r == ':' })
	if plain {
		return text
	}
	return strconv.Quote(text)
}
