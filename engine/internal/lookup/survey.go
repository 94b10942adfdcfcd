package lookup

import (
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Survey readies the session for many requests. It is confirmed now, so that a write which touches none of them does not make it start again.
func (s *Session) Survey(ctx context.Context) error {
	err := s.Confirm(ctx)
	s.surveying, s.confirmed = true, err == nil
	return err
}

// All returns every thing of a kind, by name.
func (s *Session) All(ctx context.Context, kind schema.Kind) ([]*Thing, error) {
	names, err := s.Names(ctx, kind)
	if err != nil {
		return nil, err
	}
	return s.some(ctx, kind, names)
}

func (s *Session) some(ctx context.Context, kind schema.Kind, names []Named) ([]*Thing, error) {
	things := make([]*Thing, len(names))
	// An operation or a purpose may share its name.
	textOf := func(i int) string {
		if kind == kind.Parent() {
			return names[i].IRI
		}
		return names[i].Name
	}
	var missing []int
	for i := range names {
		if things[i], _ = recall[*Thing](s, question{string(kind), textOf(i)}); things[i] == nil {
			missing = append(missing, i)
		}
	}
	for places := range slices.Chunk(missing, batch) {
		iris := make([]string, len(places))
		for j, i := range places {
			iris[j] = names[i].IRI
		}
		described, err := s.describe(ctx, kind, iris)
		if err != nil {
			return nil, err
		}
		for j, i := range places {
			// A list that is older than the session may have a thing that has gone, or is called otherwise.
			if things[i] = described[j]; kind == kind.Parent() || things[i].key == kind.Key(textOf(i)) {
				things[i].restsOn = slices.Concat(things[i].restsOn, touches(keysOf(kind, textOf(i))))
				s.remember(question{string(kind), textOf(i)}, things[i], things[i].rows, things[i].restsOn)
			}
		}
	}
	return things, nil
}

// ruled returns the objects that some rule is on.
func (s *Session) ruled(ctx context.Context) (evaluate.Set, error) {
	objects, err := ask(ctx, s, "targets", "", noArgs, func(rows []store.Row) (objects []string, _ error) {
		for _, row := range rows {
			if row["object"].Kind == vocab.IRIKind {
				objects = append(objects, row["object"].Value)
			}
		}
		return objects, nil
	})
	objects = slices.Clone(objects)
	if s.overlay != nil {
		for object := range s.overlay.added {
			objects = append(objects, object)
		}
	}
	return evaluate.SetOf(objects...), err
}

// AllRules returns every rule of the market, in written order.
func (s *Session) AllRules(ctx context.Context) (rules []*schema.Rule, _ error) {
	objects, err := s.ruled(ctx)
	if err == nil {
		err = s.ReadRulesOn(ctx, objects)
	}
	for i := 0; i < len(objects) && err == nil; i++ {
		var on *objectRules
		if on, err = s.rulesOn(ctx, objects[i]); err == nil {
			rules = append(rules, on.all...)
		}
	}
	slices.SortFunc(rules, (*schema.Rule).Order)
	return rules, err
}
