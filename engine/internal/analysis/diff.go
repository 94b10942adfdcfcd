package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// MaxPairs is how many pairs of a subject and a dataset Diff compares.
const MaxPairs = 20_000

// Difference is a request that a change decides otherwise.
type Difference struct {
	Use
	Before, After policy.Decision
	// Steps are those of an ingestion or of a virtual dataset, before and after.
	Steps [2]string
	// Effect is "opens", "closes" or, if it does both or something else differs, "changes".
	Effect string
}

// block is each of some subjects with each of some datasets.
type block struct {
	subjects, datasets []*lookup.Thing
	onMetadata         bool
}

// Diff compares the requests that a change can bear on. It is complete unless there are more than MaxPairs.
func Diff(ctx context.Context, before, after *Survey, change *market.Change) (differences []Difference, complete bool, _ error) {
	old, oldErr := before.blocks(ctx, change, differing(change.Removed, change.Added))
	blocks, err := after.blocks(ctx, change, differing(change.Added, change.Removed))
	if err = cmp.Or(oldErr, err); err != nil {
		return nil, false, err
	}
	blocks = append(blocks, old...)
	type pair struct {
		subject, dataset string
		onMetadata       bool
	}
	seen, c := map[pair]bool{}, newComparison(before, after, change)
	// The blocks take turns, and each goes along its diagonals, so that a part is a fair sample.
	for i := 0; len(blocks) > 0; i++ {
		blocks = slices.DeleteFunc(blocks, func(b block) bool { return i >= len(b.subjects)*len(b.datasets) })
		for _, b := range blocks {
			row := i % len(b.subjects)
			subject, dataset := b.subjects[row], b.datasets[(row+i/len(b.subjects))%len(b.datasets)]
			key := pair{subject.Name, dataset.Name, b.onMetadata}
			if seen[key] {
				continue
			}
			if seen[key] = true; len(seen) > MaxPairs {
				return sorted(differences), false, nil
			}
			found, err := c.pair(ctx, Use{Subject: subject, Dataset: dataset, OnMetadata: b.onMetadata})
			if differences = append(differences, found...); err != nil {
				return nil, false, err
			}
		}
	}
	return sorted(differences), true, nil
}

func sorted(differences []Difference) []Difference {
	slices.SortStableFunc(differences, func(a, b Difference) int {
		return cmp.Or(cmp.Compare(b.Effect, a.Effect), cmp.Compare(a.Dataset.Name, b.Dataset.Name), cmp.Compare(a.Subject.Name, b.Subject.Name))
	})
	return differences
}

// differing returns the rules that say something which none of the others does. A rule that only moved is not among them.
func differing(rules, others []*schema.Rule) []*schema.Rule {
	meaning := func(r *schema.Rule) string {
		return fmt.Sprintf("%q %v %v %v %v %v", []string{string(r.Sign), r.Subject, r.Object, r.Operation, r.Purpose, r.Owner}, r.OnMetadata, r.View, r.Condition, r.Duties, r.Transformation)
	}
	said := map[string]bool{}
	for _, other := range others {
		said[meaning(other)] = true
	}
	return slices.SortedFunc(slices.Values(slices.DeleteFunc(slices.Clone(rules), func(r *schema.Rule) bool { return said[meaning(r)] })), (*schema.Rule).Order)
}

// blocks returns the pairs that some rules reach, and those whose facts the change touches.
func (s *Survey) blocks(ctx context.Context, change *market.Change, rules []*schema.Rule) (blocks []block, _ error) {
	subjects, subjectsErr := s.Under(ctx, schema.Subject, vocab.Any)
	datasets, datasetsErr := s.Under(ctx, schema.Dataset, vocab.Any)
	if err := cmp.Or(subjectsErr, datasetsErr); err != nil {
		return nil, err
	}
	only := func(things []*lookup.Thing, keep func(*lookup.Thing) bool) []*lookup.Thing {
		return slices.DeleteFunc(slices.Clone(things), func(t *lookup.Thing) bool { return !keep(t) })
	}
	outputs := only(datasets, func(t *lookup.Thing) bool { return t.Source != "" })
	if !change.OnlyRules {
		isTouched := func(t *lookup.Thing) bool { return t.IsTouchedBy(change.Touched) || t.Source != "" }
		all, err := s.AllRules(ctx)
		if err != nil {
			return nil, err
		}
		for _, onMetadata := range []bool{false, true} {
			if slices.ContainsFunc(all, func(r *schema.Rule) bool { return r.OnMetadata == onMetadata }) {
				blocks = append(blocks, block{only(subjects, isTouched), datasets, onMetadata}, block{subjects, only(datasets, isTouched), onMetadata})
			}
		}
		for _, rule := range all {
			if touched, err := s.restsOnTouched(ctx, rule, change); err != nil {
				return nil, err
			} else if touched {
				rules = append(rules, rule)
			}
		}
	}
	for _, rule := range rules {
		reached := s.members[schema.Subject][rule.Subject]
		blocks = append(blocks, block{reached, s.members[schema.Dataset][rule.Object], rule.OnMetadata})
		if rule.Transformation != nil {
			blocks = append(blocks, block{subjects, outputs, false})
		} else if rule.Sign == policy.Prohibition {
			blocks = append(blocks, block{reached, outputs, rule.OnMetadata})
		}
	}
	return blocks, nil
}

// restsOnTouched reports whether a change of the vocabulary or the settings can bear on a rule.
func (s *Survey) restsOnTouched(ctx context.Context, rule *schema.Rule, change *market.Change) (bool, error) {
	for leaf := range rule.Condition.Leaves() {
		if leaf.Op.UsesHierarchy() || leaf.Predicate == policy.PredicatePurpose || (leaf.Predicate == policy.PredicateWorkingHours && change.Touched[schema.TouchOf(schema.Market)]) {
			return true, nil
		}
	}
	for kind, iri := range map[schema.Kind]string{schema.Operation: rule.Operation, schema.Purpose: rule.Purpose} {
		terms, err := s.Under(ctx, kind, iri)
		if err != nil || slices.ContainsFunc(terms, func(t *lookup.Thing) bool { return t.IsTouchedBy(change.Touched) }) {
			return true, err
		}
	}
	return false, nil
}
