package ledger

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"sync"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// maxUpdateSize is a little under what Oxigraph takes in one request.
const maxUpdateSize = 120 << 20

// ErrTooLarge is the error for a write that the store cannot take at once.
var ErrTooLarge = fmt.Errorf("this write comes to more than %d MiB of SPARQL; put its documents in several writes", maxUpdateSize>>20)

// Commit is one write.
type Commit struct {
	// After is the head that the write was checked against.
	After      Head
	Derivation string
	// Anew, if set, yields the whole market in pieces. That goes into new graphs, in the place of the change in Graphs.
	Anew   func(size int) iter.Seq[schema.Graphs[[]vocab.Triple]]
	Graphs schema.Graphs[schema.Delta]
	Put    []*Record
	Remove []string
	// Touched is what the write changes; nil if that may be anything.
	Touched []schema.Touch
	// Replace removes all stored documents and tokens first.
	Replace bool
	// Issue and Revoke are tokens.
	Issue  []Token
	Revoke string
	// Exclusive is held while the write lands.
	Exclusive sync.Locker
}

func byNumber(a, b Revision) int { return cmp.Compare(a.Number(), b.Number()) }

func (w *Writer) guard(at Revision) queries.Call {
	return queries.Call{Name: "guard", Args: queries.Args{"writer": vocab.Text(w.id), "revision": vocab.Text(string(at))}}
}

// Commit makes a write land whole or not at all. After an error of the store
// it may still have landed; the head says which.
func (w *Writer) Commit(ctx context.Context, c Commit) (next State, err error) {
	// After a loss the numbers go on, so that followers take the new state for newer.
	next = State{slices.MaxFunc([]Revision{c.After.Revision, w.Latest().Revision}, byNumber).next(), c.After.Graph}
	var retired []vocab.Triple
	if c.Anew != nil {
		if next.Graph, err = w.fillSpare(ctx, c.Anew(maxPiece)); err != nil {
			return State{}, err
		}
		if c.After.Graph != "" {
			retired = []vocab.Triple{{Subject: vocab.IRI(schema.Market), Predicate: vocab.IRI(vocab.Tessera + "spare"), Object: vocab.IRI(c.After.Graph)}}
			c.After.spares = append(c.After.spares, c.After.Graph)
		}
	}
	update, err := w.updateOf(c, next, retired)
	if err != nil {
		return State{}, err
	}
	c.Exclusive.Lock()
	if err = w.client.Update(ctx, update); err == nil {
		err = w.observe(next, c.After.Revision)
	}
	c.Exclusive.Unlock()
	if err != nil {
		return State{}, err
	}
	// The write is in force. What cannot be dropped now stays listed for the next one.
	_ = w.dropSpares(ctx, next.Revision, c.After.spares...)
	return next, nil
}

func (w *Writer) updateOf(c Commit, next State, retired []vocab.Triple) (string, error) {
	var records []vocab.Triple
	replaced := slices.Clone(c.Remove)
	for _, record := range c.Put {
		replaced, records = append(replaced, record.Name), append(records, record.triples()...)
	}
	calls := []queries.Call{w.guard(c.After.Revision)}
	if calls = append(calls, c.logCall(next.Revision)); c.Replace {
		calls, replaced = append(calls, queries.Call{Name: "remove_all"}), nil
	}
	for _, name := range replaced {
		calls = append(calls, queries.Call{Name: "remove_document", Args: queries.Args{"document": vocab.IRI(schema.DocumentIRI(name))}})
	}
	for i, graph := range schema.GraphsOf(next.Graph) {
		if delta := c.Graphs[i]; len(delta.Delete)+len(delta.Insert) > 0 {
			calls = append(calls, queries.Call{Name: "change_graph", Args: queries.Args{"graph": vocab.IRI(graph), "delete": delta.Delete, "insert": delta.Insert}})
		}
	}
	update, err := queries.BindAll(append(append(calls, c.tokenCalls()...), queries.Call{Name: "commit", Args: queries.Args{
		"market": vocab.IRI(next.Graph), "documents": records, "spare": retired,
		"format": vocab.Text(schema.FormatVersion), "revision": vocab.Text(string(next.Revision)), "derivation": vocab.Text(c.Derivation),
	}})...)
	if len(update) > maxUpdateSize {
		return "", ErrTooLarge
	}
	return update, err
}
