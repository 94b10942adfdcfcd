package protect

import (
	"context"
	"fmt"

	"example.com/tessera/engine/internal/source"
)

const (
	// maxTableBytes is how much a method for whole tables may hold, as budget counts it.
	maxTableBytes = 512 << 20
	// maxWrappedRowBytes is the longest row that table.Reader reads.
	maxWrappedRowBytes = 1 << 20
)

// tableMethod is a method that must see all rows before it gives any.
type tableMethod interface {
	// add takes a row, whose slice is reused afterwards.
	add(row []string) error
	// finish gives the result, each row in a slice of its own.
	finish(ctx context.Context, report *Report) ([][]string, error)
}

func (r *runner) tableMethod(o operation) tableMethod {
	budget := budget{left: r.tableLimit}
	if o.Method == differentialPrivacy {
		return &counter{operation: o, budget: budget, random: r.random, tallies: map[string]*tally{}}
	}
	return &anonymizer{groups: o.groups, before: budget, after: budget, random: r.random}
}

// budget is the memory that is left for a table.
type budget struct{ left int }

func (b *budget) spend(row []string) error {
	const rowOverhead, cellOverhead = 64, 16
	b.left -= rowOverhead
	for _, cell := range row {
		b.left -= cellOverhead + len(cell)
	}
	if b.left < 0 {
		return problem(source.CodeLimit, "the table is too large for a method that holds it in memory: the limit is %d MiB",
			maxTableBytes>>20)
	}
	return nil
}

func (r *runner) rowFunc(o operation) rowFunc {
	if o.Method == tupleEncryption {
		restored := filter(r.slots, func(s *slot) bool { return !s.removed && s.members == nil })
		return r.ring.loaded[o.text("key")].folder(o.target, restored)
	}
	protect := r.cellFunc(o)
	return func(row []string) (err error) {
		if row[o.target.index], err = protect(row[o.target.index]); err != nil {
			return fmt.Errorf("%s of %q: %w", o.Method, o.target.name, err)
		}
		return nil
	}
}

func (r *runner) cellFunc(o operation) cellFunc {
	key := r.ring.loaded[o.text("key")]
	switch o.Method {
	case encryption:
		return key.wrapper(kindCell, o.target.name, o.layered)
	case tokenization:
		return key.wrapper(kindToken, o.target.name, o.layered)
	case hashing:
		return key.hasher()
	case distortion:
		d := newDistorter(o.Step, r.random)
		return func(value string) (string, error) { return d.distort(value), nil }
	case generalization:
		level := o.integer("level")
		return func(value string) (string, error) { return generalize(value, level, r.env.Broader), nil }
	default:
		first, last := o.integer("first"), o.integer("last")
		return func(value string) (string, error) { return suppress(value, first, last), nil }
	}
}
