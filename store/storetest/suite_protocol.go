package storetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

func termsComeBack(s trial) {
	s.wantKept([]vocab.Term{
		vocab.IRI("http://example.com/é#x"),
		vocab.Text(""),
		vocab.Text("\"quoted\"\\\n\r\t\x00\x7f <&> \u2028 \ufeff 🙂"),
		vocab.Text(`" } } ; DROP ALL #`),
		vocab.Tagged("colour", "en-GB"),
		vocab.Typed("1", vocab.XSD+"integer"),
		vocab.Typed(" 01 ", "http://example.com/code"),
	})
	s.update(`INSERT DATA { GRAPH :g { [] :p "x"^^xsd:string } }`)
	rows := s.rows(`SELECT ?s ?o ?none { GRAPH :g { ?s :p ?o OPTIONAL { ?s :q ?none } } }`)
	if len(rows) != 1 || len(rows[0]) != 2 || rows[0]["s"].Kind != vocab.BlankKind || rows[0]["o"] != vocab.Text("x") {
		s.Errorf("got %+v, want one row of a blank node and a plain string", rows)
	}
	s.wantValues(`GRAPH :g { ?x :q [] }`)
}

func askAnswersBothWays(s trial) {
	s.update(`INSERT DATA { GRAPH :g { :a :p :b } }`)
	if !s.ask(`ASK { GRAPH :g { :a :p :b } }`) || s.ask(`ASK { GRAPH :g { :b :p :a } }`) {
		s.Error("ASK does not tell a present triple from an absent one")
	}
	if _, err := s.client.Ask(s.Context(), `SELECT * {}`); !errors.Is(err, store.ErrUnavailable) {
		s.Errorf("rows passed for a boolean: %v", err)
	}
	if _, err := s.client.Select(s.Context(), `ASK {}`); !errors.Is(err, store.ErrUnavailable) {
		s.Errorf("a boolean passed for rows: %v", err)
	}
}

func refusalCarriesMessage(s trial) {
	err := s.tryUpdate(`CLEAR GRAPH :missing`)
	if !errors.Is(err, store.ErrUnavailable) || !strings.Contains(err.Error(), s.namespace+"missing") {
		s.Errorf("got %v, want a failure that names the graph", err)
	}
}

// The query has a hundred million rows, which start to arrive at once.
func timeoutGivesNoRows(s trial) {
	terms := slices.Repeat([]vocab.Term{vocab.Text("x")}, 100)
	s.update("INSERT DATA " + numbered(":g", terms))
	ctx, cancel := context.WithTimeout(s.Context(), 200*time.Millisecond)
	defer cancel()
	rows, err := s.client.Select(ctx, s.prefixed(endlessQuery))
	if rows != nil || !errors.Is(err, store.ErrUnavailable) {
		s.Errorf("got %d rows and the error %v", len(rows), err)
	}
}

const endlessQuery = `SELECT ?a { GRAPH :g { ?a :value ?v . ?b :value ?v . ?c :value ?v . ?d :value ?v } }`

func zeroLengthPath(s trial) {
	s.update(`INSERT DATA { GRAPH :g { :a :under :b . :lone :label "x" } }`)
	s.wantValues(`GRAPH :g { :a :under* ?x }`, "a", "b")
	s.wantValues(`GRAPH :g { :b :under* ?x }`, "b")
	s.wantValues(`GRAPH :g { :lone :under* ?x }`, "lone")
	// Oxigraph gives no row here and Fuseki one, so only "+" is portable.
	if got := s.values(`GRAPH :g { :absent :under* ?x }`); got != nil && !slices.Equal(got, []string{"absent"}) {
		s.Errorf("an absent node reaches %q", got)
	}
	s.wantValues(`GRAPH :g { :absent :under+ ?x }`)
}

func pathStaysInOneGraph(s trial) {
	s.update(`INSERT DATA { GRAPH :g { :a :under :b } GRAPH :h { :b :under :c } }`)
	s.wantValues(`GRAPH :g { :a :under+ ?x }`, "b")
	s.wantValues(`GRAPH ?any { :a :under+ ?x }`, "b")
}

