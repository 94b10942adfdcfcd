package lookup

import (
	"context"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// Thing is a subject or a dataset.
type Thing struct {
	IRI, Name string
	// Owner and Attributes are those of a dataset.
	Owner      string
	Attributes []policy.Attribute
	// Source is the IRI of the dataset that it is an output of.
	Source string
}

// Find returns the subject or the dataset that has a name or an IRI, or nil.
func (s *Session) Find(ctx context.Context, kind schema.Kind, name string) (*Thing, error) {
	t, err := s.find(ctx, kind, name)
	if t == nil {
		return nil, err
	}
	return t.thing(), nil
}

func (t *term) thing() *Thing {
	return &Thing{IRI: t.iri, Name: t.name(), Owner: t.owner, Attributes: t.attributes, Source: t.source()}
}
