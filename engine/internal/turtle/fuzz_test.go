package turtle

import (
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/rdftest"
)

// Comparing graphs of many like blank nodes would slow the fuzzer down.
const mostTriplesCompared = 60

func FuzzParse(f *testing.F) {
	f.Add(header + `BASE <c/> :s a <d>, [ :p ( 1 2.0 3e4 true _:b ) ] ; :q\. """a\n"""@en, 'b'^^:t . _:b :p _:b .`)
	for text := range faults {
		f.Add(header + text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		statements, err := Parse(text, testBase)
		if err != nil {
			rdftest.Problems(t, err)
			return
		}
		triples := rdftest.Triples(statements)
		var written strings.Builder
		if err := Write(&written, triples, testPrefixes); err != nil {
			if !strings.Contains(err.Error(), "not a valid IRI") {
				t.Fatal(err)
			}
		} else if again := mustParse(t, written.String()); len(triples) <= mostTriplesCompared {
			rdftest.SameGraph(t, again, triples)
		}
	})
}

func FuzzNTriplesIsTurtle(f *testing.F) {
	f.Add("<urn:s> <urn:p> \"a\\u00E9\"@en . # note\r\n_:a <urn:p> \"1\"^^<urn:t> .\n_:a <urn:p> _:b.")
	f.Fuzz(func(t *testing.T, text string) {
		statements, err := ParseNTriples(text)
		if err != nil {
			rdftest.Problems(t, err)
			return
		}
		if asTurtle, err := Parse(text, ""); err != nil || !slices.Equal(statements, asTurtle) {
			t.Errorf("N-Triples gave %v, Turtle gave %v, %v", statements, asTurtle, err)
		}
	})
}
