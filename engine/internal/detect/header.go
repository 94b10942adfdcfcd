package detect

import "strings"

const (
	maxPhraseWords = 4
	// minEndingLength keeps "age" from being found in "mileage".
	minEndingLength = 6
)

// qualifiers may be glued to the front of a keyword, as in accountid.
var qualifiers = strings.Fields(`account customer client user member patient employee person student order product
	transaction session device vehicle owner holder contact home work billing shipping birth start end
	kunden konto mitarbeiter personal klant`)

// header is the name of a column in the forms in which a keyword may be found.
type header struct {
	// phrases are the runs of words, joined: "Date of Birth" has dateofbirth.
	phrases []string
}

func readHeader(name string) header {
	var h header
	words := splitWords(clip(name))
	for i, word := range words {
		for end := i + 1; end <= min(i+maxPhraseWords, len(words)); end++ {
			h.phrases = append(h.phrases, strings.Join(words[i:end], ""))
		}
		for _, qualifier := range qualifiers {
			if rest, found := strings.CutPrefix(word, qualifier); found {
				h.phrases = append(h.phrases, qualifier, rest)
			}
		}
		for start := 1; start <= len(word)-minEndingLength; start++ {
			h.phrases = append(h.phrases, word[start:])
		}
	}
	return h
}

func (h header) suggests(t *semanticType) bool {
	return t.keywords.hasAny(h.phrases) && !t.unless.hasAny(h.phrases)
}
