package queries

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/tessera/vocab"
)

// writer writes terms as SPARQL. It shortens the IRIs of a large update with
// prefixes, because Oxigraph limits the size of a request.
type writer struct {
	strings.Builder
	uses     map[string]int
	prefixes map[string]string
	err      error
}

// minPrefixUses is how often a namespace must occur to get a prefix.
const minPrefixUses = 50

// split cuts off the end of an IRI that needs no escape in a prefixed name.
func split(iri string) (namespace, local string) {
	start := len(iri)
	for start > 0 && isPlain(iri[start-1]) {
		start--
	}
	if start == 0 || !strings.ContainsRune("/#:", rune(iri[start-1])) || !strings.Contains(iri[:start-1], ":") || strings.HasSuffix(iri[:start], "//") {
		return iri, ""
	}
	return iri[:start], iri[start:]
}

func isPlain(c byte) bool {
	return c == '_' || ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9')
}

func (w *writer) countNamespaces(triples []vocab.Triple) {
	if w.uses == nil {
		w.uses = map[string]int{}
	}
	for _, t := range triples {
		for _, term := range [...]vocab.Term{t.Subject, t.Predicate, t.Object, vocab.IRI(t.Object.Datatype)} {
			if namespace, local := split(term.Value); term.Kind == vocab.IRIKind && local != "" {
				w.uses[namespace]++
			}
		}
	}
}

func (w *writer) declarePrefixes() {
	maps.DeleteFunc(w.uses, func(namespace string, uses int) bool { return uses < minPrefixUses || vocab.CheckIRI(namespace) != nil })
	if len(w.uses) == 0 {
		return
	}
	w.prefixes = map[string]string{}
	for i, namespace := range slices.Sorted(maps.Keys(w.uses)) {
		w.prefixes[namespace] = "n" + strconv.Itoa(i) + ":"
		w.WriteString("PREFIX " + w.prefixes[namespace] + " <" + namespace + ">\n")
	}
}

func (w *writer) terms(terms []vocab.Term, numbered bool) {
	for i, t := range terms {
		if numbered {
			w.WriteByte('(')
		}
		w.term(t)
		if w.WriteByte(' '); numbered {
			w.WriteString(strconv.Itoa(i) + ")")
		}
	}
}

func (w *writer) triples(triples []vocab.Triple) {
	for i, t := range triples {
		switch {
		case i > 0 && t.Subject == triples[i-1].Subject:
			w.WriteByte(';')
		case i > 0:
			w.WriteString(" .\n")
			fallthrough
		default:
			w.term(t.Subject)
			w.WriteByte(' ')
		}
		w.term(t.Predicate)
		w.WriteByte(' ')
		w.term(t.Object)
	}
}

var (
	escapes     = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)
	languageTag = regexp.MustCompile(`^[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)
)

func (w *writer) term(t vocab.Term) {
	switch {
	case t.Kind == vocab.IRIKind:
		w.iri(t.Value)
	case t.Kind != vocab.LiteralKind:
		w.err = errors.New("only an IRI or a literal can be put into a query")
	case !utf8.ValidString(t.Value):
		w.err = fmt.Errorf("%.40q is not valid UTF-8", t.Value)
	case t.Language != "" && !languageTag.MatchString(t.Language):
		w.err = fmt.Errorf("%.40q is not a language tag", t.Language)
	default:
		w.WriteString(`"` + escapes.Replace(t.Value) + `"`)
		if t.Language != "" {
			w.WriteString("@" + t.Language)
		} else if t.Datatype != "" {
			w.WriteString("^^")
			w.iri(t.Datatype)
		}
	}
}

func (w *writer) iri(iri string) {
	if err := vocab.CheckIRI(iri); err != nil {
		w.err = err
		return
	}
	if namespace, local := split(iri); w.prefixes[namespace] != "" && local != "" {
		w.WriteString(w.prefixes[namespace])
		w.WriteString(local)
		return
	}
	w.WriteString("<" + iri + ">")
}
