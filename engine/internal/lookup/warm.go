package lookup

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// Warm fills the cache with every subject and dataset and the rules on them, as far as it has room.
// Each batch is a session of its own, so that writes neither wait for it nor make it start again.
func (r *Reader) Warm(ctx context.Context) error {
	if r.cache == nil {
		return nil
	}
	names := map[schema.Kind][]Named{}
	err := r.untilRead(ctx, func(s *Session) (err error) {
		for _, kind := range []schema.Kind{schema.Category, schema.Dataset, schema.Subject} {
			if names[kind], err = s.Names(ctx, kind); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// The store answers one batch while another is taken in.
	batches, ctx := errgroup.WithContext(ctx)
	batches.SetLimit(2)
	read := func(all []Named, size int, use func(*Session, []Named) error) {
		for some := range slices.Chunk(all, size) {
			batches.Go(func() error { return r.untilRead(ctx, func(s *Session) error { return use(s, some) }) })
		}
	}
	rules := func(s *Session, some []Named) error {
		objects := make([]string, len(some))
		for i, named := range some {
			objects[i] = named.IRI
		}
		return s.ReadRulesOn(ctx, objects)
	}
	// A category can have very many rules.
	read(slices.Concat([]Named{{IRI: vocab.Any}}, names[schema.Category]), 8, rules)
	read(names[schema.Dataset], batch, rules)
	for _, kind := range []schema.Kind{schema.Dataset, schema.Subject} {
		read(names[kind], batch, func(s *Session, some []Named) error { _, err := s.some(ctx, kind, some); return err })
	}
	return batches.Wait()
}

func (r *Reader) untilRead(ctx context.Context, read func(*Session) error) error {
	for r.CachedRows() < uint64(r.CacheRows)*9/10 && ctx.Err() == nil {
		s, err := r.Begin(ctx)
		if err == nil {
			err = read(s)
		}
		if !errors.Is(err, ErrMoved) {
			return err
		}
	}
	return ctx.Err()
}
