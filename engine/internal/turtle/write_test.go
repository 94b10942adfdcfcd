package turtle

import (
	"flag"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

var testPrefixes = map[string]string{
	"": "urn:x:", "deep": "urn:x:deep:", "xsd": vocab.XSD, "odrl": vocab.ODRL, "not a prefix": "urn:y:",
}

func mustWrite(t testing.TB, triples []vocab.Triple) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, triples, testPrefixes); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestWriteKeepsAReadableDocumentAsItIs(t *testing.T) {
	const text = `@prefix : <urn:x:> .
@prefix deep: <urn:x:deep:> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

:z a :Set, deep:Set ;
    :rule [
        :on ( 1 2.5 true [ :is "it's \"a\"\n\u202E"@en ] () ) ;
        :by _:b1
    ] ;
    :see <urn:x:a/b>, <urn:y:c>, [], "1.0"^^xsd:integer .

[] :knows _:b1 .

_:b2 :next [ :next _:b2 ] .
`
	triples := mustParse(t, text)
	if got := mustWrite(t, append(triples, triples...)); got != text {
		t.Errorf("got\n%s", got)
	}
}

func TestWriteRefusesWhatIsNotRDF(t *testing.T) {
	iri := vocab.IRI("urn:a")
	for want, terms := range map[string][3]vocab.Term{
		"space":        {iri, iri, vocab.IRI("urn:a b")},
		"scheme":       {iri, iri, vocab.Typed("1", "integer")},
		"subject":      {vocab.Text("a"), iri, iri},
		"not an IRI":   {iri, vocab.Blank("a"), iri},
		"no object":    {iri, iri, {}},
		"UTF-8":        {iri, iri, vocab.Text("\xFF")},
		"language tag": {iri, iri, vocab.Tagged("a", "en . ")},
	} {
		var text strings.Builder
		err := Write(&text, []vocab.Triple{{Subject: terms[0], Predicate: terms[1], Object: terms[2]}}, nil)
		if err == nil || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v after writing %q, want an error with %q", err, text.String(), want)
		}
	}
}

func TestWriteStaysWithinTheNestingLimit(t *testing.T) {
	for _, length := range []int{source.MaxNesting, source.MaxNesting + 1, 3 * source.MaxNesting} {
		var chain []vocab.Triple
		subject := vocab.IRI("urn:x:s")
		for i := range length {
			next := vocab.Blank(strconv.Itoa(i))
			chain = append(chain,
				vocab.Triple{Subject: subject, Predicate: rdfType, Object: next},
				vocab.Triple{Subject: next, Predicate: rdfRest, Object: rdfNil})
			subject = next
		}
		rdftest.SameGraph(t, mustParse(t, mustWrite(t, chain)), chain)
	}
}

func drawGraph(t *rapid.T) []vocab.Triple {
	iris := rapid.Map(rapid.StringMatching(`urn:[xy]:(deep:)?([ab0é·_.:/~-]|%2F){0,3}`), vocab.IRI)
	blanks := rapid.Map(rapid.StringMatching(`[a-h ]`), vocab.Blank)
	literals := rapid.Custom(func(t *rapid.T) vocab.Term {
		text := rapid.OneOf(rapid.String(), rapid.StringMatching(`true|[-+01.e]{0,4}`)).Draw(t, "text")
		kind := rapid.SampledFrom([]string{"string", "integer", "decimal", "double", "boolean", ""}).Draw(t, "type")
		if kind == "" {
			return vocab.Tagged(text, "en-GB")
		}
		return vocab.Typed(text, vocab.XSD+kind)
	})
	subjects := rapid.OneOf(blanks, iris)
	predicates := rapid.OneOf(iris, rapid.SampledFrom([]vocab.Term{rdfType, rdfFirst, rdfRest}))
	objects := rapid.OneOf(blanks, iris, literals, rapid.Just(rdfNil))

	var triples []vocab.Triple
	add := func(s, p, o vocab.Term) { triples = append(triples, vocab.Triple{Subject: s, Predicate: p, Object: o}) }
	for range rapid.IntRange(0, 10).Draw(t, "statements") {
		object := objects.Draw(t, "object")
		// Cells share labels with other nodes, so that some lists are broken.
		for _, cell := range rapid.SliceOfN(blanks, 0, 2).Draw(t, "cells") {
			add(cell, rdfFirst, objects.Draw(t, "item"))
			add(cell, rdfRest, object)
			object = cell
		}
		add(subjects.Draw(t, "subject"), predicates.Draw(t, "predicate"), object)
	}
	return triples
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		triples := drawGraph(t)
		var text strings.Builder
		if err := Write(&text, triples, testPrefixes); err != nil {
			t.Fatal(err)
		}
		statements, err := Parse(text.String(), "")
		if err != nil || !rdftest.Isomorphic(rdftest.Triples(statements), triples) {
			t.Fatalf("%v was written as\n%s\nand read as %v, %v", triples, &text, statements, err)
		}
	})
}
