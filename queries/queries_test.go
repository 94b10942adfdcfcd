package queries_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/store/storetest"
	"example.com/tessera/vocab"
)

func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }

var graph = vocab.IRI("urn:x:market")

func TestEveryQueryStartsWithAComment(t *testing.T) {
	files, _ := filepath.Glob("*.rq")
	for _, file := range files {
		if text, err := os.ReadFile(file); err != nil || !strings.HasPrefix(string(text), "# ") {
			t.Errorf("%s has none (%v)", file, err)
		}
	}
}

func TestWhatCannotBeOneTermIsRefused(t *testing.T) {
	for _, value := range []any{
		nil, "text", vocab.Term{}, vocab.Blank("b"), vocab.IRI("relative"), vocab.IRI("urn:x> ?p ?o } #"), vocab.IRI(`urn:x\u003E`),
		vocab.Text("\xff"), vocab.Tagged("x", "en . ?s"), vocab.Typed("x", "urn:a> }"),
	} {
		if query, err := queries.Bind("properties", queries.Args{"market": graph, "term": value}); err == nil {
			t.Errorf("%#v gives %s", value, query)
		}
	}
}

func TestTermsReachTheStoresUnchanged(t *testing.T) {
	objects := []vocab.Term{vocab.Tagged("chat", "fr-ca"), vocab.Typed("x", "urn:x:type"), vocab.IRI("http://example.org"), vocab.IRI("http://example.org:80"), vocab.IRI("urn:x:a.b")}
	for _, text := range []string{"", `"`, `\`, `\"`, `\u0022 } #`, `\\u0022`, `\U00000022`, "a\nb\r\t\x01\x7f", "$term", "'''", "😀\u2028\uffff", `" . } ; DROP ALL ; #`} {
		objects = append(objects, vocab.Text(text))
	}
	var triples []vocab.Triple
	// Enough of them for prefixes to be used.
	for i := range 60 * len(objects) {
		triples = append(triples, vocab.Triple{Subject: vocab.IRI(fmt.Sprint("http://example.org/", i)), Predicate: vocab.IRI("urn:x:p"), Object: objects[i%len(objects)]})
	}
	storetest.Each(t, func(t *testing.T, address string) {
		client, _ := store.New(address, store.Options{})
		defer client.Close()
		update, err := queries.Bind("change_graph", queries.Args{"graph": graph, "delete": []vocab.Triple{}, "insert": triples})
		if err = errors.Join(err, client.Update(t.Context(), update)); err != nil {
			t.Fatal(err)
		}
		for _, triple := range triples[:len(objects)] {
			query, _ := queries.Bind("properties", queries.Args{"market": graph, "term": triple.Subject})
			rows, err := client.Select(t.Context(), query)
			if !slices.ContainsFunc(rows, func(row store.Row) bool { return row["value"] == triple.Object }) {
				t.Errorf("%#v came back as %v (%v)", triple.Object, rows, err)
			}
		}
	})
}

// FuzzBind checks that text ends exactly where its quotes say.
func FuzzBind(f *testing.F) {
	f.Add(`\" } DROP ALL #` + "\n")
	literal := regexp.MustCompile(`"([^"\\\n\r]|\\[\\"nrt])*"`)
	plain, _ := queries.Bind("at_revision", queries.Args{"revision": vocab.Text("")})
	f.Fuzz(func(t *testing.T, text string) {
		if query, err := queries.Bind("at_revision", queries.Args{"revision": vocab.Text(text)}); err == nil && literal.ReplaceAllString(query, `""`) != plain {
			t.Errorf("%q gives %s", text, query)
		}
	})
}
