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

	written stepList
}

// VirtualSteps says how a dataset is computed, or why it cannot be; for one that is not virtual, nothing.
func (s *Session) VirtualSteps(ctx context.Context, object string) (string, error) {
	output, err := s.Find(ctx, schema.Dataset, object)
	if output == nil || !output.IsVirtual() {
		return "", err
	}
	from, err := s.Find(ctx, schema.Dataset, output.Source)
	if from == nil {
		return "", err
	}
	v, err := s.virtual(ctx, output, from)
	switch {
	case err != nil:
		return "", err
	case v.Fault != nil:
		return "unreadable: " + v.Fault.Error(), nil
	}
	return v.written.String(), nil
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
		t.objects, t.sources = slices.Concat(t.objects, from.Above), append(t.sources, from)
		if facts.OnMetadata {
			// An output has a copy of its source's metadata.
			facts.Lineage.Sources, output = append(facts.Lineage.Sources, evaluate.Source{Object: from.Place, Metadata: &from.Properties, Attributes: facts.Attributes}), from
			continue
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
		output = from
	}
	facts.Lineage.Unchanged = passing
	slices.Sort(t.objects)
	t.objects = slices.Compact(t.objects)
	return nil
}

// changedIn returns the names of an output's changed attributes: as recorded, or for a virtual one as today's rules have it.
func (s *Session) changedIn(ctx context.Context, output, from *Thing) (changed map[string]bool, virtual *Virtual, err error) {
	changed = map[string]bool{}
	if !output.IsVirtual() {
		for _, attribute := range output.Attributes {
			changed[attribute.Name] = output.IsChanged(attribute)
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
	adminRules, byAdmin := false, false
	for _, stored := range rules {
		isNamed := slices.ContainsFunc(stored.Transformation.Outputs, func(o schema.Output) bool {
			made := o.For(from.IRI, from.Name)
			return made.IRI == output.IRI || vocab.Fold(made.Name) == vocab.Fold(output.Name)
		})
		rule := *stored
		rule.Subject, rule.Purpose = vocab.Any, vocab.Any
		rule.Condition = blurred(rule.Condition, policy.ScopeSubject, policy.ScopeContext)
		if err := s.completeFacts(ctx, &terms{subject: anyThing, dataset: from}, facts, []*policy.Rule{&rule.Rule}); err != nil {
			return nil, err
		}
		selection, applies := selectFor(&rule, facts)
		if adminRules = adminRules || (applies && rule.Owner == ""); applies && isNamed {
			v.Fault, byAdmin = cmp.Or(v.Fault, steps.add(&rule, selection, from.Attributes)), byAdmin || rule.Owner == ""
		}
	}
	v.Steps, v.written = steps.plain(), steps
	switch epsilon, _ := protect.Cost(v.Steps); {
	case epsilon.Sign() > 0:
		v.Fault = badPlan("differential privacy cannot serve the virtual dataset %s, since each read would spend the budget", output.Name)
	case len(v.Steps) == 0:
		v.Fault = badPlan("no ingestion rule on %s has the virtual dataset %s as its output", from.Name, output.Name)
	case adminRules && !byAdmin:
		v.Fault = badPlan("the admin has ingestion rules on %s, and none of them has the virtual dataset %s as its output", from.Name, output.Name)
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
