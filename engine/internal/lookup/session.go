package lookup

import (
	"cmp"
	"context"
	"errors"
	"time"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// ErrMoved says that a write landed between two queries. A new session may succeed.
var ErrMoved = errors.New("the market changed while it was being read")

// Session reads the market at one revision. It is for one goroutine.
type Session struct {
	*Reader
	ledger.State
	number uint32
	// confirmed says that the store itself has answered at Revision.
	confirmed bool
	// own has the answers so far, where there is no cache.
	own map[question]*answer
	// trail is set while a request is being explained.
	trail *trail
	// patience is what is left of the time that the store may take over the decision under way.
	patience time.Duration
	// surveying says that many requests are to come, so that queries should be broad.
	surveying bool
	overlay   *overlay
	// lastPair has the rules between the subject and the dataset that a survey is on.
	lastPair pairRules
}

// trail is the queries of one request. They run in spite of the cache, so that it shows what really ran.
type trail struct {
	queries []string
	answers map[question]*answer
}

// Confirm makes sure that the store was at the session's revision a moment ago, in case everything came from the cache.
func (s *Session) Confirm(ctx context.Context) error {
	if s.confirmed || (s.cache != nil && s.isCurrent(s.Revision)) {
		return nil
	}
	if isAt, err := s.confirm(ctx, s.Revision); isAt || err != nil {
		return err
	}
	return ErrMoved
}

// run sends a query.
func (s *Session) run(ctx context.Context, query string, args queries.Args) ([]store.Row, error) {
	// Before any revision is known, the first answer only serves to learn it.
	graphs := schema.GraphsOf(cmp.Or(s.Graph, schema.MarketGraphPrefix))
	args["market"], args["catalog"], args["vocabulary"] = vocab.IRI(graphs[schema.ForDecisions]), vocab.IRI(graphs[schema.ForCatalog]), vocab.IRI(graphs[schema.ForVocabulary])
	began := time.Since(s.start)
	if s.patience != 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.patience)
		defer cancel()
		defer func() { s.patience = max(1, s.patience-(time.Since(s.start)-began)) }()
	}
	s.Queries.Add(1)
	result, err := s.ledger.Select(ctx, query, args)
	if s.heard(ctx, began, err); err != nil {
		return nil, err
	}
	if result.Revision != s.Revision {
		return nil, ErrMoved
	}
	if s.confirmed = true; s.trail != nil {
		s.trail.queries = append(s.trail.queries, result.Query)
	}
	return result.Rows, nil
}

// ask returns what decode makes of a query's rows. The value is shared, and must not be changed.
// It serves until a write touches one of restsOn or, if there are none, until the next write.
func ask[T any](ctx context.Context, s *Session, query, argument string, args func() queries.Args, decode func([]store.Row) (T, error), restsOn ...string) (T, error) {
	q := question{query, argument}
	value, found := recall[T](s, q)
	if found {
		return value, nil
	}
	rows, err := s.run(ctx, query, args())
	if err == nil {
		value, err = decode(rows)
	}
	if len(restsOn) == 0 {
		restsOn = []string{schema.TouchesAnything}
	}
	if err == nil {
		s.remember(q, value, len(rows), touches(restsOn))
	}
	return value, err
}

func touches(keys []string) []schema.Touch {
	all := make([]schema.Touch, len(keys))
	for i, key := range keys {
		all[i] = schema.TouchOf(key)
	}
	return all
}

func recall[T any](s *Session, q question) (value T, found bool) {
	var a *answer
	switch {
	case s.trail != nil:
		a = s.trail.answers[q]
	case s.cache != nil:
		if a = s.cache.get(q, s.number); a == nil && s.surveying {
			a = s.own[q]
		}
	default:
		a = s.own[q]
	}
	if a != nil {
		value, _ = a.value.(T)
	}
	return value, a != nil
}

func (s *Session) remember(q question, value any, rows int, restsOn []schema.Touch) {
	a := &answer{value: value, restsOn: restsOn, rows: uint32(rows), readAt: s.number}
	if s.trail != nil {
		s.trail.answers[q] = a
		return
	}
	if s.cache != nil {
		s.cache.put(q, a)
	}
	// A survey keeps what it has read, even where that is more than the cache takes.
	if s.cache == nil || s.surveying {
		if s.own == nil {
			s.own = map[question]*answer{}
		}
		s.own[q] = a
	}
}

func about(iri string) func() queries.Args {
	return func() queries.Args { return queries.Args{"term": vocab.IRI(iri)} }
}

func noArgs() queries.Args { return queries.Args{} }

func irisOf(iris []string) []vocab.Term {
	terms := make([]vocab.Term, len(iris))
	for i, iri := range iris {
		terms[i] = vocab.IRI(iri)
	}
	return terms
}

// byNode groups rows by the IRI that a variable has in them.
func byNode(rows []store.Row, variable string) map[string][]store.Row {
	groups := map[string][]store.Row{}
	for _, row := range rows {
		groups[row[variable].Value] = append(groups[row[variable].Value], row)
	}
	return groups
}
