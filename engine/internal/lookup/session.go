// Package lookup compiles a request into SPARQL queries and turns their rows
// into the facts and rules that a decision is made of. The queries are small,
// so that their answers serve every request that shares a part.
package lookup

import (
	"cmp"
	"context"
	"errors"

	"github.com/maypok86/otter/v2"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// ErrMoved says that a write landed between two queries. A new session may succeed.
var ErrMoved = errors.New("the market changed while it was being read")

// MaxCachedRows bounds the cache, counted in the rows of the answers that it holds.
const MaxCachedRows = 2_000_000

// Reader reads one store, and may remember the answers of its queries.
type Reader struct {
	ledger *ledger.Ledger
	cache  *otter.Cache[question, answer]
}

// question is a query and its one argument, at a revision.
type question struct {
	revision        ledger.Revision
	query, argument string
}

type answer struct {
	value any
	rows  int
}

// NewReader returns a Reader, with or without a cache.
func NewReader(l *ledger.Ledger, cached bool) *Reader {
	r := &Reader{ledger: l}
	if cached {
		r.cache = otter.Must(&otter.Options[question, answer]{
			MaximumWeight: MaxCachedRows,
			Weigher:       func(_ question, a answer) uint32 { return uint32(min(a.rows+4, MaxCachedRows)) },
		})
	}
	return r
}

// Forget frees the cache after a write. Answers of an older revision are never used in any case.
func (r *Reader) Forget() {
	if r.cache != nil {
		r.cache.InvalidateAll()
	}
}

// Session reads the market at one revision. It is for one goroutine.
type Session struct {
	*Reader
	ledger.State
	// confirmed says that the store itself has answered at Revision.
	confirmed bool
	// trail is set while a request is being explained.
	trail *trail
}

// trail is the queries of one request. They run in spite of the cache, so that it shows what really ran.
type trail struct {
	queries []string
	answers map[question]answer
}

// Begin starts a session at the newest revision that was seen.
func (r *Reader) Begin() *Session { return &Session{Reader: r, State: r.ledger.Latest()} }

// Confirm makes sure that the store is there and at the session's revision,
// in case everything came from the cache.
func (s *Session) Confirm(ctx context.Context) error {
	if s.confirmed {
		return nil
	}
	if isAt, err := s.ledger.IsAt(ctx, s.Revision); isAt || err != nil {
		return err
	}
	if _, err := s.ledger.Current(ctx); err != nil {
		return err
	}
	return ErrMoved
}

// ask returns what decode makes of a query's rows. The value is shared, and must not be changed.
func ask[T any](ctx context.Context, s *Session, query, argument string, args func() queries.Args, decode func([]store.Row) (T, error)) (T, error) {
	var value T
	q := question{s.Revision, query, argument}
	if known, found := s.recall(q); found {
		value, _ = known.value.(T)
		return value, nil
	}
	bound := args()
	// Before any revision is known, the first answer only serves to learn it.
	graphs := schema.GraphsOf(cmp.Or(s.Graph, schema.MarketGraphPrefix))
	bound["market"], bound["catalog"], bound["vocabulary"] = vocab.IRI(graphs[schema.ForDecisions]), vocab.IRI(graphs[schema.ForCatalog]), vocab.IRI(graphs[schema.ForVocabulary])
	result, err := s.ledger.Select(ctx, query, bound)
	if err != nil {
		return value, err
	}
	if result.Revision != s.Revision {
		return value, ErrMoved
	}
	if value, err = decode(result.Rows); err != nil {
		return value, err
	}
	s.confirmed = true
	switch known := (answer{value, len(result.Rows) + len(argument)/64}); {
	case s.trail != nil:
		s.trail.answers[q], s.trail.queries = known, append(s.trail.queries, result.Query)
	case s.cache != nil:
		s.cache.Set(q, known)
	}
	return value, nil
}

func (s *Session) recall(q question) (known answer, found bool) {
	switch {
	case s.trail != nil:
		known, found = s.trail.answers[q]
	case s.cache != nil:
		known, found = s.cache.GetIfPresent(q)
	}
	return known, found
}
