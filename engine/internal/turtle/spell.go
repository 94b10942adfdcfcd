package turtle

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/tessera/vocab"
)

// speller gives single terms their shortest plain spelling.
type speller struct {
	namespaces map[string]string
	prefixes   []string // the usable ones, longest namespace first
	used       map[string]bool
	labels     map[string]string
}

func newSpeller(namespaces map[string]string) *speller {
	s := &speller{namespaces: namespaces, used: map[string]bool{}, labels: map[string]string{}}
	for prefix, namespace := range namespaces {
		if isPrefix(prefix) && vocab.CheckIRI(namespace) == nil {
			s.prefixes = append(s.prefixes, prefix)
		}
	}
	slices.SortFunc(s.prefixes, func(a, b string) int {
		return cmp.Or(len(namespaces[b])-len(namespaces[a]), cmp.Compare(a, b))
	})
	return s
}

func isPrefix(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return text == "" || utf8.ValidString(text) && isNameStart(first) && nameLength(text) == len(text)
}

// declarations declares the prefixes used so far.
func (s *speller) declarations() string {
	var text strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(s.used)) {
		fmt.Fprintf(&text, "@prefix %s: <%s> .\n", prefix, s.namespaces[prefix])
	}
	return text.String()
}

func (s *speller) spell(term vocab.Term) string {
	switch {
	case term.Kind == vocab.IRIKind:
		return s.iri(term.Value)
	case term.Kind == vocab.BlankKind:
		if s.labels[term.Value] == "" {
			s.labels[term.Value] = "_:b" + strconv.Itoa(len(s.labels)+1)
		}
		return s.labels[term.Value]
	case term.Language != "":
		return quote(term.Value) + "@" + term.Language
	case term.Datatype == "":
		return quote(term.Value)
	case needsNoQuotes(term):
		return term.Value
	}
	return quote(term.Value) + "^^" + s.iri(term.Datatype)
}

func (s *speller) iri(iri string) string {
	for _, prefix := range s.prefixes {
		if local, ok := strings.CutPrefix(iri, s.namespaces[prefix]); ok && localNameLength(local) == len(local) {
			s.used[prefix] = true
			return prefix + ":" + local
		}
	}
	return "<" + iri + ">"
}

func needsNoQuotes(literal vocab.Term) bool {
	if literal.Datatype == vocab.XSD+"boolean" {
		return literal.Value == "true" || literal.Value == "false"
	}
	length, datatype := numberAt(literal.Value)
	return length == len(literal.Value) && datatype == literal.Datatype
}

// quote also escapes what cannot be seen, which Turtle would allow as it is.
func quote(text string) string {
	quoted := append(make([]byte, 0, len(text)+2), '"')
	for _, r := range text {
		switch i := strings.IndexRune(escapeMeanings, r); {
		case i >= 0 && r != '\'':
			quoted = append(quoted, '\\', escapeLetters[i])
		case unicode.IsGraphic(r):
			quoted = utf8.AppendRune(quoted, r)
		case r <= 0xFFFF:
			quoted = fmt.Appendf(quoted, `\u%04X`, r)
		default:
			quoted = fmt.Appendf(quoted, `\U%08X`, r)
		}
	}
	return string(append(quoted, '"'))
}

func checkTriple(t vocab.Triple) error {
	switch {
	case t.Subject.Kind != vocab.IRIKind && t.Subject.Kind != vocab.BlankKind:
		return fmt.Errorf("the subject %q is neither an IRI nor a blank node", shorten(t.Subject.Value))
	case t.Predicate.Kind != vocab.IRIKind:
		return fmt.Errorf("the predicate %q is not an IRI", shorten(t.Predicate.Value))
	case t.Object.Kind == vocab.Unbound:
		return fmt.Errorf("the predicate %q has no object", shorten(t.Predicate.Value))
	}
	return cmp.Or(checkTerm(t.Subject), checkTerm(t.Predicate), checkTerm(t.Object))
}

func checkTerm(term vocab.Term) error {
	switch {
	case term.Kind == vocab.IRIKind:
		return vocab.CheckIRI(term.Value)
	case !utf8.ValidString(term.Value):
		return fmt.Errorf("%q is not valid UTF-8", shorten(term.Value))
	case term.Language != "" && !IsLanguageTag(term.Language):
		return fmt.Errorf("%q is not a language tag", shorten(term.Language))
	case term.Datatype != "":
		return vocab.CheckIRI(term.Datatype)
	}
	return nil
}
