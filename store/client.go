// Package store is a client of the SPARQL 1.1 Protocol. It returns a whole
// answer or an error, never a part of an answer.
package store

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"example.com/tessera/vocab"
)

// ErrUnavailable is wrapped by every error of a query or an update: the store
// was not reached, was late, refused the request or did not answer it whole.
var ErrUnavailable = errors.New("the store is unavailable")

const (
	defaultTimeout = 5 * time.Second

	// An update is given the timeout of a query, and a second more for each
	// of these. That is far below what either store manages, since giving up
	// on an update leaves its outcome unknown.
	updateBytesPerSecond = 50_000
)

// Options configure a Client. The zero value is ready to use.
type Options struct {
	// Timeout limits each query, to 5 s by default. An update gets this much
	// and a second for each 50 kB. If the context of a call has a deadline,
	// that deadline rules instead.
	Timeout time.Duration
}

// Row is one solution of a SELECT query, by variable name without the "?".
// An unbound variable is absent, and so reads as the zero Term.
type Row map[string]vocab.Term

// Client talks to one store. It is safe for concurrent use. It follows no
// redirect, ignores the proxy settings of the environment, runs at most 64
// queries at once and refuses an answer of more than 1 GiB.
type Client struct {
	address   address
	timeout   time.Duration
	maxAnswer int64
	accept    string
	queries   *http.Transport
	updates   *http.Transport
}

// New returns a client for the address that a store's manual prints, such as
// http://host:7878 or http://host:3030/ds. A final /query, /sparql or /update
// is ignored. A user and password in the address are sent as basic
// authentication. New does not contact the store.
func New(address string, options Options) (*Client, error) {
	parsed, err := parseAddress(address)
	if err != nil {
		return nil, err
	}
	if options.Timeout < 0 {
		return nil, fmt.Errorf("the store's timeout is negative: %v", options.Timeout)
	}
	if options.Timeout == 0 {
		options.Timeout = defaultTimeout
	}
	client := &Client{
		address:   parsed,
		timeout:   options.Timeout,
		maxAnswer: maxAnswerBytes,
		accept:    "application/sparql-results+json",
		queries:   newTransport(),
		updates:   newTransport(),
	}
	// An update cannot be retried, so it must never meet a stale connection.
	client.updates.DisableKeepAlives = true
	return client, nil
}

// Select runs a SELECT query and returns all its rows, in the store's order.
func (c *Client) Select(ctx context.Context, query string) ([]Row, error) {
	answer, err := c.query(ctx, query)
	if err != nil {
		return nil, err
	}
	if !answer.hasRows {
		return nil, c.unavailable(errors.New("the answer to a SELECT query has no results.bindings"))
	}
	return answer.rows, nil
}

// Ask runs an ASK query.
func (c *Client) Ask(ctx context.Context, query string) (bool, error) {
	answer, err := c.query(ctx, query)
	if err != nil {
		return false, err
	}
	if !answer.hasBoolean {
		return false, c.unavailable(errors.New("the answer to an ASK query has no boolean"))
	}
	return answer.boolean, nil
}

// Update runs an update request, whose operations land together or not at all.
// It is sent only once. After an error it may have landed all the same, or may
// still land, since it can be the answer that was lost.
func (c *Client) Update(ctx context.Context, update string) error {
	ctx, cancel := withDefaultTimeout(ctx, c.updateTimeout(len(update)))
	defer cancel()
	body, err := c.post(ctx, c.updates, "/update", "application/sparql-update", update)
	if err != nil {
		return c.unavailable(err)
	}
	// Both stores acknowledge in silence. A page with a 200 comes from
	// something else, such as a login form.
	if len(body) > 0 {
		return c.unavailable(fmt.Errorf("the answer to an update is not empty: %s", c.excerpt(body)))
	}
	return nil
}

// Close closes the idle connections. Calls in progress are not interrupted.
func (c *Client) Close() { c.queries.CloseIdleConnections() }

// String returns the store's address without the password.
func (c *Client) String() string { return c.address.shown }

func (c *Client) query(ctx context.Context, query string) (results, error) {
	ctx, cancel := withDefaultTimeout(ctx, c.timeout)
	defer cancel()
	body, err := c.postQuery(ctx, "/query?timeout="+secondsLeft(ctx), query)
	if err != nil {
		return results{}, c.unavailable(err)
	}
	answer, err := decodeResults(body)
	if err != nil {
		return results{}, c.unavailable(fmt.Errorf("%w: %s", err, c.excerpt(body)))
	}
	return answer, nil
}

func (c *Client) updateTimeout(size int) time.Duration {
	return c.timeout + time.Duration(size/updateBytesPerSecond)*time.Second
}

func (c *Client) unavailable(cause error) error {
	return fmt.Errorf("%w at %s: %w", ErrUnavailable, c, cause)
}

func withDefaultTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if _, ok := ctx.Deadline(); ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, timeout)
}

// secondsLeft tells Fuseki when to give up on a query that nobody waits for.
// It rounds up, because Fuseki takes a fraction for no limit at all. Oxigraph
// ignores the parameter.
func secondsLeft(ctx context.Context) string {
	deadline, _ := ctx.Deadline()
	return strconv.FormatInt(int64(max(time.Until(deadline), 0)/time.Second)+1, 10)
}
