package analysis

import (
	"cmp"
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// comparison asks the states before and after a change the same requests.
type comparison struct {
	sides [2]side
	// hoursDiffer says that WORKINGHOURS() means something else after the change.
	hoursDiffer bool
	// protections remembers the answers of protectionOf, by the dataset's name.
	protections map[string]protection
}

// side is one of the two states, held against the other.
type side struct {
	own, other *Survey
	isAfter    bool
	// strays remembers the answers of withStrays. It is nil where the hierarchies are the same.
	strays map[string][]*lookup.Thing
}

func newComparison(before, after *Survey, change *market.Change) comparison {
	c := comparison{[2]side{{own: before, other: after}, {own: after, other: before, isAfter: true}}, changesHours(change), map[string]protection{}}
	if !change.OnlyRules {
		c.sides[0].strays, c.sides[1].strays = map[string][]*lookup.Thing{}, map[string][]*lookup.Thing{}
	}
	return c
}

func changesHours(change *market.Change) bool {
	delta := change.Graphs[schema.ForDecisions]
	return slices.ContainsFunc(slices.Concat(delta.Delete, delta.Insert), func(t vocab.Triple) bool {
		return t.Predicate.Value == schema.WorkingHours || t.Predicate.Value == schema.TimeZone
	})
}

// pair asks each state the broadest requests that either allows.
func (c comparison) pair(ctx context.Context, pair Use) (differences []Difference, _ error) {
	protection, err := c.protectionOf(ctx, pair)
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, s := range c.sides {
		uses, err := s.uses(ctx, pair)
		if err != nil {
			return nil, err
		}
		for _, use := range uses {
			// A dataset that gains an attribute opens it, though the request for all was granted before.
			if use.Attributes = use.Decision.Attributes; seen[use.key()] {
				continue
			}
			seen[use.key()] = true
			d := Difference{Use: use, Before: use.Decision, Steps: protection.virtualSteps}
			if d.After, err = s.other.Ask(ctx, s.other.Session, use.request()); err != nil {
				return nil, err
			}
			if s.isAfter {
				d.Before, d.After = d.After, d.Before
			}
			if d.Effect = c.effect(d); d.Effect != "" {
				differences = append(differences, d)
			}
		}
	}
	plans, err := c.plans(ctx, pair, slices.Clone(protection.purposes))
	return append(differences, plans...), err
}

// effect also counts what makes a request that is allowed on both sides release other values, or at other times.
func (c comparison) effect(d Difference) string {
	if d.Before.Outcome != policy.Denied && d.After.Outcome != policy.Denied {
		onHours := func(d policy.Decision) bool {
			return d.Filter != nil && calls(d.Filter.Tree, policy.PredicateWorkingHours)
		}
		if d.Steps[0] != d.Steps[1] || (c.hoursDiffer && onHours(d.Before) && onHours(d.After)) {
			return "changes"
		}
	}
	return effect(d.Before, d.After)
}

// uses returns the broadest uses on this side, and what lies under them on this side alone.
func (s side) uses(ctx context.Context, pair Use) ([]Use, error) {
	subject, subjectErr := s.own.Find(ctx, schema.Subject, pair.Subject.Name)
	dataset, datasetErr := s.own.Find(ctx, schema.Dataset, pair.Dataset.Name)
	if err := cmp.Or(subjectErr, datasetErr); err != nil || subject == nil || dataset == nil {
		return nil, err
	}
	broadest, err := s.own.Uses(ctx, Use{Subject: subject, Dataset: dataset, OnMetadata: pair.OnMetadata}, false)
	if err != nil || s.strays == nil {
		return broadest, err
	}
	var uses []Use
	for _, broad := range broadest {
		operations, operationsErr := s.withStrays(ctx, schema.Operation, broad.Operation)
		purposes, purposesErr := s.withStrays(ctx, schema.Purpose, broad.Purpose)
		if err := cmp.Or(operationsErr, purposesErr); err != nil {
			return nil, err
		}
		uses = append(uses, broad)
		// The first combination is the broad use itself.
		for i := 1; i < len(operations)*len(purposes); i++ {
			use := broad
			use.Operation, use.Purpose = operations[i/len(purposes)], purposes[i%len(purposes)]
			if use.Decision, err = s.own.Ask(ctx, s.own.Session, use.request()); err != nil {
				return nil, err
			}
			uses = append(uses, use)
		}
	}
	return uses, nil
}

// withStrays returns a term, and then the broadest terms that lie under it on this side and not on the other.
func (s side) withStrays(ctx context.Context, kind schema.Kind, term *lookup.Thing) ([]*lookup.Thing, error) {
	key := string(kind) + term.IRI
	if known, ok := s.strays[key]; ok {
		return known, nil
	}
	here, hereErr := s.own.Under(ctx, kind, term.IRI)
	there, thereErr := s.other.Under(ctx, kind, term.IRI)
	strays := map[string]*lookup.Thing{}
	for _, thing := range here {
		strays[thing.IRI] = thing
	}
	for _, thing := range there {
		delete(strays, thing.IRI)
	}
	broadest := broadestOf(here, strays)
	s.strays[key] = append([]*lookup.Thing{term}, slices.DeleteFunc(broadest, func(thing *lookup.Thing) bool { return thing.IRI == term.IRI })...)
	return s.strays[key], cmp.Or(hereErr, thereErr)
}

func effect(before, after policy.Decision) string {
	releases := func(d policy.Decision, not bool) evaluate.Claim {
		claim := evaluate.Claim{Value: true, Not: not}
		if d.Filter != nil {
			claim.Condition = d.Filter.Tree
		} else if d.Outcome != policy.Granted {
			claim.Condition.Op = policy.OpFalse
		}
		return claim
	}
	isSame := before.Filter != nil && after.Filter != nil && before.Filter.Text == after.Filter.Text
	opens := !isSame && evaluate.Possible(releases(after, false), releases(before, true))
	closes := !isSame && evaluate.Possible(releases(before, false), releases(after, true))
	switch {
	case opens && !closes:
		return "opens"
	case closes && !opens:
		return "closes"
	case opens || !slices.EqualFunc(before.Obligations, after.Obligations, isSameDuty):
		return "changes"
	}
	return ""
}
