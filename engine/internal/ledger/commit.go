package ledger

import (
	"context"
	"fmt"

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
	// After is the revision that the write was checked against.
	After Revision
	// Anew empties the market's graph before Insert.
	Anew           bool
	Derivation     string
	Delete, Insert []vocab.Triple
	Put            []*Record
	Remove         []string
}

// Commit sends a write as one update, which lands whole or not at all. After
// an error of the store it may still have landed; the head says which.
func (w *Writer) Commit(ctx context.Context, c Commit) (Revision, error) {
	revision := c.After.next()
	steps := []queries.Call{{Name: "guard", Args: queries.Args{"writer": vocab.Text(w.id), "revision": vocab.Text(string(c.After))}}}
	if c.Anew {
		steps = append(steps, queries.Call{Name: "clear_market"})
	}
	var records []vocab.Triple
	for _, record := range c.Put {
		c.Remove, records = append(c.Remove, record.Name), append(records, record.triples()...)
	}
	for _, name := range c.Remove {
		steps = append(steps, queries.Call{Name: "remove_document", Args: queries.Args{"document": vocab.IRI(schema.DocumentIRI(name))}})
	}
	steps = append(steps, queries.Call{Name: "commit", Args: queries.Args{
		"delete": c.Delete, "insert": c.Insert, "documents": records,
		"format": vocab.Text(schema.FormatVersion), "revision": vocab.Text(string(revision)), "derivation": vocab.Text(c.Derivation),
	}})

	update, err := queries.BindAll(steps...)
	if err != nil {
		return "", err
	}
	if len(update) > maxUpdateSize {
		return "", ErrTooLarge
	}
	if err := w.client.Update(ctx, update); err != nil {
		return "", err
	}
	return revision, w.observe(revision, c.After)
}