func updateIsAtomic(s trial) {
	s.update(`INSERT DATA { GRAPH :g { :a :p :old } }`)
	const change = `DELETE DATA { GRAPH :g { :a :p :old } } ; INSERT DATA { GRAPH :g { :a :p :new } }`
	for _, failing := range []string{`CLEAR GRAPH :missing`, `INSERT DATA { GRAPH :g {`} {
		if err := s.tryUpdate(change + " ; " + failing); !errors.Is(err, store.ErrUnavailable) {
			s.Errorf("%s: got %v", failing, err)
		}
		s.wantValues(`GRAPH :g { :a :p ?x }`, "old")
	}
	s.update(change + ` ; INSERT { GRAPH :g { :b :p ?x } } WHERE { GRAPH :g { :a :p ?x } }`)
	s.wantValues(`GRAPH :g { [] :p ?x }`, "new", "new")
}

// guard fails a whole request unless a pattern matches. It takes CLEAR to fail,
// since Fuseki's DROP never does, and DROP to tidy up, since a graph that
// Oxigraph has cleared still exists.
func guard(pattern string) string {
	return `DROP SILENT GRAPH :guard ;
		INSERT { GRAPH :guard { :guard :guard :guard } } WHERE { ` + pattern + ` } ;
		CLEAR GRAPH :guard ;
		DROP SILENT GRAPH :guard ;`
}

func guardStopsUpdate(s trial) {
	const isEmpty = `FILTER NOT EXISTS { GRAPH :g { :store :revision [] } }`
	isAt := func(revision string) string { return `GRAPH :g { :store :revision :` + revision + ` }` }
	// A marker that something else left behind must not satisfy the guard.
	s.update(`INSERT DATA { GRAPH :guard { :guard :guard :guard } }`)
	for _, step := range []struct{ pattern, next, want string }{
		{isAt("none"), "wrong", ""},
		{isEmpty, "first", "first"},
		{isEmpty, "wrong", "first"},
		{isAt("first"), "second", "second"},
		{isAt("first"), "wrong", "second"},
		{isAt("second"), "third", "third"},
	} {
		err := s.tryUpdate(fmt.Sprintf(`%s DELETE WHERE { GRAPH :g { :store :revision ?old } } ;
			INSERT DATA { GRAPH :g { :store :revision :%s } }`, guard(step.pattern), step.next))
		stopped := err != nil && strings.Contains(err.Error(), s.namespace+"guard")
		if stopped != (step.next == "wrong") {
			s.Errorf("guarded by %s: got %v", step.pattern, err)
		}
		s.wantValues(`GRAPH :g { :store :revision ?x }`, strings.Fields(step.want)...)
	}
	s.wantValues(`GRAPH :guard { ?x ?p ?o }`)
}

func escapesAreReadOnce(s trial) {
	s.wantValues(`BIND("\u0041\U0001F642" AS ?x)`, "A🙂")
	s.wantValues(`BIND(<urn:x:\u0041> AS ?x)`, "urn:x:A")
	if _, err := s.client.Ask(s.Context(), `\u0041SK {}`); err == nil {
		s.Error("an escape was read in a keyword")
	}
	// A store that unescaped before parsing would let these end their string.
	texts := []string{`\u0022`, `\\u0022`, `\u005C`, `\U00000022 } }`, `C:\users\u`}
	var terms []vocab.Term
	for _, text := range texts {
		terms = append(terms, vocab.Text(text))
		s.wantValues("BIND("+spell(vocab.Text(text))+" AS ?x)", text)
	}
	s.wantKept(terms)
}

func irisAreKept(s trial) {
	var terms []vocab.Term
	for _, iri := range []string{
		"file:///a/b", "file:/a/b", "file:a", "HTTP://Example.COM:80/%7e", "http:a", "http://example.com//a?",
		"http://example.com/e\u0301/🙂", "http://[::1]/", "http://example.com/a?b/../c#/../d",
		"http://example.com/a../.b/.../%2E%2E/", "urn:uuid:x", "urn:x", "a:", "mailto:a@example.com",
	} {
		terms = append(terms, vocab.IRI(iri))
	}
	s.wantKept(terms)

	// Fuseki removes dot segments and Oxigraph keeps them.
	const dotted = "http://example.com/a/../b"
	if got := s.values("BIND(<" + dotted + "> AS ?x)"); len(got) != 1 || got[0] != dotted && got[0] != "http://example.com/b" {
		s.Errorf("%s became %q", dotted, got)
	}
}
