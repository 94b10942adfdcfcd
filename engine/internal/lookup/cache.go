package lookup

import (
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"example.com/tessera/engine/internal/schema"
)

// DefaultCacheRows bounds the cache, counted in the rows of the answers that it holds.
const DefaultCacheRows = 4_000_000

// question is a query and its one argument.
type question struct{ query, argument string }

// answer is what a query's rows came to. It serves at later revisions until a write touches what it rests on.
type answer struct {
	value   any
	restsOn []schema.Touch
	rows    uint32
	// readAt is the number of the revision that it was read at, and validAt that of the last one that it was found to hold at.
	readAt  uint32
	validAt atomic.Uint32
}

const touchSlots = 1 << 21

// cache holds answers. All that a write touched must be noted before a session at its revision begins.
type cache struct {
	answers *otter.Cache[question, *answer]
	// touchedAt has the number of the last write that touched each slot, and clearedAt that of the last that may have touched all.
	touchedAt []atomic.Uint32
	clearedAt atomic.Uint32
}

func newCache(maxRows int) *cache {
	const overhead = 4
	return &cache{touchedAt: make([]atomic.Uint32, touchSlots), answers: otter.Must(&otter.Options[question, *answer]{
		MaximumWeight: uint64(maxRows),
		Weigher: func(q question, a *answer) uint32 {
			return a.rows + overhead + uint32(len(q.argument)+4*len(a.restsOn))/128
		},
	})}
}

func (c *cache) get(q question, revision uint32) *answer {
	a, found := c.answers.GetIfPresent(q)
	if !found || a.validAt.Load() == revision {
		return a
	}
	earlier := min(a.readAt, revision)
	if c.clearedAt.Load() > earlier {
		return nil
	}
	for _, touch := range a.restsOn {
		if c.touchedAt[touch%touchSlots].Load() > earlier {
			return nil
		}
	}
	a.validAt.Store(revision)
	return a
}

func (c *cache) put(q question, a *answer) {
	a.validAt.Store(a.readAt)
	c.answers.Set(q, a)
}

// note records a write. With no list, it may have touched anything.
func (c *cache) note(revision uint32, touched []schema.Touch) {
	if touched == nil {
		c.clearedAt.Store(revision)
		c.answers.InvalidateAll()
	}
	for _, touch := range touched {
		c.touchedAt[touch%touchSlots].Store(revision)
	}
}
