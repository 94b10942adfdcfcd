// Package ledger keeps the market's books in the store: its format version,
// its revision, its documents, and which Tessera writes to it.
package ledger

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// ErrFormat is the error for a store whose layout this release does not know.
var ErrFormat = errors.New("the store has an unknown format")

// Ledger reads and writes one store.
type Ledger struct {
	client *store.Client
	latest atomic.Pointer[State]
}

// New returns the ledger of a store.
func New(client *store.Client) *Ledger {
	l := &Ledger{client: client}
	l.latest.Store(&State{})
	return l
}

// Revision names one state of the market: the number of writes so far, and a
// random part that tells it from a state with the same number in another history.
type Revision string

// Number returns the number of writes, or 0 if r is no revision.
func (r Revision) Number() uint64 {
	digits, _, _ := strings.Cut(string(r), "-")
	number, _ := strconv.ParseUint(digits, 10, 63)
	return number
}

func (r Revision) next() Revision {
	return Revision(strconv.FormatUint(r.Number()+1, 10) + "-" + strings.ToLower(rand.Text()[:10]))
}

// State is a revision, and the graph that holds the market at it.
type State struct {
	Revision
	Graph string
}

// Latest returns the newest state that was seen.
func (l *Ledger) Latest() State { return *l.latest.Load() }

// ErrLost is the error for a store that has come back empty, or at an older revision.
var ErrLost = fmt.Errorf("%w: it has lost writes; bring its data back, restore a backup, or make any write", store.ErrUnavailable)

// observe takes note of the revision of an answer. One older than floor, the
// latest when it was asked for, is refused: a prohibition may be what was lost.
func (l *Ledger) observe(state State, floor Revision) error {
	revision := state.Revision
	switch {
	case revision == "" && floor == "":
		return fmt.Errorf("%w: it holds no market yet", store.ErrUnavailable)
	case revision != floor && revision.Number() <= floor.Number():
		return fmt.Errorf("%w (it was at revision %s, and is at %q)", ErrLost, floor, revision)
	}
	for latest := l.latest.Load(); revision.Number() > latest.Number() && !l.latest.CompareAndSwap(latest, &state); {
		latest = l.latest.Load()
	}
	return nil
}

// Answer is the rows of a query, and the revision that they were read at.
type Answer struct {
	Rows []store.Row
	State
	// Query is the SPARQL that ran.
	Query string
}

// Select runs one of the queries that end with the revision.
func (l *Ledger) Select(ctx context.Context, name string, args queries.Args) (Answer, error) {
	query, err := queries.Bind(name, args)
	if err != nil {
		return Answer{}, err
	}
	floor := l.Latest().Revision
	rows, err := l.client.Select(ctx, query)
	if err != nil {
		return Answer{}, err
	}
	answer := Answer{Rows: rows[:0], Query: query}
	for _, row := range rows {
		switch revision := Revision(row["revision"].Value); {
		case revision == "":
			answer.Rows = append(answer.Rows, row)
		case answer.Revision != "":
			return Answer{}, errTwoRevisions
		case row["format"].Value != schema.FormatVersion:
			return Answer{}, fmt.Errorf("%w: %w", store.ErrUnavailable, formatError(row["format"].Value))
		default:
			answer.State = State{revision, row["graph"].Value}
		}
	}
	return answer, l.observe(answer.State, floor)
}

// IsAt reports whether the store is still at a revision.
func (l *Ledger) IsAt(ctx context.Context, revision Revision) (bool, error) {
	return l.ask(ctx, "at_revision", queries.Args{"revision": vocab.Text(string(revision))})
}

func (l *Ledger) ask(ctx context.Context, name string, args queries.Args) (bool, error) {
	query, err := queries.Bind(name, args)
	if err != nil {
		return false, err
	}
	return l.client.Ask(ctx, query)
}

func (l *Ledger) update(ctx context.Context, name string, args queries.Args) error {
	update, err := queries.Bind(name, args)
	if err != nil {
		return err
	}
	return l.client.Update(ctx, update)
}
