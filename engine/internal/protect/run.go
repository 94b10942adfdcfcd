package protect

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/source"
)

// Environment is what the methods need beside the rows.
type Environment struct {
	// Keys may be nil if no step names a key.
	Keys *Keys
	// Broader gives the value one step up a value hierarchy. It may be nil.
	Broader func(value string) (parent string, found bool)
}

// Report says what a run did.
type Report struct {
	// RowsIn is 0 under differential privacy, which protects that number too.
	RowsIn  int `json:"rows_in,omitempty"`
	RowsOut int `json:"rows_out"`
	// K and L are measured on the output; they are 0 if no step promises them.
	K int `json:"k,omitempty"`
	L int `json:"l,omitempty"`
	// InformationLoss is the normalized certainty penalty of k-anonymity and l-diversity, from 0 to 1.
	InformationLoss *float64 `json:"information_loss,omitempty"`
	Epsilon         float64  `json:"epsilon,omitempty"`
	Delta           float64  `json:"delta,omitempty"`
}

// Run applies steps to the rows that next gives until io.EOF, and emits rows in
// the columns of Shape. It does not write to the slices of next, and reuses the
// one that it gives to emit.
//
// Keys are loaded before the first row is read. If the steps are PerRow, each
// row is emitted as it is read, so an error may follow some rows. Otherwise no
// row is emitted until every guarantee is checked.
func Run(ctx context.Context, steps []Step, columns []string,
	next func() ([]string, error), emit func([]string) error, env Environment,
) (Report, error) {
	r := &runner{env: env, random: secureRandom(), tableLimit: maxTableBytes}
	return r.run(ctx, steps, columns, next, emit)
}

type runner struct {
	env        Environment
	random     random
	tableLimit int

	*plan
	ring   keyring
	report Report
}

func (r *runner) run(ctx context.Context, steps []Step, columns []string,
	next func() ([]string, error), emit func([]string) error,
) (_ Report, err error) {
	if r.plan, err = newPlan(columns, steps); err != nil {
		return Report{}, err
	}
	r.ring = newKeyring(r.env.Keys)
	for _, name := range r.keyNames {
		if _, err := r.ring.load(name); err != nil {
			return Report{}, err
		}
	}
	rows := r.input(ctx, next)
	for _, o := range r.operations {
		if o.groups != nil {
			rows = r.throughTable(ctx, rows, r.tableMethod(o))
		} else {
			rows = through(rows, r.rowFunc(o))
		}
	}
	rows = r.readable(rows)
	if PerRow(steps) {
		err = r.stream(rows, emit)
	} else {
		err = r.release(ctx, rows, emit)
	}
	if err != nil {
		return Report{}, err
	}
	if r.count != nil {
		epsilon, delta := Cost(steps)
		r.report.Epsilon, _ = epsilon.Float64()
		r.report.Delta, _ = delta.Float64()
		r.report.RowsIn = 0
	}
	return r.report, nil
}

// rowFunc takes a working row, which has a cell for each slot, and may change it.
type rowFunc func(row []string) error

// flow calls each for every row of a table, until one call fails.
type flow func(each rowFunc) error

func (r *runner) input(ctx context.Context, next func() ([]string, error)) flow {
	return func(each rowFunc) error {
		row := make([]string, len(r.slots))
		for {
			if err := ctx.Err(); err != nil {
				return err
			}
			cells, err := next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err != nil {
				return err
			}
			r.report.RowsIn++
			if len(cells) != len(r.sources) {
				if r.count != nil {
					return problem(CodeBadValue, "a row does not have a cell for each column")
				}
				return problem(CodeBadValue, "row %d has %d cells for %d columns", r.report.RowsIn, len(cells), len(r.sources))
			}
			copy(row, cells)
			if err := each(row); err != nil {
				return err
			}
		}
	}
}

func through(rows flow, change rowFunc) flow {
	return func(each rowFunc) error {
		return rows(func(row []string) error {
			if err := change(row); err != nil {
				return err
			}
			return each(row)
		})
	}
}

func (r *runner) throughTable(ctx context.Context, rows flow, method tableMethod) flow {
	return func(each rowFunc) error {
		if err := rows(method.add); err != nil {
			return err
		}
		result, err := method.finish(ctx, &r.report)
		if err != nil {
			return err
		}
		return flowOf(ctx, result)(each)
	}
}

func flowOf(ctx context.Context, rows [][]string) flow {
	return func(each rowFunc) error {
		for _, row := range rows {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := each(row); err != nil {
				return err
			}
		}
		return nil
	}
}

// readable fails on a row that could not be read back to be unwrapped.
func (p *plan) readable(rows flow) flow {
	if !slices.ContainsFunc(p.output, func(s *slot) bool { return s.wrapped }) {
		return rows
	}
	number := 0
	return through(rows, func(row []string) error {
		number++
		size := 0
		for _, s := range p.output {
			size += len(row[s.index]) + len(",")
		}
		if size > maxWrappedRowBytes {
			return problem(source.CodeLimit, "row %d of the output would be over 1 MiB, too long to be read back and unwrapped", number)
		}
		return nil
	})
}

func (r *runner) stream(rows flow, emit func([]string) error) error {
	cells := make([]string, len(r.output))
	return rows(func(row []string) error {
		r.report.RowsOut++
		for i, s := range r.output {
			cells[i] = row[s.index]
		}
		return emit(cells)
	})
}

// release holds the rows back until the promises are checked on them as they will be seen.
func (r *runner) release(ctx context.Context, rows flow, emit func([]string) error) error {
	var held [][]string
	budget := &budget{left: r.tableLimit}
	// Past a method for whole tables each row has a slice of its own, so none needs a copy.
	err := rows(func(row []string) error {
		held = append(held, row)
		return budget.spend(row)
	})
	if err != nil {
		return err
	}
	if r.promised != nil {
		if r.report.K, r.report.L, err = r.promised.visible().verify(held); err != nil {
			return err
		}
	}
	if r.count != nil {
		// Ordered by what is released of them, the rows tell nothing by their order.
		sortRows(held, r.output)
	}
	return r.stream(flowOf(ctx, held), emit)
}

func sortRows(rows [][]string, by []*slot) {
	slices.SortFunc(rows, func(a, b []string) int {
		for _, s := range by {
			if order := strings.Compare(a[s.index], b[s.index]); order != 0 {
				return order
			}
		}
		return 0
	})
}
