package catalog

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

const (
	// MaxRunning is how many queries the store works on at once, so that decisions keep their share of it.
	MaxRunning = 2
	// MaxAnswerSize bounds an answer as the store gives it.
	MaxAnswerSize = 64 << 20
	// maxOverrun is how long a query that is cut off still counts as running, if the store goes on with it.
	maxOverrun = time.Minute
)

// ErrCutOff is the error for a query that took too long, or found no turn.
var ErrCutOff = errors.New("the query was cut off")

// Runner runs queries.
type Runner struct {
	client  *store.Client
	timeout time.Duration
	running chan struct{}
}

// NewRunner returns a Runner that gives each query some time.
func NewRunner(client *store.Client, timeout time.Duration) *Runner {
	return &Runner{client, timeout, make(chan struct{}, MaxRunning)}
}

// Answer is a whole answer: Triples for a graph, Boolean for ASK, else Variables and Rows.
type Answer struct {
	IsGraph   bool
	Triples   []vocab.Triple
	Boolean   *bool
	Variables []string
	Rows      [][]vocab.Term
}

// Run runs a query on one graph.
func (r *Runner) Run(ctx context.Context, query, graph string) (*Answer, error) {
	g, err := newGuarded(query)
	if err != nil {
		return nil, err
	}
	confinement := store.Confinement{Graph: graph, Accept: "application/sparql-results+json", MaxBytes: MaxAnswerSize, Seconds: int(math.Ceil(r.timeout.Seconds())) + 1}
	isGraph := g.form == "CONSTRUCT" || g.form == "DESCRIBE"
	if isGraph {
		confinement.Accept = "application/n-triples"
	}
	body, err := r.send(ctx, g.text, confinement)
	at := policy.Position{Document: "query"}
	switch reason := store.Rejection(err); {
	case reason != "":
		return nil, policy.Problems{{Position: at, Code: source.CodeSyntax, Message: "the store cannot read this: " + reason}}
	case errors.Is(err, store.ErrTooLong):
		return nil, policy.Problems{{Position: at, Code: source.CodeLimit, Message: fmt.Sprintf("the answer is longer than %d MiB; add a LIMIT", MaxAnswerSize>>20)}}
	case err != nil:
		return nil, err
	case isGraph:
		return readGraph(body)
	}
	return readResults(body, g.variables)
}

func (r *Runner) send(ctx context.Context, query string, confinement store.Confinement) ([]byte, error) {
	deadline := time.NewTimer(r.timeout)
	defer deadline.Stop()
	select {
	case r.running <- struct{}{}:
	case <-deadline.C:
		return nil, fmt.Errorf("%w: others kept the catalog busy for %v", ErrCutOff, r.timeout)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	var body []byte
	done := make(chan error, 1)
	go func() {
		// Oxigraph goes on with a query whose client has left. Staying is the only way to learn when it has stopped.
		patient, cancel := context.WithTimeout(context.WithoutCancel(ctx), r.timeout+maxOverrun)
		defer cancel()
		var err error
		body, err = r.client.Confined(patient, query, confinement)
		<-r.running
		done <- err
	}()
	select {
	case err := <-done:
		return body, err
	case <-deadline.C:
		return nil, fmt.Errorf("%w after %v", ErrCutOff, r.timeout)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// A store that fails in the middle of an answer says so at its end, behind a 200.
var errIncomplete = fmt.Errorf("%w: its answer to a catalog query is not complete", store.ErrUnavailable)

func readGraph(body []byte) (*Answer, error) {
	statements, err := turtle.ParseNTriples(string(body))
	if err != nil || bytes.Contains(body, []byte("\n##")) || bytes.HasPrefix(body, []byte("#")) {
		return nil, errIncomplete
	}
	answer := &Answer{IsGraph: true}
	for _, s := range statements {
		answer.Triples = append(answer.Triples, s.Triple)
	}
	return answer, nil
}

// jsonTerm is a term in the SPARQL results format.
type jsonTerm struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Datatype string `json:"datatype,omitempty"`
	Language string `json:"xml:lang,omitempty"`
}

func readResults(body []byte, names map[string]string) (*Answer, error) {
	var document struct {
		Head    struct{ Vars []string }
		Boolean *bool
		Results *struct{ Bindings []map[string]jsonTerm }
	}
	if json.Unmarshal(body, &document) != nil || (document.Boolean == nil) == (document.Results == nil) {
		return nil, errIncomplete
	}
	answer := &Answer{Boolean: document.Boolean, Variables: []string{}}
	for _, variable := range document.Head.Vars {
		answer.Variables = append(answer.Variables, cmp.Or(names[variable], variable))
	}
	if document.Results == nil {
		return answer, nil
	}
	for _, binding := range document.Results.Bindings {
		row := make([]vocab.Term, len(answer.Variables))
		for i, variable := range document.Head.Vars {
			switch t := binding[variable]; {
			case t.Type == "":
			case t.Type == "uri":
				row[i] = vocab.IRI(t.Value)
			case t.Type == "bnode":
				row[i] = vocab.Blank(t.Value)
			case t.Language != "":
				row[i] = vocab.Tagged(t.Value, t.Language)
			default:
				row[i] = vocab.Typed(t.Value, t.Datatype)
			}
		}
		answer.Rows = append(answer.Rows, row)
	}
	return answer, nil
}
