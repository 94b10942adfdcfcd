package detect

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// set holds words as foldWord spells them.
type set map[string]bool

func wordSet(words string) set {
	s := set{}
	for word := range strings.FieldsSeq(words) {
		s[word] = true
	}
	return s
}

func (s set) hasAny(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return s[word] })
}

// foldWord keeps only letters and digits, in lower case and without accents.
func foldWord(text string) string {
	folded := strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.ReplaceAll(folded, "ß", "ss")
}

// splitWords gives the folded words of a text, also those of camelCase and IPAddress.
func splitWords(text string) []string {
	var words []string
	for _, field := range strings.FieldsFunc(norm.NFC.String(text), func(r rune) bool { return !unicode.IsLetter(r) }) {
		letters, start := []rune(field), 0
		for i := 1; i < len(letters); i++ {
			beforeLower := i+1 < len(letters) && unicode.IsLower(letters[i+1])
			if unicode.IsUpper(letters[i]) && (unicode.IsLower(letters[i-1]) || beforeLower) {
				words, start = append(words, foldWord(string(letters[start:i]))), i
			}
		}
		words = append(words, foldWord(string(letters[start:])))
	}
	return words
}
