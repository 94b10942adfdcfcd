package engine

import (
	"context"
	"sync/atomic"
)

// warming keeps the cache filled, once Warm has been called.
type warming struct {
	started atomic.Bool
	// wanted has room for one wish to fill the cache again.
	wanted chan struct{}
}

// Warm fills the cache with every subject, dataset and rule, as far as it has room, so that no request is the
// first to ask for one. From then on the engine does so again, in the background, when a large write has emptied it.
func (e *Engine) Warm(ctx context.Context) error {
	if !e.warming.started.Swap(true) {
		select {
		case <-e.warming.wanted:
		default:
		}
		e.background.Go(func() {
			for {
				select {
				case <-e.lifetime.Done():
					return
				case <-e.warming.wanted:
					_ = e.reader.Warm(e.lifetime) // requests fetch what is missing
				}
			}
		})
	}
	err := e.reader.Warm(ctx)
	if ctx.Err() != nil {
		e.warming.wish()
	}
	return classify(err)
}

func (w *warming) wish() {
	select {
	case w.wanted <- struct{}{}:
	default:
	}
}

// Stats are figures for monitoring.
type Stats struct {
	// Revision is the number of writes that the engine knows of.
	Revision uint64
	// Queries counts those that decisions, lists and analyses have sent to the store.
	Queries uint64
	// CachedRows is how full the cache is.
	CachedRows uint64
	// Granted, Conditional and Denied count the answers of Decide, DecideBatch and Read.
	Granted, Conditional, Denied uint64
}

// Stats returns the figures since Open.
func (e *Engine) Stats() Stats {
	return Stats{e.ledger.Latest().Number(), e.reader.Queries.Load(), e.reader.CachedRows(), e.granted.Load(), e.conditional.Load(), e.denied.Load()}
}
