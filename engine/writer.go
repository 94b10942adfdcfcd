package engine

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/market"
)

// loadTimeout is how long the store may take to hand over all documents.
const loadTimeout = time.Minute

// writer makes an engine's writes, one after the other.
type writer struct {
	engine *Engine
	ledger *ledger.Writer
	// turn is a mutex that a caller can stop waiting for.
	turn chan struct{}

	// records and tokens are all that was stored at the revision at. So is index, unless it is nil.
	at      ledger.Revision
	records map[string]*ledger.Record
	tokens  []ledger.Token
	index   *market.Market

	head       ledger.Head
	derivation string
}

func (e *Engine) openWriter(ctx context.Context) error {
	shared := e.options.Store != ""
	builtIn, err := market.New()
	if err != nil {
		return err
	}
	e.writer = &writer{engine: e, ledger: e.ledger.NewWriter(!shared), turn: make(chan struct{}, 1),
		derivation: fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, market.DerivationVersion, slices.Collect(builtIn.Triples(1_000_000)))))}
	if e.writer.head, err = e.writer.ledger.Claim(ctx); err != nil {
		return err
	}
	if shared {
		var answering sync.WaitGroup
		background, stop := context.WithCancel(context.Background())
		answering.Go(func() { e.writer.ledger.AnswerKnocks(background) })
		e.closers = append(e.closers, func() error {
			stop()
			answering.Wait()
			ctx, cancel := context.WithTimeout(context.Background(), time.Second)
			defer cancel()
			// If the store is gone, the next writer waits a moment longer.
			_ = e.writer.ledger.Release(ctx)
			return nil
		})
	}
	return e.writer.load(ctx)
}

// load indexes the stored documents. If the store is empty, or its market was
// made with another built-in vocabulary, it writes the market's graph anew.
func (w *writer) load(ctx context.Context) (err error) {
	var stored ledger.Contents
	if w.index = nil; w.head.Revision != "" {
		ctx, cancel := context.WithTimeout(ctx, loadTimeout)
		defer cancel()
		if stored, err = w.ledger.Contents(ctx); err != nil {
			return err
		}
		w.head.State = stored.State
	}
	index, err := w.replay(stored.Records)
	if err != nil {
		return fmt.Errorf("%w: the stored documents cannot be read again:\n%s", ErrUnavailable, err.Error())
	}
	if w.head.Derivation != w.derivation {
		if err := w.commit(ctx, ledger.Commit{Anew: index.Triples}); err != nil {
			return err
		}
	}
	w.adopt(index, stored)
	return nil
}

func (w *writer) adopt(index *market.Market, contents ledger.Contents) {
	w.at, w.index, w.tokens, w.records = w.head.Revision, index, contents.Tokens, map[string]*ledger.Record{}
	for _, record := range contents.Records {
		w.records[record.Name] = record
	}
	index.Rest()
	afterLarge(index.Size())
}

// replay makes an index of documents that were checked when they were written.
func (w *writer) replay(records []*ledger.Record) (*market.Market, error) {
	index, err := market.New()
	if err != nil {
		return nil, err
	}
	index.SetExternal(slices.Sorted(maps.Keys(w.engine.predicates)))
	documents := make([]market.Document, len(records))
	for i, record := range records {
		result := parseRecord(record)
		if len(result.problems) > 0 {
			return nil, result.problems
		}
		documents[i] = market.Document{Name: record.Name, Draft: result.draft, Reread: rereader(record), Author: record.Author, Bindings: record.Bindings}
	}
	slices.SortFunc(documents, func(a, b market.Document) int { return strings.Compare(a.Name, b.Name) })
	_, err = index.Apply(market.Write{Put: documents})
	return index, err
}

// replace makes the store hold these documents and tokens, and no others.
func (w *writer) replace(ctx context.Context, contents ledger.Contents) error {
	index, err := w.replay(contents.Records)
	if err != nil {
		return err
	}
	if err := w.commit(ctx, ledger.Commit{Anew: index.Triples, Replace: true, Put: contents.Records, Issue: contents.Tokens}); err != nil {
		return err
	}
	w.adopt(index, contents)
	return nil
}

func (w *writer) contents() ledger.Contents {
	return ledger.Contents{Records: slices.Collect(maps.Values(w.records)), Tokens: w.tokens}
}

// takeTurn runs use when no other write is under way. It says whether the store has lost writes.
func (e *Engine) takeTurn(ctx context.Context, use func(w *writer, lost error) error) (err error) {
	w := e.writer
	if w == nil {
		return ErrReadOnly
	}
	select {
	case w.turn <- struct{}{}:
		defer func() { <-w.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if w.head, err = w.ledger.Claim(ctx); err != nil && !errors.Is(err, ledger.ErrLost) {
		return err
	}
	return use(w, err)
}

// inTurn runs use when no other write is under way, and the writer and the store agree.
func (e *Engine) inTurn(ctx context.Context, use func(*writer) error) error {
	return e.takeTurn(ctx, func(w *writer, err error) error {
		switch {
		case err != nil && w.at == w.ledger.Latest().Revision:
			// A write on what is left could grant what a lost prohibition forbade, so all that was acknowledged goes back first.
			err = w.replace(ctx, w.contents())
		case err == nil && (w.index == nil || w.head.Revision != w.at):
			err = w.load(ctx)
		}
		if err != nil {
			return err
		}
		err = use(w)
		if w.index != nil {
			w.index.Rest()
		}
		return err
	})
}

// afterLarge gives back the memory that reading a large market took.
func afterLarge(triples int) {
	if triples > 100_000 {
		go debug.FreeOSMemory()
	}
}

func (w *writer) commit(ctx context.Context, commit ledger.Commit) error {
	commit.After, commit.Derivation, commit.Exclusive = w.head, w.derivation, &w.engine.commits
	// The store would go on with an update whose caller has left, and the next write could then overtake it.
	state, err := w.ledger.Commit(context.WithoutCancel(ctx), commit)
	if w.head = (ledger.Head{State: state}); err != nil {
		w.engine.reader.Doubt()
		return err
	}
	w.at = state.Revision
	w.engine.reader.Wrote(commit.After.Revision, state, commit.Touched)
	return nil
}
