package rdfxml

import (
	"testing"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
)

func TestW3CRDFXML(t *testing.T) {
	read := func(text, base string) ([]source.Statement, error) { return Parse([]byte(text), base) }
	rdftest.RunSuite(t, "rdf", read, turtle.ParseNTriples)
}

func TestPublishedVocabulariesAgreeWithTheirTurtle(t *testing.T) {
	for _, path := range []string{"dpv/purposes", "w3c-odrl/ODRL22"} {
		t.Run(path, func(t *testing.T) {
			wantGraph(t, string(rdftest.ReadCorpus(t, path+".rdf")), string(rdftest.ReadCorpus(t, path+".ttl")))
		})
	}
}
