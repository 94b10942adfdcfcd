package engine

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/spool"
)

// transform reads the table once, and runs the steps of each output on every row.
func (e *Engine) transform(ctx context.Context, p planned, result *Ingestion, in io.Reader, raw bool) error {
	rows, err := sourceRows(in, p.found.Source)
	if err != nil {
		return err
	}
	outputs := p.found.Outputs
	if p.Decision != policy.Transform {
		outputs = []*lookup.Output{{}}
	}
	var row []string
	var readErr error
	var runs []func() (error, bool)
	result.Tables = make([]Table, len(outputs))
	for i, output := range outputs {
		result.Tables[i].Name = cmp.Or(output.Name, p.Object)
		for j := 0; j < len(output.Steps) && len(p.found.Source.Attributes) == 0; j++ {
			output.Steps[j].Attributes = rows.Columns()
		}
		// Each run is a coroutine that yields nil when it wants the next row, and at its end any error.
		resume, stop := iter.Pull(func(yield func(error) bool) {
			next := func() ([]string, error) {
				if !yield(nil) {
					return nil, context.Canceled
				}
				return row, readErr
			}
			if err := e.fill(ctx, &result.Tables[i], output, rows.Columns(), next, raw); err != nil {
				yield(err)
			}
		})
		defer stop() //nolint:gocritic // they all run until the function returns
		runs = append(runs, resume)
	}
	for running := true; running; row, readErr = rows.Next() {
		for _, resume := range runs {
			if err, running = resume(); err != nil {
				return err
			}
		}
	}
	return nil
}

// sourceRows wants each attribute and no other column, since no rule has said how another is to be protected.
func sourceRows(in io.Reader, dataset lookup.Thing) (*table.Reader, error) {
	attributes := attributeNames(dataset)
	rows, err := table.NewReader(in, attributes)
	if err != nil {
		return nil, err
	}
	if len(attributes) == 0 {
		return rows, rows.Require(rows.Columns())
	}
	if err := rows.Require(attributes); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(rows.Columns(), func(name string) bool { return !slices.Contains(attributes, name) }); i >= 0 {
		return nil, policy.Problems{{Position: policy.Position{Line: rows.Line()}, Code: "unknown-column",
			Message: fmt.Sprintf("column %d, %.100q, is no attribute of %s; declare it, or remove it from the file", i+1, rows.Columns()[i], dataset.Name)}}
	}
	return rows, nil
}

func (e *Engine) fill(ctx context.Context, t *Table, output *lookup.Output, columns []string, next func() ([]string, error), raw bool) error {
	steps := output.PlainSteps()
	shape, err := protect.Shape(columns, steps)
	if err != nil {
		return err
	}
	held := &spool.Buffer{}
	out := table.NewWriter(held, raw)
	t.CSV, t.Columns = held, namesOf(shape)
	if err := out.Write(t.Columns); err != nil {
		return err
	}
	r, err := e.protect(ctx, steps, output.Broader, columns, next, out.Write)
	t.RowsIn, t.RowsOut, t.K, t.L, t.InformationLoss, t.Epsilon, t.Delta = r.RowsIn, r.RowsOut, r.K, r.L, r.InformationLoss, r.Epsilon, r.Delta
	return cmp.Or(err, out.Flush())
}

func (e *Engine) protect(ctx context.Context, steps []protect.Step, broader lookup.Broader, columns []string, next func() ([]string, error), emit func([]string) error) (_ protect.Report, err error) {
	environment := protect.Environment{Broader: broader}
	if e.options.Keys != "" {
		if environment.Keys, err = protect.OpenKeys(e.options.Keys); err != nil {
			return protect.Report{}, err
		}
	}
	return protect.Run(ctx, steps, columns, next, emit, environment)
}

func namesOf(shape []protect.Column) []string {
	names := make([]string, len(shape))
	for i, column := range shape {
		names[i] = column.Name
	}
	return names
}
