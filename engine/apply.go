package engine

import (
	"cmp"
	"context"
	"errors"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

func (e *Engine) write(ctx context.Context, p *prepared) (receipt Receipt, err error) {
	err = e.inTurn(ctx, func(w *writer) (err error) {
		receipt, err = w.write(ctx, p)
		return err
	})
	return receipt, err
}

// admit returns what is wrong with a write before it is applied.
func (w *writer) admit(ctx context.Context, p *prepared) error {
	if err := cmp.Or(p.assignAuthors(callerOf(ctx), w.records), p.checkAgainst(w.records)); err != nil || len(p.problems) == 0 {
		return err
	}
	var refused *market.Refusal
	if _, err := w.index.Preview(p.change()); errors.As(err, &refused) {
		p.problems = append(p.problems, refused.Problems...)
	}
	return source.Arrange(p.problems)
}

func (w *writer) write(ctx context.Context, p *prepared) (Receipt, error) {
	if err := w.admit(ctx, p); err != nil {
		return Receipt{}, err
	}
	// Until the commit is known to have landed, the index is ahead of the store.
	index := w.index
	w.index = nil
	change, err := index.Apply(p.change())
	if err != nil {
		w.index = index
		return Receipt{}, err
	}
	commit := ledger.Commit{Graphs: change.Graphs, Touched: change.Touches(), Remove: p.Delete}
	if change.IsLarge {
		commit = ledger.Commit{Anew: index.Triples, Remove: p.Delete}
		defer afterLarge(index.Size())
	}
	for name, bindings := range change.Bindings {
		stored := w.records[name]
		record := *cmp.Or(p.records[name], stored)
		if record.Bindings = bindings; stored == nil || !stored.Equal(&record) {
			commit.Put = append(commit.Put, &record)
		}
	}
	if change.IsLarge || len(commit.Put)+len(commit.Remove)+change.Size() > 0 {
		if err := w.commit(ctx, commit); err != nil {
			return Receipt{}, err
		}
	}
	for _, record := range commit.Put {
		w.records[record.Name] = record
	}
	for _, name := range p.Delete {
		delete(w.records, name)
	}
	w.index = index
	return p.receipt(change, w.at), nil
}

func (p *prepared) receipt(change *market.Change, revision ledger.Revision) Receipt {
	receipt := Receipt{Revision: string(revision), Warnings: append(append([]policy.Problem{}, p.warnings...), change.Warnings...), Digests: map[string]string{}}
	for name, record := range p.records {
		receipt.Digests[name] = record.Digest
	}
	return receipt
}
