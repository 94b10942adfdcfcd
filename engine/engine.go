// Package engine is Tessera as a library: it stores documents that describe a
// data market and its rules, and decides requests against them.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"example.com/tessera/engine/internal/catalog"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/store"
	"example.com/tessera/store/local"
	"example.com/tessera/vocab"
)

// Options say where an Engine keeps its market. With neither Store nor
// DataDir, that is an Oxigraph in memory which ends with the Engine.
type Options struct {
	// Store is the address of a running Oxigraph or Fuseki.
	Store string
	// DataDir is the folder for an Oxigraph that the Engine runs itself.
	DataDir string
	// ReadOnly opens a store that another Tessera writes to.
	ReadOnly bool
	// NoCache makes every decision run all its queries. The decisions are the same.
	NoCache bool
	// CacheRows bounds the cache, in rows of the answers that it holds. The default is 4 million.
	CacheRows int
	// MaxStaleness is how long the cache serves after the store last confirmed that it is current. The default is 1 s.
	// The engine's own writes count at once.
	MaxStaleness time.Duration
	// Timeout is how long the store may take over one decision. The default is 5 s.
	Timeout time.Duration
	// Contexts are JSON-LD context files, by the address that documents name them by. None is ever fetched.
	Contexts map[string][]byte
	// CatalogTimeout is how long a SPARQL query of the catalog may take. The default is 5 s.
	CatalogTimeout time.Duration
	// Predicates answer the conditions that other systems know, by their names in any letter case.
	Predicates map[string]Predicate
	// PredicateTimeout is how long they may take over one decision. The default is 1 s.
	PredicateTimeout time.Duration
	// Keys is the folder of the keys that ingestion rules name.
	Keys string
	// Audit receives one line of JSON for each decision and each write. If it fails, no decision is given.
	Audit io.Writer
	// Log receives notices, such as that Oxigraph is being installed. Nil is silent.
	Log *slog.Logger
}

const defaultTimeout = 5 * time.Second

// Engine decides requests. It is safe for concurrent use.
type Engine struct {
	options Options
	ledger  *ledger.Ledger
	reader  *lookup.Reader
	catalog *catalog.Runner
	// predicates has Options.Predicates by their folded names.
	predicates  map[string]Predicate
	auditing    sync.Mutex
	auditBuffer [4096]byte
	// auditIsTorn says that the audit log may end in half a line.
	auditIsTorn bool
	// writer is nil if the engine is read-only.
	writer *writer
	// commits is held by a commit, and shared by readers that writes have interrupted too often.
	commits sync.RWMutex
	closers []func() error

	surveys    chan struct{}
	warming    warming
	lifetime   context.Context //nolint:containedctx // it ends the work in the background
	background sync.WaitGroup

	granted, conditional, denied atomic.Uint64
}

// Open connects to a store or starts one. Only one Engine may write to a
// store: a second gets ErrConflict, unless it is ReadOnly.
func Open(ctx context.Context, options Options) (*Engine, error) {
	if options.Store != "" && options.DataDir != "" {
		return nil, errors.New("give a store's address or a data folder, not both")
	}
	options.Timeout = cmp.Or(max(options.Timeout, 0), defaultTimeout)
	options.CatalogTimeout = cmp.Or(max(options.CatalogTimeout, 0), defaultTimeout)
	options.PredicateTimeout = cmp.Or(max(options.PredicateTimeout, 0), defaultPredicateTimeout)
	if err := checkContexts(options.Contexts); err != nil {
		return nil, err
	}
	e := &Engine{options: options, surveys: make(chan struct{}, maxSurveys), predicates: map[string]Predicate{}}
	for name, predicate := range options.Predicates {
		if !market.IsPredicateName(name) {
			return nil, fmt.Errorf("%q cannot name a predicate: it is built in, or not one plain word", name)
		}
		e.predicates[vocab.Fold(name)] = predicate
	}
	if err := e.open(ctx); err != nil {
		return nil, errors.Join(classify(err), e.Close())
	}
	return e, nil
}

func (e *Engine) open(ctx context.Context) error {
	address := e.options.Store
	if address == "" {
		options := local.Options{Log: e.options.Log}
		if e.options.DataDir != "" {
			options.Dir = filepath.Join(e.options.DataDir, "oxigraph")
		}
		oxigraph, err := local.Start(ctx, options)
		if err != nil {
			return err
		}
		address, e.closers = oxigraph.URL(), append(e.closers, oxigraph.Close)
	}
	client, err := store.New(address, store.Options{Timeout: e.options.Timeout})
	if err != nil {
		return err
	}
	e.closers = append(e.closers, func() error { client.Close(); return nil })
	e.ledger, e.catalog = ledger.New(client), catalog.NewRunner(client, e.options.CatalogTimeout)
	reading := lookup.Options{Staleness: cmp.Or(max(e.options.MaxStaleness, 0), time.Second), Timeout: e.options.Timeout, Cleared: e.warming.wish}
	if !e.options.NoCache {
		reading.CacheRows = cmp.Or(max(e.options.CacheRows, 0), lookup.DefaultCacheRows)
	}
	e.reader, e.warming.wanted = lookup.NewReader(e.ledger, reading), make(chan struct{}, 1)
	var end context.CancelFunc
	e.lifetime, end = context.WithCancel(context.Background())
	e.closers = append(e.closers, func() error { end(); e.background.Wait(); return nil })
	if e.options.ReadOnly {
		_, err := e.ledger.Head(ctx)
		return err
	}
	return e.openWriter(ctx)
}

// Close lets go of the store, and stops it if the Engine started it.
func (e *Engine) Close() error {
	var err error
	for len(e.closers) > 0 {
		last := len(e.closers) - 1
		err, e.closers = errors.Join(err, e.closers[last]()), e.closers[:last]
	}
	return err
}

// Revision asks the store which state of the market it holds.
func (e *Engine) Revision(ctx context.Context) (string, error) {
	revision, err := e.ledger.Current(ctx)
	return string(revision), classify(err)
}
