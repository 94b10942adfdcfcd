package store

import (
	"context"
	"errors"
	"net/url"
	"strconv"
)

// ErrTooLong is wrapped, beside ErrUnavailable, if an answer is longer than is allowed.
var ErrTooLong = errors.New("the answer is longer")

// Confinement holds a query that a stranger wrote to one graph.
type Confinement struct {
	// Graph is both the default graph and the one named graph, whatever the query's FROM and GRAPH say.
	Graph string
	// Accept is the media type of the answer, and MaxBytes its greatest length.
	Accept   string
	MaxBytes int64
	// Seconds is the time after which a store that can be told so gives up.
	Seconds int
}

// Confined runs a query and returns the answer as it came. The caller must
// keep SERVICE out of the query, and check that the answer is complete.
func (c *Client) Confined(ctx context.Context, query string, confinement Confinement) ([]byte, error) {
	ctx, cancel := withDefaultTimeout(ctx, c.timeout)
	defer cancel()
	parameters := url.Values{"default-graph-uri": {confinement.Graph}, "named-graph-uri": {confinement.Graph}, "timeout": {strconv.Itoa(confinement.Seconds)}}
	confined := *c
	confined.accept, confined.maxAnswer = confinement.Accept, confinement.MaxBytes
	// On a connection of its own, it is never sent twice and keeps none from a decision.
	body, err := confined.post(ctx, c.updates, "/query?"+parameters.Encode(), "application/sparql-query", query)
	if err != nil {
		return nil, c.unavailable(err)
	}
	return body, nil
}

// Rejection returns what a store said of a request that it found malformed, or "".
func Rejection(err error) string {
	var rejected rejection
	errors.As(err, &rejected)
	return rejected.reason
}

type rejection struct {
	error
	reason string
}
