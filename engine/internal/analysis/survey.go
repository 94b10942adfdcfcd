// Package analysis answers questions about the policies. It only picks the
// requests that are worth asking; every answer is a decision of the engine's.
package analysis

import (
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Survey asks many requests of one state of the market.
type Survey struct {
	*lookup.Session
	// Ask decides a request, in the context that the whole survey has.
	Ask func(context.Context, *lookup.Session, lookup.Request) (policy.Decision, error)
	// Owner, if set, confines the survey to that owner's datasets and rules.
	Owner string

	members  map[schema.Kind]map[string][]*lookup.Thing
	children map[string][]*lookup.Thing
}

// Under returns the things of a kind at or under an IRI, by name. Subjects include the anonymous one.
func (s *Survey) Under(ctx context.Context, kind schema.Kind, iri string) ([]*lookup.Thing, error) {
	if s.members[kind] == nil {
		all, err := s.Everything(ctx, kind)
		if err != nil {
			return nil, err
		}
		if s.members == nil {
			s.members = map[schema.Kind]map[string][]*lookup.Thing{}
		}
		s.members[kind] = map[string][]*lookup.Thing{}
		for _, thing := range all {
			for _, above := range thing.Above {
				s.members[kind][above] = append(s.members[kind][above], thing)
			}
		}
	}
	return s.members[kind][iri], nil
}

// Everything returns the things of a kind that the survey may see, by name.
func (s *Survey) Everything(ctx context.Context, kind schema.Kind) ([]*lookup.Thing, error) {
	all, err := s.All(ctx, kind)
	switch {
	case err != nil:
	case kind == schema.Subject:
		anonymous, _ := s.Find(ctx, kind, vocab.Anonymous) // it needs no query
		all = append(all, anonymous)
	case kind == schema.Dataset:
		var objects []string
		all = slices.DeleteFunc(all, func(dataset *lookup.Thing) bool { return s.Owner != "" && dataset.Owner != s.Owner })
		for _, dataset := range all {
			objects = append(objects, dataset.Above...)
		}
		err = s.ReadRulesOn(ctx, evaluate.SetOf(objects...))
	}
	return all, err
}

// childrenOf returns the broadest operations or purposes that are narrower than one.
func (s *Survey) childrenOf(ctx context.Context, kind schema.Kind, parent *lookup.Thing) ([]*lookup.Thing, error) {
	key := string(kind) + parent.IRI
	if children, known := s.children[key]; known {
		return children, nil
	}
	under, err := s.Under(ctx, kind, parent.IRI)
	narrower := map[string]*lookup.Thing{}
	for _, thing := range under {
		if !parent.Above.Has(thing.IRI) {
			narrower[thing.IRI] = thing
		}
	}
	children := broadestOf(under, narrower)
	if s.children == nil {
		s.children = map[string][]*lookup.Thing{}
	}
	s.children[key] = children
	return children, err
}

// broadestOf returns the things that are in a set, and strictly under no other of it.
func broadestOf(things []*lookup.Thing, set map[string]*lookup.Thing) []*lookup.Thing {
	return slices.DeleteFunc(slices.Clone(things), func(thing *lookup.Thing) bool {
		return set[thing.IRI] == nil || slices.ContainsFunc(thing.Above, func(iri string) bool { return set[iri] != nil && !set[iri].Above.Has(thing.IRI) })
	})
}
