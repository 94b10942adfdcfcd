// Package lookup compiles a request into SPARQL queries and turns their rows
// into the facts and rules that a decision is made of. The queries are small,
// so that their answers serve every request that shares a part.
package lookup

import (
	"context"
	"sync/atomic"
	"time"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/schema"
)

// Options configure a Reader.
type Options struct {
	// CacheRows bounds the cache; with 0 there is none.
	CacheRows int
	// Staleness is how long cached answers serve after the store last confirmed their revision.
	Staleness time.Duration
	// Timeout is how long the store may take over one decision.
	Timeout time.Duration
	// Cleared is called when a write has emptied the cache.
	Cleared func()
}

// Reader reads one store, and may remember the answers of its queries.
type Reader struct {
	Options
	ledger *ledger.Ledger
	cache  *cache
	// known is the newest state up to which the cache has noted every write. advancing is held while it moves on.
	known     atomic.Pointer[ledger.State]
	advancing chan struct{}
	// confirmedAt is when the last query began that found the store at the newest revision, as the time since start; 0 after a failure.
	confirmedAt atomic.Int64
	start       time.Time
	confirming  atomic.Bool
	// Queries counts those that were sent for answers.
	Queries atomic.Uint64
}

// NewReader returns a Reader.
func NewReader(l *ledger.Ledger, options Options) *Reader {
	r := &Reader{Options: options, ledger: l, advancing: make(chan struct{}, 1), start: time.Now()}
	if r.known.Store(&ledger.State{}); options.CacheRows > 0 {
		r.cache = newCache(options.CacheRows)
	}
	return r
}

// CachedRows returns how full the cache is.
func (r *Reader) CachedRows() uint64 {
	if r.cache == nil {
		return 0
	}
	return r.cache.answers.WeightedSize()
}

// Begin starts a session at the newest revision that was seen.
func (r *Reader) Begin(ctx context.Context) (*Session, error) {
	latest := r.ledger.Latest()
	if r.cache == nil {
		return &Session{Reader: r, State: latest}, nil
	}
	if r.known.Load().Revision != latest.Revision {
		if err := r.catchUp(ctx); err != nil {
			return nil, err
		}
	}
	known := r.known.Load()
	return &Session{Reader: r, State: *known, number: uint32(known.Number())}, nil
}

// catchUp learns from the store's log what the writes since the known state have touched.
func (r *Reader) catchUp(ctx context.Context) error {
	select {
	case r.advancing <- struct{}{}:
		defer func() { <-r.advancing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	known, latest := *r.known.Load(), r.ledger.Latest()
	if known.Revision == latest.Revision {
		return nil
	}
	touched, err := r.ledger.TouchedBetween(ctx, known.Revision, latest.Revision)
	if err == nil {
		r.advance(latest, touched)
	}
	return err
}

// Wrote tells the reader of this engine's own write, which saves it the query.
func (r *Reader) Wrote(before ledger.Revision, after ledger.State, touched []schema.Touch) {
	if r.cache == nil {
		return
	}
	r.advancing <- struct{}{}
	defer func() { <-r.advancing }()
	if r.known.Load().Revision == before {
		r.advance(after, touched)
	}
}

func (r *Reader) advance(to ledger.State, touched []schema.Touch) {
	r.cache.note(uint32(to.Number()), touched)
	if r.known.Store(&to); touched == nil && r.Cleared != nil {
		r.Cleared()
	}
}

// Doubt makes the next decision ask the store, as after a write whose outcome is unknown.
func (r *Reader) Doubt() { r.confirmedAt.Store(0) }

// heard notes the outcome of a query that began at a time.
func (r *Reader) heard(ctx context.Context, began time.Duration, err error) {
	if err == nil {
		r.confirmedAt.Store(int64(began))
	} else if ctx.Err() != context.Canceled { //nolint:errorlint // a context's own error
		r.Doubt()
	}
}

// confirm asks the store for its revision. The ledger then knows any newer one.
func (r *Reader) confirm(ctx context.Context, revision ledger.Revision) (isAt bool, err error) {
	began := time.Since(r.start)
	if isAt, err = r.ledger.IsAt(ctx, revision); !isAt && err == nil {
		_, err = r.ledger.Current(ctx)
	}
	r.heard(ctx, began, err)
	return isAt, err
}

// isCurrent reports whether a revision may be taken for the store's without asking. Under load it
// is confirmed in the background, twenty times within the bound; after a pause, before the answer.
func (r *Reader) isCurrent(revision ledger.Revision) bool {
	at := time.Duration(r.confirmedAt.Load())
	switch age := time.Since(r.start) - at; {
	case at == 0 || age >= r.Staleness || r.ledger.Latest().Revision != revision:
		return false
	case age >= r.Staleness/10:
		return r.confirming.Load()
	case age >= r.Staleness/20 && r.confirming.CompareAndSwap(false, true):
		go func() {
			defer r.confirming.Store(false)
			_, _ = r.confirm(context.Background(), revision) // it is noted, whatever comes of it
		}()
	}
	return true
}
