// Package source holds what all readers of documents share: decoding, and
// statements that remember where they were written.
package source

import (
	"net/url"

	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/vocab"
)

// Codes of the problems that readers report.
const (
	// CodeSyntax marks input that cannot be read.
	CodeSyntax = "syntax"
	// CodeLimit marks input that is past a stated limit.
	CodeLimit = "limit"
)

// MaxNesting is how deep brackets, elements or conditions may nest.
const MaxNesting = 64

// MaxProblems is how many problems are listed for one write.
const MaxProblems = 200

// Statement is a triple and the place of its object in the document.
type Statement struct {
	vocab.Triple
	Line, Column int
	// JSON is set if the statement comes from JSON-LD.
	JSON *JSON
}

// JSON is what JSON-LD says of a statement beyond its triple. It keeps what
// plain processing would drop, for the reader of policies to judge: the
// predicate is unbound for a key that means nothing, and the object for a
// null or an empty array.
type JSON struct {
	// Key is the member of the subject's object, and Value that member or an item of it.
	Key, Value *jsontree.Node
	// Guessed says that the key has a meaning only through @vocab.
	Guessed bool
	// Word is the object as written, if that was a bare word where an IRI is expected.
	Word string
	// IRI is what a string would mean as an IRI, if it is a term or starts with a prefix.
	IRI string
}

// Position returns the statement's place in a document.
func (s *Statement) Position(document string) policy.Position {
	at := policy.Position{Document: document, Line: s.Line, Column: s.Column}
	if s.JSON != nil {
		at.Path = s.JSON.Value.Position().Path
	}
	return at
}

// Base starts the base IRI of a document that states none, and the IRI of a bare word.
const Base = "tessera://market/"

// IRIOf returns the IRI for a document's name, or for a bare word.
func IRIOf(name string) string { return Base + (&url.URL{Path: "/" + name}).EscapedPath()[1:] }
