package jsonld

import (
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"testing"

	"github.com/piprate/json-gold/ld"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/corpus"
	"example.com/tessera/vocab"
)

func options(given Contexts) *ld.JsonLdOptions {
	options := ld.NewJsonLdOptions("")
	options.DocumentLoader, options.Format = &loader{given: given, used: Contexts{}}, "application/n-quads"
	return options
}

// standard reads a document with the standard algorithm.
func standard(t *testing.T, text string) []vocab.Triple {
	var document any
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	quads, err := ld.NewJsonLdProcessor().ToRDF(document, options(nil))
	if err != nil {
		t.Fatal(err)
	}
	statements, err := turtle.ParseNTriples(quads.(string))
	if err != nil {
		t.Fatal(err)
	}
	return rdftest.Triples(statements)
}

func read(t *testing.T, text string) []vocab.Triple {
	statements, _, err := Parse(text, "http://base.org/doc", nil)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return rdftest.Triples(statements)
}

var documents = []string{
	`{"@context": {"@base": "http://b.org/d/", "@vocab": "urn:v:", "@language": "en"}, "@id": "../x", "@type": ["T", "U"], "a": ["x", 1, true, {"@value": "y"}], "b": {"c": {"@id": "_:k"}}, "d": {"@id": "_:k"}}`,
	`{"@context": {"l": {"@id": "urn:l", "@container": "@list", "@type": "@id"}}, "@id": "urn:s", "l": ["urn:a", "urn:b"], "urn:m": {"@list": []}, "urn:n": {"@set": [1, [2]]}}`,
	`{"@context": {"r": {"@reverse": "urn:p"}, "n": "@nest"}, "@id": "urn:s", "r": {"@id": "urn:a"}, "@reverse": {"urn:q": {"@id": "urn:b"}}, "n": {"urn:z": 1}}`,
	`{"@context": {"l": {"@id": "urn:l", "@container": "@language"}, "i": {"@id": "urn:i", "@container": "@index"}, "d": {"@id": "urn:d", "@type": "urn:T"}}, "l": {"de": ["a", "b"]}, "i": {"k": {"d": "x"}}}`,
	`{"@context": {"@version": 1.1, "a": "urn:outer", "T": {"@id": "urn:T", "@context": {"a": "urn:typed"}}, "p": {"@id": "urn:p", "@context": {"a": "urn:scoped"}}},
		"@type": "T", "a": {"a": 1}, "p": {"a": {"a": 2}}, "@included": [{"@id": "urn:i", "urn:j": 3}]}`,
	`{"@context": "https://w3id.org/dspace/2025/1/context.jsonld", "@graph": [{"@type": "Dataset", "hasPolicy": [{"permission": [{"action": "use"}]}]}]}`,
}

func TestTheWalkAgreesWithTheStandardAlgorithm(t *testing.T) {
	for _, text := range documents {
		if got, want := read(t, text), standard(t, text); len(want) == 0 || !rdftest.Isomorphic(got, want) {
			t.Errorf("%s\n got %v\nwant %v", text, got, want)
		}
	}
}

func TestTheStandardAlgorithmReadsWhatIsWritten(t *testing.T) {
	statements, err := turtle.Parse(`@prefix o: <http://www.w3.org/ns/odrl/2/> . @prefix t: <urn:tessera:> .
		<urn:p> a o:Set ; o:uid <urn:q> ; o:permission [ o:assignee "Anna", <urn:b>, _:twice ; o:action o:read, "peek", [ o:x _:twice ] ; t:purpose "P" ; o:purpose o:purpose ;
			o:constraint [ o:andSequence ( [ o:rightOperand 1, "é \"\n"@fr, "x"^^t:text, () ] ) ] ] ; o:inheritFrom <urn:r> .
		<urn:r> o:inheritFrom <urn:p> . _:a <urn:next> _:b . _:b <urn:next> _:a .`, "")
	if err != nil {
		t.Fatal(err)
	}
	want := rdftest.Triples(statements)
	written, err := Write(want)
	if err != nil || !rdftest.Isomorphic(standard(t, string(written)), want) || !rdftest.Isomorphic(read(t, string(written)), want) {
		t.Errorf("%s\n%v", written, err)
	}
}

func TestDPVGivesTheTriplesOfItsTurtle(t *testing.T) {
	var texts [2]string
	for i, name := range []string{"purposes.jsonld", "purposes.ttl"} {
		content, err := os.ReadFile(corpus.Path(t, "dpv", name))
		if texts[i] = string(content); err != nil {
			t.Fatal(err)
		}
	}
	statements, err := turtle.Parse(texts[1], "")
	if err != nil || !rdftest.Isomorphic(read(t, texts[0]), rdftest.Triples(statements)) {
		t.Errorf("they differ (%v)", err)
	}
}

func TestBuiltInContextsMapTermsAsThePublishedOnesDo(t *testing.T) {
	for address, path := range map[string]string{
		"http://www.w3.org/ns/odrl.jsonld":                      "w3c-odrl/odrl.jsonld",
		"http://localhost:8000/ns/mosaicrown/namespace.jsonld":  "mosaicrown/namespace.jsonld",
		"https://w3id.org/catenax/2025/9/policy/odrl.jsonld":    "data-spaces/contexts/catenax-odrl.jsonld",
		"https://w3id.org/catenax/2025/9/policy/context.jsonld": "data-spaces/contexts/catenax-context.jsonld",
		"https://w3id.org/dspace/2025/1/odrl-profile.jsonld":    "data-spaces/contexts/dsp-odrl.jsonld",
	} {
		content, err := os.ReadFile(corpus.Path(t, path))
		ours, oursErr := ld.NewContext(nil, options(nil)).Parse(address)
		published, publishedErr := ld.NewContext(nil, options(Contexts{address: content})).Parse(address)
		if err = errors.Join(err, oursErr, publishedErr); err != nil {
			t.Fatal(err)
		}
		for term, want := range published.TermDefinitions {
			got := ours.TermDefinitions[term]
			isMistake := term == "industry" || (term == "odrl" && want.ID != vocab.ODRL)
			if !isMistake && (got == nil || got.ID != want.ID || got.Type != want.Type || !reflect.DeepEqual(got.Container, want.Container)) {
				t.Errorf("%s in %s is %+v, not %+v", term, address, got, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range documents {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var problems policy.Problems
		if _, _, err := Parse(text, "urn:base", nil); err != nil && !errors.As(err, &problems) {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
