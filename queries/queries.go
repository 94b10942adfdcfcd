// Package queries holds every SPARQL text that Tessera sends, each as a
// commented .rq file, and the one binder that puts terms into them.
package queries

import (
	"embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/tessera/vocab"
)

//go:embed *.rq
var files embed.FS

// Args gives each $parameter of a query its value: a vocab.Term, a []vocab.Term
// for VALUES, a Numbered, or a []vocab.Triple for a DATA block.
type Args map[string]any

// Numbered is the rows of VALUES (?term ?number), counted from 0.
type Numbered []vocab.Term

// Call is the query in the file Name.rq, and its arguments.
type Call struct {
	Name string
	Args Args
}

// Bind returns the query in the file name.rq with its parameters filled in.
// Whatever a term holds, it stays one term; an IRI that is not valid is an error.
func Bind(name string, args Args) (string, error) { return BindAll(Call{name, args}) }

// BindAll joins several updates into one request, with all prefixes at its
// start, since Oxigraph takes none later.
func BindAll(calls ...Call) (string, error) {
	var w writer
	var prefixes []string
	for _, call := range calls {
		t, found := templates()[call.Name]
		if !found {
			return "", fmt.Errorf("there is no query %q", call.Name)
		}
		for _, prefix := range t.prefixes {
			if !slices.Contains(prefixes, prefix) {
				prefixes = append(prefixes, prefix)
				w.WriteString(prefix)
			}
		}
		for _, value := range call.Args {
			if triples, isData := value.([]vocab.Triple); isData {
				w.countNamespaces(triples)
			}
		}
	}
	w.declarePrefixes()
	for i, call := range calls {
		if i > 0 {
			w.WriteString(" ;\n")
		}
		w.call(call)
	}
	if w.err != nil {
		return "", w.err
	}
	return w.String(), nil
}

// Turtle writes triples, of which there must be some, as a Turtle document.
func Turtle(triples []vocab.Triple) (string, error) {
	var w writer
	w.countNamespaces(triples)
	w.declarePrefixes()
	w.triples(triples)
	w.WriteString(" .\n")
	return w.String(), w.err
}

func (w *writer) call(call Call) {
	for i, piece := range templates()[call.Name].pieces {
		if i%2 == 0 {
			w.WriteString(piece)
			continue
		}
		switch value := call.Args[piece].(type) {
		case vocab.Term:
			w.term(value)
		case []vocab.Term:
			w.terms(value, false)
		case Numbered:
			w.terms(value, true)
		case []vocab.Triple:
			w.triples(value)
		default:
			w.err = fmt.Errorf("the query %q needs a term for $%s, not %T", call.Name, piece, value)
		}
	}
}

// template is a query's PREFIX lines, and the rest cut into text and parameter names by turns.
type template struct{ prefixes, pieces []string }

var (
	commentLine = regexp.MustCompile(`(?m)^[ \t]*#.*\n`)
	prefixLine  = regexp.MustCompile(`(?m)^PREFIX .*\n`)
	parameter   = regexp.MustCompile(`\$[a-zA-Z]+`)
)

var templates = sync.OnceValue(func() map[string]template {
	all := map[string]template{}
	entries, _ := files.ReadDir(".") // embedded, so these cannot fail
	for _, entry := range entries {
		content, _ := files.ReadFile(entry.Name())
		text := commentLine.ReplaceAllString(string(content), "")
		t := template{prefixes: prefixLine.FindAllString(text, -1)}
		text = strings.TrimSpace(prefixLine.ReplaceAllString(text, ""))
		start := 0
		for _, at := range parameter.FindAllStringIndex(text, -1) {
			t.pieces, start = append(t.pieces, text[start:at[0]], text[at[0]+1:at[1]]), at[1]
		}
		t.pieces = append(t.pieces, text[start:])
		all[strings.TrimSuffix(entry.Name(), ".rq")] = t
	}
	return all
})
