package engine

import (
	"context"
	"errors"
	"fmt"

	"example.com/tessera/engine/internal/analysis"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/policy"
)

// preview is a write that was checked and not stored.
type preview struct {
	Receipt
	change *market.Change
	// stored is what it was checked against.
	stored ledger.Contents
}

// Validate checks a write as Write would, and stores nothing.
func (e *Engine) Validate(ctx context.Context, write Write) (Receipt, error) {
	p, err := e.preview(ctx, write)
	return p.Receipt, classify(err)
}

func (e *Engine) preview(ctx context.Context, write Write) (result preview, _ error) {
	p, err := e.prepareFor(ctx, write)
	if err != nil {
		return result, err
	}
	err = e.inTurn(ctx, func(w *writer) (err error) {
		if err = w.admit(ctx, p); err == nil {
			result.change, err = w.index.Preview(p.change())
		}
		if err == nil {
			result.Receipt, result.stored = p.receipt(result.change, w.at), ledger.Contents{Records: w.contents().Records}
		}
		return err
	})
	return result, err
}

// suppose runs read on the market as it is and as a write would leave it. Where only rules change, they
// are laid over the stored ones. Any other change needs its own property paths, and so a store of its own.
func (e *Engine) suppose(ctx context.Context, write Write, base checkedRequest, read func(before, after *analysis.Survey, p preview) error) (revision string, err error) {
	p, err := e.preview(ctx, write)
	if err != nil {
		return "", err
	}
	if p.change.OnlyRules {
		return e.survey(ctx, base, func(before *analysis.Survey) error {
			return read(before, e.newSurvey(ctx, before.With(p.change.Removed, p.change.Added), base), p)
		})
	}
	scratch, err := Open(ctx, Options{Timeout: e.options.Timeout, Contexts: e.options.Contexts, Predicates: e.options.Predicates, Log: e.options.Log})
	if err != nil {
		return "", fmt.Errorf("%w: no Oxigraph could be started for the changed market: %w", ErrUnavailable, err)
	}
	defer func() { err = errors.Join(err, scratch.Close()) }()
	if err := scratch.inTurn(ctx, func(w *writer) error { return w.replace(ctx, p.stored) }); err != nil {
		return "", err
	}
	if _, err := scratch.Write(ctx, write); err != nil {
		return "", err
	}
	return e.survey(ctx, base, func(before *analysis.Survey) error {
		return scratch.atOneRevision(ctx, func(session *lookup.Session) error {
			if err := session.Survey(ctx); err != nil {
				return err
			}
			return read(before, e.newSurvey(ctx, session, base), p)
		})
	})
}

// Finding is something about a rule that its author is unlikely to have meant.
type Finding struct {
	policy.Problem
	Rule policy.RuleRef `json:"rule"`
	// Others are the rules that cause it.
	Others []policy.RuleRef `json:"others,omitempty"`
	// Example is a request that the rule applies to.
	Example *policy.Request `json:"example,omitempty"`
}

// CheckOptions adjust Check.
type CheckOptions struct {
	// Pending is a write to suppose.
	Pending Write
	// Document, if set, is the only one whose rules are looked at.
	Document string
	Page
}

// Check finds permissions that never count, redundant rules, conditions that can
// never hold, and names that nothing has. An owner gets those of its own rules.
func (e *Engine) Check(ctx context.Context, options CheckOptions) (list List[Finding], _ error) {
	check := func(ctx context.Context, s *analysis.Survey) error {
		findings, err := s.Check(ctx, options.Document)
		if err != nil {
			return err
		}
		list, err = mapPage(pageOf(findings, options.Page, s.Session), func(f analysis.Finding) (Finding, error) {
			finding := Finding{Problem: policy.Problem{Position: f.Rule.Source, Code: f.Code, Message: f.Message}, Rule: f.Rule.RuleRef, Others: f.Others}
			if f.Others == nil {
				return finding, nil
			}
			example, err := s.Example(ctx, f.Rule)
			if example != nil {
				finding.Example = new(requestOf(*example))
			}
			return finding, err
		})
		return err
	}
	err := e.surveying(ctx, auditEntry{Event: "check"}, func(ctx context.Context) (_ string, err error) {
		if err = mayAnalyse(ctx, options.Page); err != nil {
			return "", err
		}
		if len(options.Pending.Put)+len(options.Pending.Delete) == 0 {
			return e.survey(ctx, checkedRequest{}, func(s *analysis.Survey) error { return check(ctx, s) })
		}
		list.Revision, err = e.suppose(ctx, options.Pending, checkedRequest{}, func(_, after *analysis.Survey, _ preview) error { return check(ctx, after) })
		return list.Revision, err
	})
	return list, err
}

func mayAnalyse(ctx context.Context, page Page) error {
	var c requestCheck
	if c.page(page); len(c.problems) > 0 {
		return c.problems
	}
	return callerOf(ctx).may("analyse the policies", Owner)
}

// Difference is a request that a change would decide otherwise. Its filters also say on which context that depends.
type Difference struct {
	// Effect is "opens", "closes" or, if it does both or only the obligations, steps or working hours differ, "changes".
	Effect  string         `json:"effect"`
	Request policy.Request `json:"request"`
	Before  Answer         `json:"before"`
	After   Answer         `json:"after"`
}

// Differences are what a change would do, with what it opens first.
type Differences struct {
	List[Difference]
	// Effects counts the whole list by effect.
	Effects map[string]int `json:"effects"`
	// Complete is false if the change bears on more than 20,000 pairs of a subject and a dataset. So many were then compared.
	Complete bool             `json:"complete"`
	Warnings []policy.Problem `json:"warnings"`
}

// Diff says what access a write would open or close, and stores nothing. An owner learns that of its own datasets.
func (e *Engine) Diff(ctx context.Context, write Write, page Page) (result Differences, _ error) {
	err := e.surveying(ctx, auditEntry{Event: "diff"}, func(ctx context.Context) (string, error) {
		if err := mayAnalyse(ctx, page); err != nil {
			return "", err
		}
		return e.suppose(ctx, write, checkedRequest{Request: lookup.Request{AnyContext: true}}, func(before, after *analysis.Survey, p preview) error {
			if string(before.Revision) != p.Revision && !p.change.OnlyRules {
				return refusal(ErrConflict, policy.Position{}, "changed", "the market changed meanwhile; ask again")
			}
			all, complete, err := analysis.Diff(ctx, before, after, p.change)
			result = Differences{Effects: map[string]int{"opens": 0, "closes": 0, "changes": 0}, Complete: complete, Warnings: p.Warnings}
			for _, d := range all {
				result.Effects[d.Effect]++
			}
			result.List, _ = mapPage(pageOf(all, page, before.Session), func(d analysis.Difference) (Difference, error) {
				difference := Difference{d.Effect, requestOf(d.Use), answerOf(d.Before), answerOf(d.After)}
				difference.Before.Steps, difference.After.Steps = d.Steps[0], d.Steps[1]
				return difference, nil
			})
			return err
		})
	})
	return result, err
}
