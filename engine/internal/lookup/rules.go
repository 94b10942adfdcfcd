package lookup

import (
	"context"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
)

func readRules(rows []store.Row) (rules []*schema.Rule, _ error) {
	for _, row := range rows {
		rule, err := schema.ReadRule(row["packed"].Value)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", store.ErrUnavailable, err)
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

// rowsPerRule is what a rule counts for in the cache.
const rowsPerRule = 8

// ReadRulesOn fetches the rules on many objects with few queries.
func (s *Session) ReadRulesOn(ctx context.Context, objects []string) error {
	missing := slices.DeleteFunc(slices.Clone(objects), func(object string) bool {
		_, found := recall[*objectRules](s, question{"rules_on", object})
		return found
	})
	for some := range slices.Chunk(missing, batch) {
		if _, err := s.fetchRules(ctx, some); err != nil {
			return err
		}
	}
	return nil
}

// fetchRules returns the rules on the last of the objects.
func (s *Session) fetchRules(ctx context.Context, objects []string) (on *objectRules, _ error) {
	rows, err := s.run(ctx, "rules_on", queries.Args{"objects": irisOf(objects)})
	if err != nil {
		return nil, err
	}
	rules, err := readRules(rows)
	if err != nil {
		return nil, err
	}
	byObject := map[string][]*schema.Rule{}
	for _, rule := range rules {
		byObject[rule.Object] = append(byObject[rule.Object], rule)
	}
	for _, object := range objects {
		on = newObjectRules(byObject[object])
		s.remember(question{"rules_on", object}, on, len(on.all)*rowsPerRule, []schema.Touch{schema.TouchOf(schema.TouchesRules, object)})
	}
	return on, nil
}

func (s *Session) rulesOn(ctx context.Context, object string) (on *objectRules, err error) {
	on, found := recall[*objectRules](s, question{"rules_on", object})
	if !found {
		on, err = s.fetchRules(ctx, []string{object})
	}
	if err == nil && s.overlay != nil {
		on = s.overlay.on(object, on)
	}
	return on, err
}

// eachRule calls use with each access rule that is on one of the objects, and whose subject has one of the hashes.
func (s *Session) eachRule(ctx context.Context, subjects hashes, objects []string, use func(*indexedRule)) error {
	// Reading ahead saves a dataset deep in its hierarchy a query for each level.
	const usualDepth = 16
	if len(objects) > usualDepth {
		if err := s.ReadRulesOn(ctx, objects); err != nil {
			return err
		}
	}
	for _, object := range objects {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return err
		}
		on.forSubjects(subjects, use)
	}
	return nil
}

// RulesBetween returns the access rules that name one of the subjects and one of the objects.
func (s *Session) RulesBetween(ctx context.Context, subjects, objects evaluate.Set) ([]*policy.Rule, error) {
	rules := make([]*policy.Rule, 0, 32)
	err := s.eachRule(ctx, hashesOf(subjects), objects, func(r *indexedRule) {
		if subjects.Has(r.rule.Subject) {
			rules = append(rules, r.rule)
		}
	})
	if err != nil {
		return nil, err
	}
	return rules, nil
}

type pairRules struct {
	subject, dataset *Thing
	rules            []*policy.Rule
}

// RulesAround returns the access rules for a subject that are on a dataset, on its sources, or above either. It must not be changed.
func (s *Session) RulesAround(ctx context.Context, subject, dataset *Thing) (rules []*policy.Rule, err error) {
	if s.lastPair.subject == subject && s.lastPair.dataset == dataset {
		return s.lastPair.rules, nil
	}
	objects := dataset.Above
	for from, depth := dataset, 0; from != nil && from.Source != "" && depth <= 2*schema.MaxLineage; depth++ {
		if from, err = s.Find(ctx, schema.Dataset, from.Source); from != nil {
			objects = evaluate.SetOf(slices.Concat(objects, from.Above)...)
		}
	}
	read := s.RulesBetween
	if s.isDirect() && len(objects)*len(subject.Above) <= maxPairs {
		read = s.rulesDirectly
	}
	if err == nil {
		rules, err = read(ctx, subject.Above, objects)
	}
	if err == nil && s.trail == nil {
		s.lastPair = pairRules{subject, dataset, rules}
	}
	return rules, err
}

// rulesFor returns the access rules whose four parts may match a request's.
func (s *Session) rulesFor(ctx context.Context, t *terms) (rules []*policy.Rule, _ error) {
	if s.isDirect() || s.surveying {
		all, err := s.RulesAround(ctx, t.subject, t.dataset)
		for _, rule := range all {
			if t.purpose.Meets(rule.Purpose) && t.operation.Meets(rule.Operation) {
				rules = append(rules, rule)
			}
		}
		return rules, err
	}
	rules = make([]*policy.Rule, 0, 16)
	err := s.eachRule(ctx, t.subject.above, t.objects, func(r *indexedRule) {
		if t.purpose.mayMeet(r.purpose, r.permits) && t.operation.mayMeet(r.operation, r.permits) {
			rules = append(rules, r.rule)
		}
	})
	if err != nil {
		return nil, err
	}
	return rules, nil
}
