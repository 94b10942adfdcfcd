package lookup

import (
	"context"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// Token returns the token that has a hash, or nil.
func (s *Session) Token(ctx context.Context, hash string) (*ledger.Token, error) {
	tokens, err := ask(ctx, s, "token", hash, func() queries.Args { return queries.Args{"hash": vocab.Text(hash)} }, ledger.ReadTokens)
	if len(tokens) != 1 {
		return nil, err
	}
	return &tokens[0], nil
}

// Thing is a subject or a dataset.
type Thing struct {
	IRI, Name string
	// Owner and Attributes are those of a dataset.
	Owner      string
	Attributes []policy.Attribute
}

// Find returns the subject or the dataset that has a name or an IRI, or nil.
func (s *Session) Find(ctx context.Context, kind schema.Kind, name string) (*Thing, error) {
	t, err := s.find(ctx, kind, name)
	if t == nil {
		return nil, err
	}
	return &Thing{IRI: t.iri, Name: t.name(), Owner: t.owner, Attributes: t.attributes}, nil
}
