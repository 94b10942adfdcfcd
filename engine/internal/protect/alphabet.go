package protect

import (
	"unicode"
	"unicode/utf8"
)

// alphabets finds the characters that may stand for one another: those of one script and one kind.
type alphabets struct {
	byRune  map[rune][]rune
	byClass map[runeClass][]rune
}

type runeClass struct{ script, kind *unicode.RangeTable }

func newAlphabets() alphabets { return alphabets{map[rune][]rune{}, map[runeClass][]rune{}} }

var kinds = []*unicode.RangeTable{unicode.Lu, unicode.Ll, unicode.Lo, unicode.Nd, unicode.Mn, unicode.Mc}

// everyday narrows the scripts in which most characters are rare.
var everyday = map[*unicode.RangeTable][2]rune{
	unicode.Latin:    {'A', 'z'},
	unicode.Common:   {'0', '9'},
	unicode.Greek:    {'Α', 'ω'},
	unicode.Cyrillic: {'А', 'я'},
	unicode.Arabic:   {0x0621, 0x0669},
	unicode.Hebrew:   {0x05B0, 0x05EA},
	unicode.Hiragana: {0x3041, 0x3093},
	unicode.Katakana: {0x30A1, 0x30F3},
	unicode.Han:      {0x4E00, 0x9FA5},
	unicode.Hangul:   {0xAC00, 0xD7A3},
}

// of gives the alphabet of r, which is empty for a symbol such as an emoji.
func (a alphabets) of(r rune) []rune {
	alphabet, known := a.byRune[r]
	if known {
		return alphabet
	}
	class, ok := classOf(r)
	if !ok {
		return nil
	}
	if alphabet, known = a.byClass[class]; !known {
		alphabet = class.runes()
		a.byClass[class] = alphabet
	}
	a.byRune[r] = alphabet
	return alphabet
}

func classOf(r rune) (runeClass, bool) {
	for _, kind := range kinds {
		if !unicode.Is(kind, r) {
			continue
		}
		for _, script := range unicode.Scripts {
			if unicode.Is(script, r) {
				return runeClass{script, kind}, true
			}
		}
	}
	return runeClass{}, false
}

func (c runeClass) runes() []rune {
	var runes []rune
	add := func(from, to, stride rune) {
		for r := from; r <= to; r += stride {
			if unicode.Is(c.kind, r) && unicode.Is(c.script, r) {
				runes = append(runes, r)
			}
		}
	}
	if span, narrowed := everyday[c.script]; narrowed {
		add(span[0], span[1], 1)
		return runes
	}
	for _, span := range c.script.R16 {
		add(rune(span.Lo), rune(span.Hi), rune(span.Stride))
	}
	for _, span := range c.script.R32 {
		add(rune(span.Lo), rune(span.Hi), rune(span.Stride))
	}
	return runes
}

// isSeparator reports whether r is part of a text's shape rather than of its content.
func isSeparator(r rune) bool {
	if r < utf8.RuneSelf {
		return !isAlphanumeric(r)
	}
	return unicode.IsSpace(r) || unicode.IsPunct(r)
}

// isLooseAccent reports whether r is a mark of no script, as in a decomposed é.
func isLooseAccent(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Inherited, r) }
