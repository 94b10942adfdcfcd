package turtle

import (
	"testing"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
)

func TestW3CTurtle(t *testing.T) {
	rdftest.RunSuite(t, "ttl", Parse, ParseNTriples)
}

func TestW3CNTriples(t *testing.T) {
	read := func(text, _ string) ([]source.Statement, error) { return ParseNTriples(text) }
	rdftest.RunSuite(t, "nt", read, ParseNTriples)
}

func TestPublishedVocabulariesSurviveWriting(t *testing.T) {
	for _, path := range []string{"dpv/purposes.ttl", "dpv/purposes-owl.ttl", "w3c-odrl/ODRL22.ttl"} {
		triples := mustParse(t, string(rdftest.ReadCorpus(t, path)))
		if len(triples) < 1000 {
			t.Errorf("%s has only %d triples", path, len(triples))
		}
		rdftest.SameGraph(t, mustParse(t, mustWrite(t, triples)), triples)
	}
}
