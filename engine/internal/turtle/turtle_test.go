package turtle

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

const (
	testBase = "http://example.org/a/b?q"
	header   = "@prefix : <urn:x:> .\n"
)

func mustParse(t testing.TB, text string) []vocab.Triple {
	t.Helper()
	statements, err := Parse(text, testBase)
	if err != nil {
		t.Fatalf("%v\nin %.2000s", err, text)
	}
	return rdftest.Triples(statements)
}

func TestObjects(t *testing.T) {
	for written, want := range map[string]vocab.Term{
		`<>`:                             vocab.IRI(testBase),
		`<../c#d>`:                       vocab.IRI("http://example.org/c#d"),
		`<http://a/./b>`:                 vocab.IRI("http://a/./b"),
		`<urn:\u00E9\U0001F600>`:         vocab.IRI("urn:é\U0001F600"),
		`:`:                              vocab.IRI("urn:x:"),
		`:0a..b:c`:                       vocab.IRI("urn:x:0a..b:c"),
		`:_%2f\~\.`:                      vocab.IRI("urn:x:_%2f~."),
		":a\u00B7\u0300\u203F-":          vocab.IRI("urn:x:a\u00B7\u0300\u203F-"),
		`()`:                             rdfNil,
		"_:0.a\u00B7\u2040":              vocab.Blank("0.a\u00B7\u2040"),
		"[ # nothing\n]":                 vocab.Blank("_1"),
		`_:_1`:                           vocab.Blank("__1"),
		`""`:                             vocab.Text(""),
		`''''''`:                         vocab.Text(""),
		`'\t\b\n\r\f\"\'\\'`:             vocab.Text("\t\b\n\r\f\"'\\"),
		"'\t\x00#'":                      vocab.Text("\t\x00#"),
		"'''a\r\n'b''c\\''''":            vocab.Text("a\r\n'b''c'"),
		`"""\\"""@de-CH-1996`:            vocab.Tagged(`\`, "de-ch-1996"),
		`"a"@base`:                       vocab.Tagged("a", "base"),
		`"a" ^^ :t`:                      vocab.Typed("a", "urn:x:t"),
		`"a"^^<` + vocab.XSD + `string>`: vocab.Text("a"),
		`+007`:                           vocab.Typed("+007", vocab.XSD+"integer"),
		`-.5`:                            vocab.Typed("-.5", vocab.XSD+"decimal"),
		`1.E-2`:                          vocab.Typed("1.E-2", vocab.XSD+"double"),
		`.1e2`:                           vocab.Typed(".1e2", vocab.XSD+"double"),
		`false`:                          vocab.Typed("false", vocab.XSD+"boolean"),
	} {
		if got := mustParse(t, header+":s :p "+written+"."); len(got) != 1 || got[0].Object != want {
			t.Errorf("%s: got %v, want %v", written, got, want)
		}
	}
}

func TestShortFormsMeanTheirLongForms(t *testing.T) {
	const rdf = "@prefix r: <" + vocab.RDF + "> ."
	for short, long := range map[string]string{
		":s a :c ;; :p 1, 2 ; .":                        ":s r:type :c . :s :p 1 . :s :p 2 .",
		"[ :p [ :q 1 ; ] ] . [] :p _:_1 .":              "_:a :p _:b . _:b :q 1 . _:c :p _:d .",
		"[ :p 1 ] :q 2 .":                               "_:a :p 1 . _:a :q 2 .",
		"((1) [:p 2]) :q () .":                          "_:a r:first _:c ; r:rest _:b ; :q r:nil . _:c r:first 1 ; r:rest r:nil . _:b r:first _:d ; r:rest r:nil . _:d :p 2 .",
		":s :p :o . pReFiX : <urn:y:> :s :p :o .":       ":s :p :o . <urn:y:s> <urn:y:p> <urn:y:o> .",
		"base <c/> @base <d/> . @prefix:<e#>. :s a <>.": "</a/c/d/e#s> a </a/c/d/> .",
		"PREFIX a: <urn:x:> PREFIX base: <urn:x:> PREFIX true.x: <urn:x:> base:s a:p true.x:o .": ":s :p :o .",
	} {
		t.Run(short, func(t *testing.T) {
			rdftest.SameGraph(t, mustParse(t, header+short), mustParse(t, header+rdf+long))
		})
	}
}

func TestStatementsHaveThePlaceOfTheirObject(t *testing.T) {
	statements, err := Parse("\uFEFF<é> <p> 1,\r\n [ <q> '''a\nb''', 2 ] ;\r<r> ( 3 4 ) .", testBase)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range statements {
		got = append(got, fmt.Sprintf("%d:%d %s", s.Line, s.Column, strings.TrimPrefix(s.Object.Value, vocab.RDF)))
	}
	want := []string{"1:9 1", "2:2 _1", "2:8 a\nb", "3:7 2", "4:5 _2", "4:7 3", "4:9 _3", "4:9 4", "4:11 nil"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNTriplesNeedsNoSpaces(t *testing.T) {
	statements, err := ParseNTriples("_:s<urn:p>_:o.#c\r<urn:s><urn:p>\"a\"@en.\n\n_:1<urn:p>\"\\f\"^^<urn:t>.")
	if err != nil {
		t.Fatal(err)
	}
	want := mustParse(t, `_:s <urn:p> _:o . <urn:s> <urn:p> "a"@en . [] <urn:p> "\u000C"^^<urn:t> .`)
	rdftest.SameGraph(t, rdftest.Triples(statements), want)
}

func TestNestingLimit(t *testing.T) {
	nested := func(open, closing string, depth int) string {
		return header + ":s :p " + strings.Repeat(open, depth) + "1" + strings.Repeat(closing, depth) + " ."
	}
	for closing, open := range map[string]string{"]": "[ :p ", ")": "("} {
		mustParse(t, nested(open, closing, source.MaxNesting))
		for _, depth := range []int{source.MaxNesting + 1, 100_000} {
			_, err := Parse(nested(open, closing, depth), "")
			rdftest.WantLimit(t, err, "nest more than 64")
		}
	}
}

func TestExpansionLimit(t *testing.T) {
	long := "<http://example.org/" + strings.Repeat("a", 1<<20) + "/>"
	for name, text := range map[string]string{
		"prefix":  "PREFIX : " + long + strings.Repeat(":s :p :o .", 100),
		"base":    "BASE " + long + strings.Repeat("BASE <a/>", 200),
		"subject": long + " a 1" + strings.Repeat(",1", 200) + " .",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse(text, "")
			rdftest.WantLimit(t, err, "64 MiB plus 32 times")
		})
	}
}

func BenchmarkParse(b *testing.B) {
	const subjects, triplesEach = 50_000, 5
	var document strings.Builder
	document.WriteString("@prefix ex: <http://example.org/> . @prefix odrl: <" + vocab.ODRL + "> .")
	for i := range subjects {
		fmt.Fprintf(&document, ` ex:rule%d a odrl:Permission ; odrl:target <http://example.org/data/%d> ;`+
			` ex:label "Rule %d"@en ; odrl:constraint [ odrl:rightOperand %d ] .`, i, i, i, i)
	}
	b.SetBytes(int64(document.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if statements, err := Parse(document.String(), ""); len(statements) != subjects*triplesEach {
			b.Fatal(len(statements), err)
		}
	}
	b.ReportMetric(float64(b.N*subjects*triplesEach)/b.Elapsed().Seconds(), "triples/s")
}
