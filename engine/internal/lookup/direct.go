package lookup

import (
	"context"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// isDirect reports whether no answer will serve another request. Two queries that are cut to this one are then quicker than many broad ones.
func (s *Session) isDirect() bool { return s.cache == nil && s.trail == nil && !s.surveying }

// findTogether reads the four things that a request names. Whatever it does not find by one plain name is left to Find.
func (s *Session) findTogether(ctx context.Context, request *Request) error {
	names := map[schema.Kind]string{schema.Subject: request.Subject, schema.Dataset: request.Object, schema.Operation: request.Operation, schema.Purpose: request.Purpose}
	args := queries.Args{}
	for kind, name := range names {
		args[string(kind)] = vocab.Text(kind.Key(name))
	}
	rows, err := s.run(ctx, "request", args)
	if err != nil {
		return err
	}
	for kind, name := range names {
		nodes := byNode(rows, string(kind))
		if delete(nodes, ""); len(nodes) == 1 && !vocab.HasScheme(name) {
			iri := slices.Collect(maps.Keys(nodes))[0]
			s.remember(question{string(kind), name}, readThing(kind, iri, nodes[iri]), 0, nil)
		}
	}
	return nil
}

// maxPairs bounds the probes of rulesDirectly.
const maxPairs = 400

// rulesDirectly probes for the rules of each pair of an object and a group.
func (s *Session) rulesDirectly(ctx context.Context, subjects, objects evaluate.Set) (rules []*policy.Rule, _ error) {
	var pairs []vocab.Term
	for _, object := range objects {
		for _, subject := range subjects {
			pairs = append(pairs, vocab.Text(schema.PairOf(object, subject)))
		}
	}
	rows, err := s.run(ctx, "rules_between", queries.Args{"pairs": pairs})
	if err != nil {
		return nil, err
	}
	stored, err := readRules(rows)
	for _, rule := range stored {
		if rule.Transformation == nil {
			rules = append(rules, &rule.Rule)
		}
	}
	return rules, err
}
