package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

const (
	// loadTimeout is how long the store may take to hand over all documents.
	loadTimeout = time.Minute
	// A write that changes more triples than this, and more than half of the
	// market, is quicker made by writing the market's graph anew.
	largeWrite = 10_000
)

// writer makes an engine's writes, one after the other.
type writer struct {
	engine *Engine
	ledger *ledger.Writer
	// turn is a mutex that a caller can stop waiting for.
	turn chan struct{}

	// index and records are as of head. They are loaded again whenever the store is at another revision.
	index      *market.Market
	records    map[string]*ledger.Record
	head       ledger.Head
	derivation string
}

func (e *Engine) openWriter(ctx context.Context) error {
	shared := e.options.Store != ""
	e.writer = &writer{engine: e, ledger: e.ledger.NewWriter(!shared), turn: make(chan struct{}, 1)}
	head, err := e.writer.ledger.Claim(ctx)
	if err != nil {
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
	return e.writer.load(ctx, head)
}

// load indexes the stored documents. If the store is empty, or its market was
// made with another built-in vocabulary, it writes the market's graph anew.
func (w *writer) load(ctx context.Context, head ledger.Head) error {
	index, err := market.New()
	if err != nil {
		return err
	}
	w.index, w.derivation = nil, fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, market.DerivationVersion, index.Triples())))
	index.SetExternal(slices.Sorted(maps.Keys(w.engine.predicates)))
	var records []*ledger.Record
	if head.Revision != "" {
		ctx, cancel := context.WithTimeout(ctx, loadTimeout)
		defer cancel()
		if records, head.State, err = w.ledger.Records(ctx); err != nil {
			return err
		}
	}
	if _, err := replay(index, records); err != nil {
		return fmt.Errorf("%w: the stored documents cannot be read again:\n%s", ErrUnavailable, err.Error())
	}
	w.head, w.records = head, map[string]*ledger.Record{}
	for _, record := range records {
		w.records[record.Name] = record
	}
	if head.Derivation != w.derivation {
		if err := w.commit(ctx, ledger.Commit{Anew: true, Graphs: index.Triples()}); err != nil {
			return err
		}
	}
	w.index = index
	return nil
}

func replay(index *market.Market, records []*ledger.Record) (*market.Change, error) {
	documents := make([]market.Document, len(records))
	for i, record := range records {
		result := parse(Document{Name: record.Name, MediaType: record.MediaType, Content: record.Content}, record.Contexts)
		if len(result.problems) > 0 {
			return nil, result.problems
		}
		documents[i] = market.Document{Name: record.Name, Draft: result.draft, Author: record.Author, Bindings: record.Bindings}
	}
	slices.SortFunc(documents, func(a, b market.Document) int { return strings.Compare(a.Name, b.Name) })
	return index.Apply(market.Write{Put: documents})
}

// inTurn runs use when no other write is under way, and the writer is up to date with the store.
func (e *Engine) inTurn(ctx context.Context, use func(*writer) error) error {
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
	head, err := w.ledger.Claim(ctx)
	switch {
	case err != nil:
	case w.index == nil || head.Revision != w.head.Revision:
		err = w.load(ctx, head)
	default:
		w.head = head
	}
	if err != nil {
		return err
	}
	return use(w)
}

func (e *Engine) write(ctx context.Context, p *prepared) (receipt Receipt, err error) {
	err = e.inTurn(ctx, func(w *writer) (err error) {
		receipt, err = w.write(ctx, p)
		return err
	})
	return receipt, err
}

func (w *writer) write(ctx context.Context, p *prepared) (Receipt, error) {
	if err := cmp.Or(p.assignAuthors(callerOf(ctx), w.records), p.checkAgainst(w.records)); err != nil {
		return Receipt{}, err
	}
	if len(p.problems) == 0 {
		return w.apply(ctx, p)
	}
	var refused *market.Refusal
	if errors.As(w.index.Check(p.change()), &refused) {
		p.problems = append(p.problems, refused.Problems...)
	}
	return Receipt{}, source.Arrange(p.problems)
}

func (w *writer) apply(ctx context.Context, p *prepared) (Receipt, error) {
	// Until the commit is known to have landed, the index is ahead of the store.
	index := w.index
	w.index = nil
	change, err := index.Apply(p.change())
	if err != nil {
		w.index = index
		return Receipt{}, err
	}
	receipt := Receipt{Warnings: append(append([]policy.Problem{}, p.warnings...), change.Warnings...), Digests: map[string]string{}}
	commit := ledger.Commit{Graphs: change.Graphs, Remove: p.Delete}
	if change.Size() > max(largeWrite, index.Size()/2) {
		commit = ledger.Commit{Anew: true, Graphs: index.Triples(), Remove: p.Delete}
	}
	for name, bindings := range change.Bindings {
		stored := w.records[name]
		record := *cmp.Or(p.records[name], stored)
		if record.Bindings = bindings; stored == nil || !stored.Equal(&record) {
			commit.Put, w.records[name] = append(commit.Put, &record), &record
		}
	}
	for name, record := range p.records {
		receipt.Digests[name] = record.Digest
	}
	for _, name := range p.Delete {
		delete(w.records, name)
	}
	if len(commit.Put)+len(commit.Remove)+change.Size() > 0 {
		if err := w.commit(ctx, commit); err != nil {
			return Receipt{}, err
		}
	}
	w.index, receipt.Revision = index, string(w.head.Revision)
	return receipt, nil
}

func (w *writer) commit(ctx context.Context, commit ledger.Commit) error {
	commit.After, commit.Derivation, commit.Exclusive = w.head, w.derivation, &w.engine.commits
	// The store would go on with an update whose caller has left, and the next write could then overtake it.
	state, err := w.ledger.Commit(context.WithoutCancel(ctx), commit)
	w.head = ledger.Head{State: state}
	w.engine.reader.Forget()
	return err
}
