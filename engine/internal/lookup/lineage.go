package lookup

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Virtual is how a virtual dataset is computed from its source's rows.
type Virtual struct {
	// Columns are the source's attributes.
	Columns []string
	Steps   []protect.Step
	Broader Broader
	// Fault says why it cannot be computed.
	Fault error
}

// traceLineage adds to the facts what an output keeps of its sources.
func (s *Session) traceLineage(ctx context.Context, t *terms, facts *evaluate.Facts) error {
	facts.Lineage = &evaluate.Lineage{Output: t.dataset.IRI}
	passing := t.dataset.columns
	for output := t.dataset; output.Source != ""; {
		from, err := s.Find(ctx, schema.Dataset, output.Source)
		if err != nil {
			return err
		}
		if from == nil || len(facts.Lineage.Sources) > 2*schema.MaxLineage {
			return fmt.Errorf("%w: the stored sources of %s are damaged", store.ErrUnavailable, t.dataset.Name)
		}
		changed, virtual, err := s.changedIn(ctx, output, from)
		if err != nil {
			return err
		}
		passing = maps.Clone(passing)
		maps.DeleteFunc(passing, func(name string, _ bool) bool { return changed[name] || !from.columns[name] })
		if output == t.dataset {
			t.virtual = virtual
		}
		requested := slices.DeleteFunc(slices.Clone(from.Attributes), func(a evaluate.Attribute) bool {
			return !passing[a.Name] || !slices.ContainsFunc(facts.Attributes, func(asked evaluate.Attribute) bool { return asked.Name == a.Name })
		})
		facts.Lineage.Sources = append(facts.Lineage.Sources, evaluate.Source{Object: from.Place, Metadata: &from.Properties, Attributes: requested, Unchanged: passing})
		t.objects, t.sources, output = slices.Concat(t.objects, from.Above), append(t.sources, from), from
	}
	facts.Lineage.Unchanged = passing
	slices.Sort(t.objects)
	t.objects = slices.Compact(t.objects)
	return nil
}

// changedIn returns the names of an output's changed attributes: as recorded, or for a virtual one as today's rules have it.
func (s *Session) changedIn(ctx context.Context, output, from *Thing) (changed map[string]bool, virtual *Virtual, err error) {
	changed = map[string]bool{}
	if !output.ingestion.isVirtual {
		for _, attribute := range output.Attributes {
			changed[attribute.Name] = output.ingestion.changed[attribute.IRI]
		}
		return changed, nil, nil
	}
	if virtual, err = s.virtual(ctx, output, from); err != nil {
		return nil, nil, err
	}
	shape, fault := protect.Shape(virtual.Columns, virtual.Steps)
	virtual.Fault = cmp.Or(virtual.Fault, fault)
	for _, column := range shape {
		changed[column.Name] = column.Changed
	}
	return changed, virtual, nil
}

// virtual applies every ingestion rule that names the output, whatever its subject and purpose: a read has neither of an ingestion's.
func (s *Session) virtual(ctx context.Context, output, from *Thing) (*Virtual, error) {
	rules, err := s.ingestionRules(ctx, from)
	if err != nil {
		return nil, err
	}
	v := &Virtual{Columns: names(from.Attributes)}
	facts := &evaluate.Facts{Subject: anyThing.Place, Purpose: anyThing.Place, Object: from.Place, Owner: from.Owner, Attributes: from.Attributes, Metadata: &from.Properties}
	var steps stepList
	for _, stored := range rules {
		if !slices.ContainsFunc(stored.Transformation.Outputs, func(o schema.Output) bool {
			made := o.For(from.IRI, from.Name)
			return made.IRI == output.IRI || vocab.Fold(made.Name) == vocab.Fold(output.Name)
		}) {
			continue
		}
		rule := *stored
		rule.Subject, rule.Purpose = vocab.Any, vocab.Any
		rule.Condition = blurred(rule.Condition, policy.ScopeSubject, policy.ScopeContext)
		if err := s.completeFacts(ctx, &terms{subject: anyThing, dataset: from}, facts, []*policy.Rule{&rule.Rule}); err != nil {
			return nil, err
		}
		if selection, applies := selectFor(&rule, facts); applies {
			v.Fault = cmp.Or(v.Fault, steps.add(&rule, selection, from.Attributes))
		}
	}
	v.Steps = steps.plain()
	if epsilon, _ := protect.Cost(v.Steps); epsilon.Sign() > 0 {
		v.Fault = badPlan("differential privacy cannot serve the virtual dataset %s, since each read would spend the budget", output.Name)
	} else if len(v.Steps) == 0 {
		v.Fault = badPlan("no ingestion rule on %s has the virtual dataset %s as its output", from.Name, output.Name)
	}
	v.Broader, err = s.broaderFor(ctx, v.Steps)
	return v, err
}

// blurred makes unknown whatever reads one of the scopes, and with the context every predicate.
func blurred(c policy.Condition, scopes ...policy.Scope) policy.Condition {
	return draft.MapLeaves(c, func(leaf policy.Condition) policy.Condition {
		reads := func(scope policy.Scope) bool {
			return leaf.Reads(scope) || (leaf.Op == policy.OpCall && scope == policy.ScopeContext)
		}
		if slices.ContainsFunc(scopes, reads) {
			return policy.Condition{Op: policy.OpCall, Predicate: policy.PredicateOrigin}
		}
		return leaf
	})
}
