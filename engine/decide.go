package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// MaxBatch is how many requests DecideBatch takes.
const MaxBatch = 1000

// Decide answers a request. A denial is a Decision, not an error; with an
// error comes no decision, and the caller must release nothing.
func (e *Engine) Decide(ctx context.Context, request policy.Request) (policy.Decision, error) {
	result, err := e.decideOne(ctx, "decision", request)
	return result.Decision, err
}

func (e *Engine) decideOne(ctx context.Context, event string, request policy.Request) (lookup.Result, error) {
	results, err := e.decide(ctx, event, []policy.Request{request}, func(int) string { return "$" })
	if err != nil {
		return lookup.Result{}, err
	}
	return results[0], nil
}

// DecideBatch answers requests at one revision, in their order. If one is invalid, none is answered.
func (e *Engine) DecideBatch(ctx context.Context, requests []policy.Request) ([]policy.Decision, error) {
	if len(requests) > MaxBatch {
		return nil, refusal(ErrLimit, policy.Position{Path: "$.requests"}, source.CodeLimit, "a batch may have %d requests, and this has %d", MaxBatch, len(requests))
	}
	results, err := e.decide(ctx, "decision", requests, func(i int) string { return fmt.Sprintf("$.requests[%d]", i) })
	if err != nil {
		return nil, err
	}
	decisions := make([]policy.Decision, len(results))
	for i, result := range results {
		decisions[i] = result.Decision
	}
	return decisions, nil
}

// decide gives no decision that is not in the audit log.
func (e *Engine) decide(ctx context.Context, event string, requests []policy.Request, pathOf func(int) string) ([]lookup.Result, error) {
	requests, results := slices.Clone(requests), make([]lookup.Result, len(requests))
	err := classify(e.decideAll(ctx, requests, results, pathOf))
	for i := 0; i < len(results) && err == nil; i++ {
		switch results[i].Outcome {
		case policy.Granted:
			e.granted.Add(1)
		case policy.Conditional:
			e.conditional.Add(1)
		default:
			e.denied.Add(1)
		}
	}
	if e.options.Audit == nil {
		return results, err
	}
	entries := make([]auditEntry, len(requests))
	for i := range requests {
		entries[i] = decisionEntry(event, requests[i], results[i].Decision, err)
	}
	return results, cmp.Or(err, e.audit(ctx, entries...))
}

func (e *Engine) decideAll(ctx context.Context, requests []policy.Request, results []lookup.Result, pathOf func(int) string) (err error) {
	checked := make([]checkedRequest, len(requests))
	var problems policy.Problems
	var atLeast string
	now, caller := time.Now(), callerOf(ctx)
	for i := range requests {
		if requests[i], err = caller.frame(requests[i]); err != nil {
			return err
		}
		var found policy.Problems
		if checked[i], found = checkRequest(requests[i], now); len(found) > 0 {
			problems = append(problems, within(pathOf(i), found)...)
		}
		if wanted := requests[i].AtLeast; wanted != "" && ledger.Revision(wanted).Number() > ledger.Revision(atLeast).Number() {
			atLeast = wanted
		}
	}
	if len(problems) > 0 {
		return source.Arrange(problems)
	}
	if err := e.await(ctx, atLeast); err != nil {
		return err
	}
	return e.atOneRevision(ctx, func(session *lookup.Session) (err error) {
		for i, request := range checked {
			if err = caller.admit(ctx, session, &request.Request); err == nil {
				results[i], err = e.decideIn(ctx, session, request)
			}
			if err != nil {
				return placed(pathOf(i), err)
			}
		}
		return nil
	})
}

func (e *Engine) decideIn(ctx context.Context, session *lookup.Session, request checkedRequest) (lookup.Result, error) {
	if len(e.predicates) > 0 {
		request.Answer = e.answerer(ctx, request.given)
	}
	result, err := session.Decide(ctx, request.Request)
	if result.Filter != nil && request.dialect != nil {
		result.Filter.SQL = request.dialect.Where(result.Filter.Tree)
	}
	return result, err
}

// placed moves an error's problems, if it has any, as within does.
func placed(path string, err error) error {
	if problems := (policy.Problems)(nil); errors.As(err, &problems) {
		_ = within(path, problems)
	}
	return err
}

// within moves problems from the JSON path "$" to another.
func within(path string, problems policy.Problems) policy.Problems {
	for i := range problems {
		problems[i].Path = path + strings.TrimPrefix(problems[i].Path, "$")
	}
	return problems
}

const (
	// politeAttempts is how often a reader starts again before it holds back this engine's own writes.
	politeAttempts = 2
	maxAttempts    = 20
)

// atOneRevision runs read until no write lands in the middle of it.
func (e *Engine) atOneRevision(ctx context.Context, read func(*lookup.Session) error) error {
	for attempt := range maxAttempts {
		if attempt == politeAttempts {
			e.commits.RLock()
			defer e.commits.RUnlock() //nolint:gocritic // reached at most once
		}
		session, err := e.reader.Begin(ctx)
		if err != nil {
			return err
		}
		if err = read(session); err == nil || errors.As(err, new(kindError)) {
			// A refusal that rests on the cache alone may be as stale as a grant.
			err = cmp.Or(session.Confirm(ctx), err)
		}
		if !errors.Is(err, lookup.ErrMoved) {
			return err
		}
	}
	return fmt.Errorf("%w: the market changed %d times while one request was being read", ErrUnavailable, maxAttempts)
}

// await waits until the store has reached a revision.
func (e *Engine) await(ctx context.Context, revision string) error {
	if revision == "" {
		return nil
	}
	writes := ledger.Revision(revision).Number()
	if e.ledger.Latest().Number() >= writes {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, e.options.Timeout)
	defer cancel()
	for {
		head, err := e.ledger.Head(ctx)
		if head.Number() >= writes || (err != nil && ctx.Err() == nil) {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w: it is at revision %s, and did not reach the one that at_least names", ErrUnavailable, e.ledger.Latest().Revision)
		case <-time.After(25 * time.Millisecond):
		}
	}
}
