// Package rdftest helps to test readers and writers of RDF.
package rdftest

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/corpus"
	"example.com/tessera/vocab"
)

// Reader reads a document against a base IRI.
type Reader func(text, base string) ([]source.Statement, error)

// ReadCorpus returns a file of the corpus, or skips the test if there is no corpus.
func ReadCorpus(t testing.TB, parts ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(corpus.Path(t, parts...))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

type suiteCase struct {
	Name, Format, Base, Input string
	Valid                     bool
	NTriples                  *string
}

// RunSuite runs the corpus's W3C cases of a format: "ttl", "nt" or "rdf".
// Expected graphs are read with readNTriples.
func RunSuite(t *testing.T, format string, read Reader, readNTriples func(string) ([]source.Statement, error)) {
	t.Helper()
	count := 0
	for cases := json.NewDecoder(bytes.NewReader(ReadCorpus(t, "rdf-syntax", "cases.jsonl"))); cases.More(); {
		var c suiteCase
		if err := cases.Decode(&c); err != nil {
			t.Fatal(err)
		}
		if c.Format != format {
			continue
		}
		count++
		t.Run(c.Name, func(t *testing.T) {
			got, err := read(c.Input, c.Base)
			switch {
			case !c.Valid:
				Problems(t, err)
			case err != nil:
				t.Fatal(err)
			case c.NTriples != nil:
				want, err := readNTriples(*c.NTriples)
				if err != nil {
					t.Fatal(err)
				}
				SameGraph(t, Triples(got), Triples(want))
			}
		})
	}
	if count == 0 {
		t.Errorf("the corpus has no cases of the format %q", format)
	}
}

// Triples drops the positions of statements.
func Triples(statements []source.Statement) []vocab.Triple {
	triples := make([]vocab.Triple, len(statements))
	for i, statement := range statements {
		triples[i] = statement.Triple
	}
	return triples
}

// Problems returns the list in err, and fails the test unless it is well-formed.
func Problems(t testing.TB, err error) []policy.Problem {
	t.Helper()
	var problems policy.Problems
	if !errors.As(err, &problems) || len(problems) == 0 || len(problems) > source.MaxProblems {
		t.Fatalf("got the error %v, want 1 to %d problems", err, source.MaxProblems)
	}
	for _, p := range problems {
		if p.Line < 1 || p.Column < 1 || p.Message == "" || p.Code != source.CodeSyntax && p.Code != source.CodeLimit {
			t.Fatalf("incomplete problem: %#v", p)
		}
	}
	return problems
}

// WantProblems fails the test unless err lists as many problems as there are
// wants, and each holds its want in its "line:column: message".
func WantProblems(t testing.TB, err error, wants ...string) {
	t.Helper()
	problems := Problems(t, err)
	if len(problems) != len(wants) {
		t.Fatalf("got these problems:\n%v\nwant %q", err, wants)
	}
	for i, want := range wants {
		if !strings.Contains(problems[i].String(), want) {
			t.Errorf("got  %s\nwant %s", problems[i], want)
		}
	}
}

// WantLimit fails the test unless err is one problem of a limit, holding want.
func WantLimit(t testing.TB, err error, want string) {
	t.Helper()
	WantProblems(t, err, want)
	if code := Problems(t, err)[0].Code; code != source.CodeLimit {
		t.Errorf("got the code %q, want %q", code, source.CodeLimit)
	}
}
