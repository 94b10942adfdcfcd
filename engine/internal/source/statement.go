// Package source holds what all readers of documents share: decoding, and
// statements that remember where they were written.
package source

import "example.com/tessera/vocab"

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
}
