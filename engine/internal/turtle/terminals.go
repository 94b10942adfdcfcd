package turtle

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/tessera/vocab"
)

// The functions here measure the grammar's terminals at the start of a text.
// The reader and the writer share them, so they cannot disagree.

const escapableInNames = "_~.-!$&'()*+,;=/?#@%"

// nameStarts is PN_CHARS_BASE beyond ASCII.
var nameStarts = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0xC0, Hi: 0xD6, Stride: 1}, {Lo: 0xD8, Hi: 0xF6, Stride: 1}, {Lo: 0xF8, Hi: 0x2FF, Stride: 1},
		{Lo: 0x370, Hi: 0x37D, Stride: 1}, {Lo: 0x37F, Hi: 0x1FFF, Stride: 1}, {Lo: 0x200C, Hi: 0x200D, Stride: 1},
		{Lo: 0x2070, Hi: 0x218F, Stride: 1}, {Lo: 0x2C00, Hi: 0x2FEF, Stride: 1}, {Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
		{Lo: 0xF900, Hi: 0xFDCF, Stride: 1}, {Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
}

func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

// plainLength measures ASCII letters and digits. Most names hold little else,
// and this is much faster than to decode them.
func plainLength(text string) int {
	i := 0
	for i < len(text) && (isLetter(text[i]) || isDigit(text[i])) {
		i++
	}
	return i
}

// isNameStart is PN_CHARS_BASE.
func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return isLetter(byte(r))
	}
	return unicode.Is(nameStarts, r)
}

// startsLabel reports whether r may start a blank node's label or a local name.
func startsLabel(r rune) bool { return isNameStart(r) || r == '_' || '0' <= r && r <= '9' }

// isNameChar is PN_CHARS.
func isNameChar(r rune) bool {
	return startsLabel(r) || r == '-' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsXMLName reports whether text is an XML name without a colon (an NCName).
// Turtle took the characters of its names from XML.
func IsXMLName(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return text != "" && (first == '_' || isNameStart(first)) && nameLength(text) == len(strings.TrimRight(text, "."))
}

// IsLanguageTag reports whether text has the shape of a language tag.
func IsLanguageTag(text string) bool { return text != "" && languageTagLength(text) == len(text) }

// nameLength measures name characters and the dots between them.
func nameLength(text string) int {
	plain := plainLength(text)
	length := plain
	for i, r := range text[plain:] {
		if isNameChar(r) {
			length = plain + i + utf8.RuneLen(r)
		} else if r != '.' {
			break
		}
	}
	return length
}

// localNameLength measures PN_LOCAL.
func localNameLength(text string) int {
	length := plainLength(text)
	for i := length; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case startsLabel(r), r == ':', i > 0 && isNameChar(r):
		case r == '.' && i > 0:
			i++
			continue
		case r == '%' && isHexDigit(byteAt(text, i+1)) && isHexDigit(byteAt(text, i+2)):
			size = 3
		case r == '\\' && strings.IndexByte(escapableInNames, byteAt(text, i+1)) >= 0:
			size = 2
		default:
			return length
		}
		i += size
		length = i
	}
	return length
}

// languageTagLength measures LANGTAG without its "@".
func languageTagLength(text string) int {
	i := 0
	for isLetter(byteAt(text, i)) {
		i++
	}
	for i > 0 && byteAt(text, i) == '-' {
		subtag := plainLength(text[i+1:])
		if subtag == 0 {
			break
		}
		i += 1 + subtag
	}
	return i
}

// numberAt measures INTEGER, DECIMAL or DOUBLE, and tells which it is.
func numberAt(text string) (length int, datatype string) {
	first := signEnd(text, 0)
	point := digitsEnd(text, first)
	end := point
	if byteAt(text, point) == '.' {
		end = digitsEnd(text, point+1)
	}
	hasFraction := end > point+1
	if point == first && !hasFraction {
		return 0, ""
	}
	if byteAt(text, end)|0x20 == 'e' {
		if exponent := signEnd(text, end+1); isDigit(byteAt(text, exponent)) {
			return digitsEnd(text, exponent), vocab.XSD + "double"
		}
	}
	if hasFraction {
		return end, vocab.XSD + "decimal"
	}
	return point, vocab.XSD + "integer"
}

func signEnd(text string, i int) int {
	if c := byteAt(text, i); c == '+' || c == '-' {
		return i + 1
	}
	return i
}

func digitsEnd(text string, i int) int {
	for isDigit(byteAt(text, i)) {
		i++
	}
	return i
}
