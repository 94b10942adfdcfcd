package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/standalone"
	"example.com/tessera/engine/policy"
)

// ODRLCase is a policy to evaluate without a market.
type ODRLCase struct {
	// Request is an ODRL Request with one permission. Its eq constraints state its context.
	Policy, Request Document
	// State is optional. It has the current time, memberships, properties and reports on duties.
	State *Document
	// Context adds to the request's, as in policy.Request.
	Context map[string]any
}

// ODRLReport is the decision on an ODRLCase. Its Explanation has every rule of the policy.
type ODRLReport struct {
	policy.Decision
	Warnings []policy.Problem `json:"warnings"`
}

// EvaluateODRL decides a case in a market of its own, where every name declares
// itself and a missing action or target means Any. The market is in a store in
// memory; of the options, only Contexts, Timeout and Log count.
func EvaluateODRL(ctx context.Context, c ODRLCase, options Options) (report ODRLReport, err error) {
	documents, request, err := c.build(options)
	if err != nil {
		return report, classify(err)
	}
	e, err := Open(ctx, Options{Timeout: options.Timeout, Log: options.Log})
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	if report, err = e.evaluate(ctx, documents, request); err != nil {
		return ODRLReport{}, classify(err)
	}
	// An Offer grants nothing, but its author still wants to know how its rules would fare.
	policies := documents[0].Draft.Policies
	if slices.ContainsFunc(policies, func(p *draft.Policy) bool { return !p.InForce() }) {
		for _, p := range policies {
			p.Type = draft.TypeSet
		}
		supposed, err := e.evaluate(ctx, documents, request)
		if err != nil {
			return report, nil //nolint:nilerr // the decision stands, and its warnings say what is wrong with the Offer
		}
		inForce := report.Explanation.Rules
		for _, trace := range supposed.Explanation.Rules {
			if !slices.ContainsFunc(inForce, func(other policy.RuleTrace) bool { return other.RuleRef == trace.RuleRef }) {
				trace.Applies, trace.Parts = false, append(trace.Parts, policy.PartTrace{Part: "policy", Detail: "a policy of this type grants and forbids nothing"})
				report.Explanation.Rules = append(report.Explanation.Rules, trace)
			}
		}
	}
	return report, nil
}

func (c ODRLCase) build(options Options) (documents []market.Document, request checkedRequest, err error) {
	if err := checkContexts(options.Contexts); err != nil {
		return nil, request, err
	}
	files := []Document{c.Policy, c.Request, {Name: "state", MediaType: Turtle}}
	if c.State != nil {
		files[2] = *c.State
	}
	for i, d := range files {
		if slices.ContainsFunc(files[:i], func(other Document) bool { return other.Name == d.Name }) {
			d.Name = []string{"", "request/", "state/"}[i] + d.Name
		}
		parsed, err := draftOf(d, options.Contexts)
		if err != nil {
			return nil, request, err
		}
		documents = append(documents, market.Document{Name: d.Name, Draft: parsed})
	}
	documents, asked, err := standalone.Case{Policy: documents[0], Request: documents[1], State: documents[2]}.Build()
	if err != nil {
		return nil, request, err
	}
	maps.Copy(asked.Context, c.Context)
	request, problems := checkRequest(asked, time.Now())
	if request.Explain, request.ExplainAll = true, true; len(problems) > 0 {
		return nil, request, problems
	}
	return documents, request, nil
}

// evaluate stores documents that have been rewritten, and so could not be read again: the engine must be a throwaway.
func (e *Engine) evaluate(ctx context.Context, documents []market.Document, request checkedRequest) (report ODRLReport, err error) {
	p := &prepared{documents: documents, records: map[string]*ledger.Record{}}
	for _, d := range documents {
		p.records[d.Name] = new(ledger.NewRecord(d.Name, Turtle, nil))
	}
	receipt, err := e.write(WithCaller(ctx, Caller{Role: Admin}), p)
	if err != nil {
		return report, err
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		result, err := e.decideIn(ctx, session, request)
		report = ODRLReport{Decision: result.Decision, Warnings: receipt.Warnings}
		return err
	})
	return report, err
}
