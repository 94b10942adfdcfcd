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
	"example.com/tessera/vocab"
)

// loadTimeout is how long the store may take to hand over all documents.
const loadTimeout = time.Minute

// writer makes an engine's writes, one after the other.
type writer struct {
	engine *Engine
	ledger *ledger.Writer
	// turn is a mutex that a caller can stop waiting for.
	turn chan struct{}

	// index and records are as of revision. They are loaded again whenever the store is at another.
	index      *market.Market
	records    map[string]*ledger.Record
	revision   ledger.Revision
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
	index, builtIn, err := market.New()
	if err != nil {
		return err
	}
	var records []*ledger.Record
	if w.index = nil; head.Revision != "" {
		ctx, cancel := context.WithTimeout(ctx, loadTimeout)
		defer cancel()
		if records, head.Revision, err = w.ledger.Records(ctx); err != nil {
			return err
		}
	}
	change, err := replay(index, records)
	if err != nil {
		return fmt.Errorf("%w: the stored documents cannot be read again:\n%s", ErrUnavailable, err.Error())
	}
	w.revision, w.derivation, w.records = head.Revision, derivationOf(builtIn), map[string]*ledger.Record{}
	for _, record := range records {
		w.records[record.Name] = record
	}
	if head.Derivation != w.derivation {
		kept := slices.DeleteFunc(builtIn, func(t vocab.Triple) bool { return slices.Contains(change.Delete, t) })
		if err := w.commit(ctx, ledger.Commit{Anew: true, Insert: append(kept, change.Insert...)}); err != nil {
			return err
		}
	}
	w.index = index
	return nil
}

func replay(index *market.Market, records []*ledger.Record) (*market.Change, error) {
	documents := make([]market.Document, len(records))
	for i, record := range records {
		parsed, problems := parse(Document{Name: record.Name, MediaType: record.MediaType, Content: record.Content})
		if len(problems) > 0 {
			return nil, problems
		}
		documents[i] = market.Document{Name: record.Name, Draft: parsed, Bindings: record.Bindings}
	}
	slices.SortFunc(documents, func(a, b market.Document) int { return strings.Compare(a.Name, b.Name) })
	return index.Apply(documents, nil)
}

func derivationOf(builtIn []vocab.Triple) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, market.DerivationVersion, builtIn)))
}

func (w *writer) write(ctx context.Context, p *prepared) (Receipt, error) {
	select {
	case w.turn <- struct{}{}:
		defer func() { <-w.turn }()
	case <-ctx.Done():
		return Receipt{}, ctx.Err()
	}
	head, err := w.ledger.Claim(ctx)
	if err == nil && (w.index == nil || head.Revision != w.revision) {
		err = w.load(ctx, head)
	}
	if err == nil {
		err = p.checkAgainst(w.records)
	}
	if err != nil {
		return Receipt{}, err
	}
	if len(p.problems) > 0 {
		var refused *market.Refusal
		if errors.As(w.index.Check(p.documents, p.Delete), &refused) {
			p.problems = append(p.problems, refused.Problems...)
		}
		return Receipt{}, source.Arrange(p.problems)
	}
	return w.apply(ctx, p)
}

func (w *writer) apply(ctx context.Context, p *prepared) (Receipt, error) {
	// Until the commit is known to have landed, the index is ahead of the store.
	index := w.index
	w.index = nil
	change, err := index.Apply(p.documents, p.Delete)
	if err != nil {
		w.index = index
		return Receipt{}, err
	}
	receipt := Receipt{Warnings: append([]policy.Problem{}, change.Warnings...), Digests: map[string]string{}}
	commit := ledger.Commit{Delete: change.Delete, Insert: change.Insert, Remove: p.Delete}
	for name, bindings := range change.Bindings {
		stored := w.records[name]
		record := *cmp.Or(p.records[name], stored)
		if record.Bindings = bindings; stored == nil || stored.About != record.About || !maps.Equal(stored.Bindings, record.Bindings) {
			commit.Put, w.records[name] = append(commit.Put, &record), &record
		}
	}
	for name, record := range p.records {
		receipt.Digests[name] = record.Digest
	}
	for _, name := range p.Delete {
		delete(w.records, name)
	}
	if len(commit.Put)+len(commit.Remove)+len(commit.Insert)+len(commit.Delete) > 0 {
		if err := w.commit(ctx, commit); err != nil {
			return Receipt{}, err
		}
	}
	w.index, receipt.Revision = index, string(w.revision)
	return receipt, nil
}

func (w *writer) commit(ctx context.Context, commit ledger.Commit) (err error) {
	commit.After, commit.Derivation = w.revision, w.derivation
	w.engine.commits.Lock()
	defer w.engine.commits.Unlock()
	// The store would go on with an update whose caller has left, and the next write could then overtake it.
	w.revision, err = w.ledger.Commit(context.WithoutCancel(ctx), commit)
	w.engine.reader.Forget()
	return err
}
