package lookup

import (
	"cmp"
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Plan says whether a dataset may enter the market: not if it is denied, as it is if it has no Outputs, and else as those.
type Plan struct {
	policy.Decision
	Purpose string
	Source  Thing
	// Charged are the source and those that it was made from. A release tells of the people in each.
	Charged []*Thing
	Outputs []*Output
}

// Output is a dataset that a plan makes.
type Output struct {
	schema.Output
	// Existing is set if the catalog has it already.
	Existing *Thing
	Steps    stepList
	Broader  Broader
	// covered says that a rule yields it, and byAdmin that one of the admin's names it.
	covered, byAdmin bool
	rules            []*schema.Rule
	fault            error
}

// PlainSteps returns the steps without their rules.
func (o *Output) PlainSteps() []protect.Step { return o.Steps.plain() }

// Plan works out an ingestion. The request's Purpose may be empty, and its Operation is ignored.
func (s *Session) Plan(ctx context.Context, request Request) (plan Plan, err error) {
	defer func() { plan.Revision = string(s.Revision) }()
	if request.Operation = schema.Ingest; request.Purpose == "" {
		if request.Purpose, err = s.statedPurpose(ctx, request.Object); err != nil {
			return plan, err
		}
	}
	t, facts, denial, err := s.gather(ctx, &request)
	if facts == nil {
		return Plan{Decision: denial.Decision, Purpose: request.Purpose}, err
	}
	plan = Plan{Purpose: t.purpose.Name, Source: *t.dataset, Charged: append([]*Thing{t.dataset}, t.sources...)}
	access, err := s.rulesFor(ctx, &t)
	transforming, otherErr := s.ingestionRules(ctx, t.dataset)
	all := slices.Clone(access)
	for _, rule := range transforming {
		all = append(all, &rule.Rule)
	}
	if err = cmp.Or(err, otherErr, s.completeFacts(ctx, &t, facts, all)); err != nil {
		return plan, err
	}
	if plan.Decision = prohibited(access, facts); plan.Outcome == policy.Denied {
		return plan, nil
	}
	outputs, err := s.outputsOf(ctx, t.dataset, transforming, facts)
	if err != nil {
		return plan, err
	}
	if len(outputs) > 0 {
		return plan, s.choose(ctx, &plan, outputs)
	}
	if plan.Decision = evaluate.Decide(access, facts); plan.Outcome == policy.Conditional {
		plan.Decision = denied(policy.NoPermission, "only some rows are permitted, and an ingestion takes all")
	} else if plan.Reason == policy.NoPermission {
		plan.Detail = "neither an ingestion rule nor a permission to ingest covers this subject, dataset and the purpose " + plan.Purpose
		// There is no output, so none of them applies as it is.
		if slices.ContainsFunc(transforming, func(rule *schema.Rule) bool { return appliesButForTags(rule, facts) }) {
			plan.Detail = "an ingestion rule covers this subject, dataset and purpose, but its condition on a_metadata selects no attribute"
		}
	}
	return plan, nil
}

// IngestionPurposes returns the purposes that the ingestion rules on a dataset name.
func (s *Session) IngestionPurposes(ctx context.Context, object string) (purposes []*Thing, _ error) {
	dataset, err := s.Find(ctx, schema.Dataset, object)
	if dataset == nil {
		return nil, err
	}
	rules, err := s.ingestionRules(ctx, dataset)
	for i := 0; i < len(rules) && err == nil; i++ {
		var purpose *Thing
		if purpose, err = s.Find(ctx, schema.Purpose, rules[i].Purpose); purpose != nil {
			purposes = append(purposes, purpose)
		}
	}
	return purposes, err
}

func (s *Session) statedPurpose(ctx context.Context, object string) (string, error) {
	dataset, err := s.Find(ctx, schema.Dataset, object)
	if dataset == nil {
		return vocab.Any, err
	}
	stated := dataset.Properties.Values("purpose")
	switch {
	case len(stated) == 0:
		return vocab.Any, nil
	case len(stated) > 1:
		return "", policy.Problems{{Position: policy.Position{Path: "$.purpose"}, Code: "ambiguous", Message: dataset.Name + " has several purposes; name one"}}
	}
	return cmp.Or(stated[0].IRI, stated[0].Text), nil
}

func denied(reason policy.Reason, detail string) policy.Decision {
	return policy.Decision{Outcome: policy.Denied, Reason: reason, Detail: detail, Rules: []policy.RuleRef{}}
}

// prohibited denies if a prohibition applies to any row.
func prohibited(rules []*policy.Rule, facts *evaluate.Facts) policy.Decision {
	everything := &policy.Rule{RuleRef: policy.RuleRef{Sign: policy.Permission}, Subject: vocab.Any, Object: vocab.Any, Operation: vocab.Any, Purpose: vocab.Any}
	prohibitions := slices.DeleteFunc(slices.Clone(rules), func(rule *policy.Rule) bool { return rule.Sign == policy.Permission })
	d := evaluate.Decide(append(prohibitions, everything), facts)
	d.Rules = slices.DeleteFunc(d.Rules, func(r policy.RuleRef) bool { return r.Sign == policy.Permission })
	if d.Outcome == policy.Conditional && (!facts.AnyContext || d.Filter.Tree.Reads(policy.ScopeRow)) {
		d.Outcome, d.Reason = policy.Denied, policy.Prohibited
	}
	d.Filter = nil
	return d
}

// outputsOf returns the outputs of all rules that overlap the request.
func (s *Session) outputsOf(ctx context.Context, from *Thing, rules []*schema.Rule, facts *evaluate.Facts) (outputs []*Output, _ error) {
	for _, rule := range rules {
		selection, applies := selectFor(rule, facts)
		for i := 0; applies && i < len(rule.Transformation.Outputs); i++ {
			made := rule.Transformation.Outputs[i].For(from.IRI, from.Name)
			existing, err := s.existing(ctx, made)
			if err != nil {
				return nil, err
			}
			if existing != nil {
				made = schema.Output{Name: existing.Name, IRI: existing.IRI}
			}
			at := slices.IndexFunc(outputs, func(o *Output) bool { return vocab.Fold(o.Name) == vocab.Fold(made.Name) })
			if at < 0 {
				at, outputs = len(outputs), append(outputs, &Output{Output: made, Existing: existing})
			}
			o := outputs[at]
			o.IRI, o.rules, o.fault = max(o.IRI, made.IRI), append(o.rules, rule), cmp.Or(o.fault, o.Steps.add(rule, selection, from.Attributes))
			o.covered, o.byAdmin = o.covered || (selection.Covers && len(selection.Sure) > 0), o.byAdmin || rule.Owner == ""
		}
	}
	return outputs, nil
}

func (s *Session) existing(ctx context.Context, output schema.Output) (*Thing, error) {
	if output.IRI != "" {
		if found, err := s.Find(ctx, schema.Dataset, output.IRI); found != nil || err != nil {
			return found, err
		}
	}
	return s.Find(ctx, schema.Dataset, output.Name)
}

// choose puts into the plan the outputs that are to be made.
func (s *Session) choose(ctx context.Context, plan *Plan, outputs []*Output) (err error) {
	adminRules := slices.ContainsFunc(outputs, func(o *Output) bool { return o.byAdmin })
	plan.Outputs = slices.DeleteFunc(outputs, func(o *Output) bool { return !o.covered || (adminRules && !o.byAdmin) })
	if len(plan.Outputs) == 0 {
		plan.Decision = denied(policy.NoPermission, "an ingestion rule may apply, and none that can be used surely covers the purpose "+plan.Purpose)
	}
	for _, o := range plan.Outputs {
		o.IRI = cmp.Or(o.IRI, source.IRIOf(o.Name))
		if o.Broader, err = s.broaderFor(ctx, o.PlainSteps()); cmp.Or(o.fault, err) != nil {
			return cmp.Or(o.fault, err)
		}
		for _, rule := range o.rules {
			if slices.Contains(plan.Rules, rule.RuleRef) {
				continue
			}
			plan.Rules = append(plan.Rules, rule.RuleRef)
			for _, duty := range rule.Duties {
				plan.Obligations = append(plan.Obligations, policy.Obligation{Rule: rule.ID, Duty: duty})
			}
		}
	}
	return nil
}
