package ledger

import (
	"context"
	"crypto/rand"
	"iter"
	"strings"
	"time"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

const (
	// minBulkLoad is the number of triples from which Oxigraph's bulk loader pays.
	minBulkLoad = 5_000
	// maxPiece keeps each request well under Oxigraph's limit.
	maxPiece    = 400_000
	dropTimeout = 10 * time.Minute
)

// fillSpare writes the market to new graphs, which nothing reads until a
// commit names them. So this needs no transaction, and may take several requests.
func (w *Writer) fillSpare(ctx context.Context, pieces iter.Seq[schema.Graphs[[]vocab.Triple]]) (market string, err error) {
	market = schema.MarketGraphPrefix + strings.ToLower(rand.Text()[:10])
	err = w.update(ctx, "spare_add", queries.Args{"market": vocab.IRI(market)})
	// The store takes in one piece while the next is made.
	done := make(chan error, 1)
	done <- err
	for piece := range pieces {
		if err := <-done; err != nil {
			return "", err
		}
		go func() { done <- w.fill(ctx, market, piece) }()
	}
	return market, <-done
}

func (w *Writer) fill(ctx context.Context, market string, piece schema.Graphs[[]vocab.Triple]) (err error) {
	for i, graph := range schema.GraphsOf(market) {
		switch triples := piece[i]; {
		case err != nil || len(triples) == 0:
		case len(triples) >= minBulkLoad && w.client.BulkLoad(ctx, graph, "") == nil:
			err = w.bulkLoad(ctx, graph, triples)
		default:
			err = w.update(ctx, "spare_fill", queries.Args{"graph": vocab.IRI(graph), "insert": triples})
		}
	}
	return err
}

func (w *Writer) bulkLoad(ctx context.Context, graph string, triples []vocab.Triple) error {
	turtle, err := queries.Turtle(triples)
	if err != nil {
		return err
	}
	return w.client.BulkLoad(ctx, graph, turtle)
}

// dropSpares drops graphs that decisions do not read. The guard fails if a
// commit that seemed lost has since made one of them the market's.
func (w *Writer) dropSpares(ctx context.Context, at Revision, graphs ...string) error {
	ctx, cancel := context.WithTimeout(ctx, dropTimeout)
	defer cancel()
	calls := []queries.Call{w.guard(at)}
	for _, graph := range graphs {
		if strings.HasPrefix(graph, schema.MarketGraphPrefix) {
			for _, each := range schema.GraphsOf(graph) {
				calls = append(calls, queries.Call{Name: "spare_drop", Args: queries.Args{"market": vocab.IRI(each)}})
			}
		}
	}
	if len(calls) == 1 {
		return nil
	}
	update, err := queries.BindAll(calls...)
	if err != nil {
		return err
	}
	return w.client.Update(ctx, update)
}
