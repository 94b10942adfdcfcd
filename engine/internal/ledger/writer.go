package ledger

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// ErrSecondWriter is the error for a store that another Tessera writes to.
var ErrSecondWriter = errors.New("another Tessera writes to this store; stop it, or run this one with --read-only")

const (
	// knockInterval is how often a writer looks for a knock, and a newcomer for the answer.
	knockInterval = 250 * time.Millisecond
	// knockPatience is how long a writer has to answer before it is taken for dead.
	knockPatience = 3 * time.Second
)

// Writer is the one Tessera that writes to a store.
//
// Oxigraph has no compare-and-swap to build a lock on, and a heartbeat would
// make Fuseki's files grow. So the head names the writer; a newcomer leaves a
// knock there; a living writer removes it; and if none does, the newcomer
// takes over. Each commit names its writer, and fails if that is no longer it.
type Writer struct {
	*Ledger
	id string
	// alone says that no other process can have reached the store.
	alone bool
}

// NewWriter returns a writer that has not yet claimed the store.
func (l *Ledger) NewWriter(alone bool) *Writer {
	return &Writer{Ledger: l, id: rand.Text(), alone: alone}
}

func (w *Writer) args() queries.Args { return queries.Args{"writer": vocab.Text(w.id)} }

func (w *Writer) holds(head Head) bool { return slices.Equal(head.writers, []string{w.id}) }

// Claim makes w the store's writer, unless it is that already, and returns the head. It has done so even if the error is ErrLost.
func (w *Writer) Claim(ctx context.Context) (Head, error) {
	head, err := w.Head(ctx)
	if isFailure(err) || w.holds(head) {
		return head, err
	}
	if len(head.writers) > 0 && !w.alone {
		if err := w.knock(ctx, head.writers); err != nil {
			return head, err
		}
	}
	if err := w.update(ctx, "claim", w.args()); err != nil {
		return head, err
	}
	if head, err = w.Head(ctx); !isFailure(err) && !w.holds(head) {
		err = errors.Join(ErrSecondWriter, w.Release(ctx))
	}
	return head, err
}

func isFailure(err error) bool { return err != nil && !errors.Is(err, ErrLost) }

// knock returns nil if the writers that the head names are gone.
func (w *Writer) knock(ctx context.Context, writers []string) error {
	if err := w.update(ctx, "knock", w.args()); err != nil {
		return err
	}
	for range knockPatience / knockInterval {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(knockInterval):
		}
		switch head, err := w.Head(ctx); {
		case isFailure(err):
			return err
		case len(head.writers) == 0:
			return nil
		case !slices.Contains(head.knocks, w.id) || len(head.writers) != len(writers):
			return ErrSecondWriter
		}
	}
	return nil
}

// AnswerKnocks tells newcomers that w is alive, until ctx ends.
func (w *Writer) AnswerKnocks(ctx context.Context) {
	ticker := time.NewTicker(knockInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// If the store fails here, the next tick tries again.
		if knocked, _ := w.ask(ctx, "is_knocked", w.args()); knocked {
			_ = w.update(ctx, "answer_knocks", w.args())
		}
	}
}

// Release lets the next writer start without waiting.
func (w *Writer) Release(ctx context.Context) error { return w.update(ctx, "release", w.args()) }
