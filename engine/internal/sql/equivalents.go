package sql

import (
	"slices"
	"sync"

	"golang.org/x/text/unicode/norm"
)

const (
	maxEquivalents = 256
	// lastComposite is the last character with a canonical decomposition.
	lastComposite = 0x2FA1D
)

// normalForms returns a text that is in NFC, and its NFD if that differs.
func normalForms(text string) []string { return slices.Compact([]string{text, norm.NFD.String(text)}) }

// equivalents returns every text whose NFC is the one given, or only the
// normal forms if there are more than maxEquivalents.
func equivalents(text string) []string {
	if !isWritable(text) {
		return normalForms(text)
	}
	var found []string
	var extend func(written, rest []rune)
	extend = func(written, rest []rune) {
		if len(rest) == 0 {
			found = append(found, string(written))
		}
		for i := 0; i < len(rest) && (i == 0 || class(rest[0]) != 0 && class(rest[i]) != 0); i++ {
			if slices.Contains(rest[:i], rest[i]) {
				continue
			}
			for _, next := range append([]composite{{rest[i], rest[i : i+1]}}, composites()[rest[i]]...) {
				if after, ok := cutFront(rest, next.parts); ok && len(found) <= maxEquivalents {
					extend(append(written, next.whole), after)
				}
			}
		}
	}
	extend(nil, []rune(norm.NFD.String(text)))
	if len(found) > maxEquivalents {
		return normalForms(text)
	}
	return found
}

// cutFront takes parts off the front of a decomposed text. A mark may pass marks of other classes.
func cutFront(text, parts []rune) ([]rune, bool) {
	for _, part := range parts {
		i := slices.IndexFunc(text, func(r rune) bool { return class(part) == 0 || class(r) == 0 || class(r) == class(part) })
		switch {
		case i < 0 || text[i] != part:
			return nil, false
		case i == 0:
			text = text[1:]
		default:
			text = slices.Concat(text[:i], text[i+1:])
		}
	}
	return text, true
}

func class(r rune) uint8 { return norm.NFD.PropertiesString(string(r)).CCC() }

type composite struct {
	whole rune
	parts []rune
}

// composites holds the characters that decompose, by their first part.
var composites = sync.OnceValue(func() map[rune][]composite {
	byFirst := map[rune][]composite{}
	for r := range rune(lastComposite + 1) {
		if !norm.NFD.IsNormalString(string(r)) {
			parts := []rune(norm.NFD.String(string(r)))
			byFirst[parts[0]] = append(byFirst[parts[0]], composite{r, parts})
		}
	}
	return byFirst
})
