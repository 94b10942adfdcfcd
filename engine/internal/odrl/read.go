package odrl

import (
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

var policyProperties = []string{"permission", "prohibition", "obligation", "inheritFrom", "target", "assignee", "action"}

// Read returns the triples of a document. It refuses a policy among them, which would otherwise be stored and not enforced.
func Read(document string, statements []source.Statement) (*draft.Document, error) {
	for _, s := range statements {
		if name := vocab.LocalName(s.Predicate.Value); s.Predicate.Value == vocab.ODRL+name && slices.Contains(policyProperties, name) {
			return nil, policy.Problems{{Position: policy.Position{Document: document, Line: s.Line, Column: s.Column},
				Code: "unsupported", Message: "ODRL policies are not read yet; write the rules in the notation"}}
		}
	}
	return &draft.Document{Statements: statements}, nil
}
