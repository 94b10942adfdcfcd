// Package standalone makes a market for a policy that has none: one in which
// every name of the policy, the request and the state of the world declares itself.
package standalone

import (
	"cmp"
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Case is a policy, a request and a state of the world.
type Case struct {
	Policy, Request, State market.Document
}

// Build rewrites the documents into a valid market, and returns that and the request.
func (c Case) Build() ([]market.Document, policy.Request, error) {
	asked, err := c.askedFor()
	if err != nil {
		return nil, policy.Request{}, err
	}
	request := policy.Request{Context: map[string]any{}}
	if err := addContext(request.Context, asked); err != nil {
		return nil, request, err
	}
	reports, err := c.readState(request.Context)
	if err != nil {
		return nil, request, err
	}
	c.Policy.Standalone, c.Policy.Provided = true, notViolated(reports, request.Context)

	documents := []market.Document{c.Policy, c.Request, c.State}
	w := newWorld(documents)
	one := func(part string, kind schema.Kind, missing string) string {
		names := asked.Names()[part]
		if len(names) == 0 {
			names = []draft.Name{draft.NameOf(missing)}
		}
		return w.declare(names[0], kind)
	}
	request.Subject, request.Object = one("assignee", schema.Subject, vocab.Anonymous), one("target", schema.Dataset, source.IRIOf("unnamed asset"))
	request.Operation, request.Purpose = one("action", schema.Operation, vocab.Any), one("purpose", schema.Purpose, vocab.Any)
	for _, p := range c.Policy.Draft.Policies {
		w.declareParts(p.Parts)
		for _, rule := range p.Rules {
			w.declareParts(rule.Parts)
		}
	}
	c.Request.Draft.Policies = nil
	return append(documents, w.finish(documents)), request, nil
}

func refusal(at policy.Position, message string) error {
	return policy.Problems{{Position: at, Code: "bad-value", Message: message}}
}

// askedFor returns the parts of the request's one permission.
func (c Case) askedFor() (draft.Parts, error) {
	at := policy.Position{Document: c.Request.Name}
	switch policies := c.Request.Draft.Policies; {
	case len(c.Policy.Draft.Policies) == 0:
		return draft.Parts{}, refusal(policy.Position{Document: c.Policy.Name}, "there is no policy in this file")
	case len(c.State.Draft.Policies) > 0:
		return draft.Parts{}, refusal(c.State.Draft.Policies[0].At, "a state of the world cannot hold a policy")
	case len(policies) != 1 || len(policies[0].Rules) != 1 || policies[0].Rules[0].Sign != policy.Permission || len(policies[0].Inherits) > 0:
		return draft.Parts{}, refusal(at, "a request is one policy with one permission")
	}
	p := c.Request.Draft.Policies[0]
	asked := p.Rules[0].With(p.Parts)
	asked.Condition = policy.And(asked.Condition, p.Condition)
	for _, action := range asked.Actions {
		asked.Condition = policy.And(asked.Condition, action.Condition)
	}
	for leaf := range asked.Condition.Leaves() {
		if leaf.Predicate == policy.PredicatePurpose {
			asked.Purposes = append(asked.Purposes, purposesIn(leaf)...)
		}
	}
	for part, names := range asked.Names() {
		if i := slices.IndexFunc(names, func(name draft.Name) bool { return name.Text != names[0].Text }); i >= 0 {
			return asked, refusal(names[i].At, "a request has one "+part)
		}
	}
	narrowed := slices.ContainsFunc(asked.Assignees, func(p draft.Party) bool { return !p.Condition.IsTrue() }) ||
		slices.ContainsFunc(asked.Targets, func(t draft.Target) bool { return !t.Condition.IsTrue() || t.OnMetadata || t.View != nil })
	if narrowed {
		return asked, refusal(p.Rules[0].At, "the assignee and the target of a request cannot be refined")
	}
	return asked, nil
}

func purposesIn(call policy.Condition) (names []draft.Name) {
	for _, argument := range call.Right {
		name := draft.NameOf(argument.Value)
		name.At = call.At
		names = append(names, name)
	}
	return names
}

// addContext takes the request's constraints as what it states of itself.
func addContext(context map[string]any, asked draft.Parts) error {
	parts := asked.Condition.Parts
	if asked.Condition.Op != policy.OpAnd {
		parts = []policy.Condition{asked.Condition}
	}
	for _, c := range parts {
		switch {
		case c.IsTrue(), c.Predicate == policy.PredicatePurpose:
		case c.Op != policy.OpEqual || c.Right[0].Kind == "" || (c.Left.Scope != "" && c.Left.Scope != policy.ScopeContext):
			return refusal(c.At, "a constraint of a request states one of its values, so it needs the operator eq")
		default:
			var value any = c.Right[0].Value
			if unit := c.Right[0].Unit; unit != "" {
				value = map[string]any{"value": value, "unit": unit}
			}
			key := cmp.Or(c.Left.Name, vocab.LocalName(c.Left.IRI))
			values, _ := context[key].([]any)
			context[key] = append(values, value)
		}
	}
	return nil
}

// readState puts the current time into the context, and returns the state that is reported for each duty.
func (c Case) readState(context map[string]any) (reports map[string][]string, err error) {
	const report = "https://w3id.org/force/compliance-report#"
	duties, states := map[vocab.Term][]string{}, map[vocab.Term][]string{}
	var times []any
	for _, s := range c.State.Draft.Statements {
		switch s.Predicate.Value {
		case report + "rule":
			duties[s.Subject] = append(duties[s.Subject], s.Object.Value)
		case report + "deonticState":
			states[s.Subject] = append(states[s.Subject], vocab.LocalName(s.Object.Value))
		case vocab.DCT + "issued":
			if vocab.LocalName(s.Subject.Value) != "currentTime" {
				continue
			}
			if times = append(times, s.Object.Value); len(times) > 1 || scalar.Time(s.Object.Value) == "" {
				return nil, refusal(s.Position(c.State.Name), "the current time is one time, such as 2026-01-01T09:00:00Z")
			}
			context["time"] = times
		}
	}
	reports = map[string][]string{}
	for node, iris := range duties {
		for _, iri := range iris {
			reports[iri] = append(reports[iri], states[node]...)
		}
	}
	return reports, nil
}

// notViolated puts the reports into the context, and returns the condition that none of some duties is reported as violated.
func notViolated(reports map[string][]string, context map[string]any) func([]policy.Duty) policy.Condition {
	const prefix = "state of the duty "
	for duty, states := range reports {
		context[prefix+duty] = states
	}
	return func(duties []policy.Duty) (all policy.Condition) {
		for _, duty := range duties {
			if len(reports[duty.UID]) > 0 {
				all = policy.And(all, policy.Not(policy.Condition{
					Op: policy.OpEqual, Left: policy.Operand{Scope: policy.ScopeContext, Name: prefix + duty.UID}, Right: []policy.Operand{{Kind: policy.KindText, Value: "Violated"}},
				}))
			}
		}
		return all
	}
}
