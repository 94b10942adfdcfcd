// Package racetest has the tests that scripts/test runs under the race detector. They are apart so that this needs no race build of SQLite.
package racetest

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/reference"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }

const prefixes = `@prefix t: <urn:tessera:> . @prefix ex: <http://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
	@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix dct: <http://purl.org/dc/terms/> .
`

func open(t *testing.T, options engine.Options) *engine.Engine {
	e, err := engine.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	return e
}

// mutate changes one small part of a market, so that most of what is cached stays.
func mutate(g reference.Generator, m *reference.Market) {
	other := g.Market()
	switch g.IntN(7) {
	case 0:
		m.Subjects = other.Subjects
	case 1:
		m.Objects = other.Objects
	case 2:
		m.Operations = other.Operations
	case 3:
		m.Purposes = other.Purposes
	case 4:
		m.Profiles = other.Profiles
	case 5:
		for name, dataset := range m.Datasets {
			dataset.Metadata = other.Datasets[name].Metadata
			m.Datasets[name] = dataset
		}
	default:
		i, rules := g.IntN(len(m.Rules)), g.Rules(m)
		rules[0].Name = m.Rules[i].Name
		m.Rules[i] = rules[0]
	}
}

func requestOf(r reference.Request) policy.Request {
	request := policy.Request{Subject: r.Subject, Object: r.Object, Attributes: r.Attributes, Operation: r.Operation, Purpose: r.Purpose, Context: map[string]any{}}
	for key, values := range r.Context {
		request.Context[key] = values
	}
	if r.OnMetadata {
		request.Object, request.Attributes = "META("+r.Object+")", nil
	}
	return request
}

func TestCachesDecideAsTheStoreDoesWhileItIsWrittenTo(t *testing.T) {
	address := storetest.Oxigraph(t)
	writer := open(t, engine.Options{Store: address, Audit: io.Discard})
	g := reference.NewGenerator(1)
	market := g.Market()
	put := func() uint64 {
		receipt, err := writer.Put(t.Context(), engine.Document{Name: "m.ttl", Content: []byte(prefixes + market.Turtle())}, engine.Document{Name: "p.rules", Content: []byte(market.Notation())})
		if err != nil {
			t.Fatal(err)
		}
		return ledger.Revision(receipt.Revision).Number()
	}
	var acknowledged atomic.Uint64
	acknowledged.Store(put())
	var requests []policy.Request
	for range 25 {
		requests = append(requests, requestOf(g.Request(market)))
	}
	cached := []*engine.Engine{writer, open(t, engine.Options{Store: address, ReadOnly: true, MaxStaleness: 20 * time.Millisecond}), open(t, engine.Options{Store: address, ReadOnly: true, CacheRows: 60})}
	uncached := open(t, engine.Options{Store: address, ReadOnly: true, NoCache: true})

	// Whoever answers a request first at a revision sets the answer that all others must give.
	var answers sync.Map
	var compared atomic.Int64
	ask := func(e *engine.Engine, i int, atLeast string) {
		floor, r := acknowledged.Load(), requests[i%len(requests)]
		r.AtLeast = atLeast
		d, err := e.Decide(t.Context(), r)
		answer := fmt.Sprint(d.Outcome, d.Reason, d.Rules, d.Attributes)
		if d.Filter != nil {
			answer += d.Filter.Text
		}
		first, known := answers.LoadOrStore(fmt.Sprint(d.Revision, " ", i%len(requests)), answer)
		if err != nil || first != answer || (e == writer && ledger.Revision(d.Revision).Number() < floor) {
			t.Errorf("%+v at %s, after write %d: %s, and before %s (%v)", r, d.Revision, floor, answer, first, err)
		}
		if known && e == uncached {
			compared.Add(1)
		}
	}
	var readers sync.WaitGroup
	var done atomic.Bool
	for _, e := range cached {
		readers.Go(func() {
			if err := e.Warm(t.Context()); err != nil {
				t.Error(err)
			}
			for i := 0; !done.Load() && !t.Failed(); i++ {
				ask(e, i, "")
				if time.Sleep(10 * time.Millisecond); i%20 > 0 || e != writer {
					continue
				}
				if _, err := e.Who(t.Context(), engine.Question{Object: requests[0].Object}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	defer readers.Wait()
	defer done.Store(true)
	for round := 0; round < 25 && !t.Failed(); round++ {
		mutate(g, market)
		acknowledged.Store(put())
		revision, _ := writer.Revision(t.Context())
		for i := range requests {
			for _, e := range []*engine.Engine{cached[0], cached[1], uncached} {
				ask(e, i, revision)
			}
		}
	}
	if compared.Load() < 500 {
		t.Errorf("only %d answers were compared", compared.Load())
	}
}
