package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/vocab"
)

// Predicate answers a condition that another system knows, such as whether a fee was paid.
type Predicate interface {
	// Holds may be called from several goroutines. If it fails, panics or is late, the condition is unknown.
	Holds(ctx context.Context, call PredicateCall) (bool, error)
}

// PredicateFunc makes a function a Predicate.
type PredicateFunc func(context.Context, PredicateCall) (bool, error)

// Holds calls the function.
func (f PredicateFunc) Holds(ctx context.Context, call PredicateCall) (bool, error) {
	return f(ctx, call)
}

// PredicateCall is a call in a rule, and the request that it is asked about, by the market's names.
type PredicateCall struct {
	Predicate  string         `json:"predicate"`
	Arguments  []string       `json:"arguments"`
	Subject    string         `json:"subject"`
	Object     string         `json:"object"`
	Attributes []string       `json:"attributes"`
	Operation  string         `json:"operation"`
	Purpose    string         `json:"purpose"`
	Context    map[string]any `json:"context"`
}

const defaultPredicateTimeout = time.Second

// answerer asks each call of one request once. They share one timeout, so that many late ones cost no more than one.
func (e *Engine) answerer(ctx context.Context, given map[string]any) func(policy.Condition, lookup.Asked) (holds, known bool) {
	type result struct{ holds, known bool }
	results := map[string]result{}
	var deadline time.Time
	return func(c policy.Condition, about lookup.Asked) (bool, bool) {
		predicate := e.predicates[vocab.Fold(c.Predicate)]
		if known, asked := results[c.String()]; asked || predicate == nil {
			return known.holds, known.known
		}
		call := PredicateCall{c.Predicate, []string{}, about.Subject, about.Object, []string{}, about.Operation, about.Purpose, given}
		for _, argument := range c.Right {
			call.Arguments = append(call.Arguments, argument.Value)
		}
		for _, attribute := range about.Attributes {
			call.Attributes = append(call.Attributes, attribute.Name)
		}
		if deadline.IsZero() {
			deadline = time.Now().Add(e.options.PredicateTimeout)
		}
		holds, err := askBy(ctx, deadline, predicate, call)
		if results[c.String()] = (result{holds, err == nil}); err != nil && e.options.Log != nil {
			e.options.Log.Warn("a predicate gave no answer, and is unknown", "predicate", c.Predicate, "cause", err.Error())
		}
		return holds, err == nil
	}
}

func askBy(ctx context.Context, deadline time.Time, predicate Predicate, call PredicateCall) (bool, error) {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	var holds bool
	done := make(chan error, 1)
	go func() {
		err := errors.New("it panicked")
		defer func() { _ = recover(); done <- err }()
		holds, err = predicate.Holds(ctx, call)
	}()
	select {
	case err := <-done:
		return holds, err
	case <-ctx.Done():
		return false, ctx.Err()
	}
}

// Webhook returns a Predicate that posts the PredicateCall as JSON to an
// address. Only a 200 with {"result": true} or {"result": false} is an answer.
func Webhook(address string) (Predicate, error) {
	if parsed, err := url.Parse(address); err != nil || parsed.Host == "" || (parsed.Scheme != "http" && parsed.Scheme != "https") {
		return nil, errors.New("a webhook's address starts with http:// or https://")
	}
	client := &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 32, IdleConnTimeout: 30 * time.Second},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return PredicateFunc(func(ctx context.Context, call PredicateCall) (bool, error) {
		body, err := json.Marshal(call)
		if err != nil {
			return false, err
		}
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
		if err != nil {
			return false, err
		}
		request.Header.Set("Content-Type", "application/json")
		response, err := client.Do(request)
		if err != nil {
			// The outer error has the address, which may hold a secret.
			return false, errors.Unwrap(err)
		}
		defer func() { _ = response.Body.Close() }()
		return readResult(response)
	}), nil
}

func readResult(response *http.Response) (bool, error) {
	const maxAnswer = 64 << 10
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err != nil || response.StatusCode != http.StatusOK {
		return false, errors.Join(fmt.Errorf("the webhook answered %d", response.StatusCode), err)
	}
	root, err := jsontree.Parse(string(body))
	if err != nil || root.Get("result") == nil || root.Get("result").Kind != jsontree.Boolean {
		return false, errors.New(`the webhook's answer has no boolean "result"`)
	}
	return root.Get("result").Text == "true", nil
}
