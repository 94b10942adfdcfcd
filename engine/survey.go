package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/tessera/engine/internal/analysis"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

const (
	// maxSurveys is how many analyses and searches run at once, so that decisions keep their share of the machine.
	maxSurveys    = 2
	surveyTimeout = 2 * time.Minute
)

// surveying runs work that asks many requests, and writes one line of the audit log for it.
func (e *Engine) surveying(ctx context.Context, entry auditEntry, work func(context.Context) (revision string, _ error)) (err error) {
	bounded, cancel := context.WithTimeout(ctx, surveyTimeout)
	defer cancel()
	select {
	case e.surveys <- struct{}{}:
		entry.Revision, err = work(bounded)
		<-e.surveys
	case <-bounded.Done():
		err = bounded.Err()
	}
	if err = classify(err); err != nil && errors.Is(bounded.Err(), context.DeadlineExceeded) {
		err = kindError{ErrCutOff, fmt.Errorf("this took longer than %v", surveyTimeout)}
	}
	if entry.Outcome = "answered"; err != nil {
		entry.Outcome, entry.Reason = "refused", kindOf(err)
	}
	return cmp.Or(err, e.audit(ctx, entry))
}

// survey runs read on one revision. Its requests have the context of base.
func (e *Engine) survey(ctx context.Context, base checkedRequest, read func(*analysis.Survey) error) (revision string, _ error) {
	err := e.atOneRevision(ctx, func(session *lookup.Session) error {
		if err := session.Survey(ctx); err != nil {
			return err
		}
		revision = string(session.Revision)
		return read(e.newSurvey(ctx, session, base))
	})
	return revision, err
}

func (e *Engine) newSurvey(ctx context.Context, session *lookup.Session, base checkedRequest) *analysis.Survey {
	ask := func(ctx context.Context, session *lookup.Session, request lookup.Request) (policy.Decision, error) {
		request.Context, request.AnyContext = base.Context, base.AnyContext
		result, err := e.decideIn(ctx, session, checkedRequest{Request: request, given: base.given})
		return result.Decision, err
	}
	return &analysis.Survey{Session: session, Ask: ask, Owner: callerOf(ctx).author().Owner()}
}

// named returns the thing that a question names, or nil if it names none.
func named(ctx context.Context, session *lookup.Session, kind schema.Kind, name string) (*lookup.Thing, error) {
	if name == "" {
		return nil, nil
	}
	thing, err := session.Find(ctx, kind, name)
	if thing == nil && err == nil {
		err = refusal(ErrNotFound, policy.Position{}, "not-found", "there is no %s %q", kind, name)
	}
	return thing, err
}

// requestOf writes a use as a request that can be sent.
func requestOf(use analysis.Use) policy.Request {
	r := policy.Request{Subject: use.Subject.Name, Object: use.Dataset.Name, Attributes: use.Attributes, Operation: use.Operation.Name, Purpose: use.Purpose.Name}
	if use.OnMetadata {
		r.Object = "META(" + r.Object + ")"
	}
	return r
}
