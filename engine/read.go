package engine

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/spool"
)

// ReadOptions adjust Read.
type ReadOptions struct {
	// Name is what messages call the input.
	Name string
	// Raw leaves a cell that a spreadsheet would run as a formula as it is. Otherwise it gets a leading apostrophe.
	Raw bool
	// BeforeOutput, if set, is called when all input has been read and before any output is written.
	BeforeOutput func(Release)
}

// Release says what Read let through.
type Release struct {
	Decision policy.Decision
	// Columns are those of the output.
	Columns []string
	// Rows counts the rows of the output.
	Rows int
}

// Read decides a request and copies the released rows and columns of a CSV
// table to out. Nothing is written if the request is denied, which is no
// error, or if any part of the input cannot be read.
func (e *Engine) Read(ctx context.Context, request policy.Request, in io.Reader, out io.Writer, options ReadOptions) (Release, error) {
	checked, _ := checkRequest(request, time.Time{})
	if checked.OnMetadata {
		return Release{}, refusal(ErrInvalid, policy.Position{Path: "$.object"}, codeBadValue, "metadata have no rows to read")
	}
	result, err := e.decideOne(ctx, "read", request)
	release := Release{Decision: result.Decision}
	if err != nil || result.Outcome == policy.Denied {
		return release, err
	}
	var held spool.Buffer
	defer func() { _ = held.Close() }()
	if err := release.copy(ctx, result, len(checked.Attributes) > 0, in, table.NewWriter(&held, options.Raw)); err != nil {
		var problems policy.Problems
		if errors.As(err, &problems) {
			err = source.In(options.Name, problems)
		}
		return Release{}, classify(err)
	}
	if options.BeforeOutput != nil {
		options.BeforeOutput(release)
	}
	_, err = held.WriteTo(out)
	return release, err
}

func (r *Release) copy(ctx context.Context, result lookup.Result, named bool, in io.Reader, out *table.Writer) error {
	rows, err := table.NewReader(in, slices.Sorted(maps.Keys(result.Columns)))
	if err != nil {
		return err
	}
	var required []string
	passes := func([]string) bool { return true }
	if result.Filter != nil {
		required, passes = result.Filter.Tree.Properties(policy.ScopeRow), result.Filter.RowTest(rows.Columns())
	}
	if named {
		required = slices.Concat(required, slices.DeleteFunc(slices.Clone(result.Attributes), func(name string) bool { return slices.Contains(required, name) }))
	}
	if err := rows.Require(required); err != nil {
		return err
	}
	released := releasedColumns(result, named, rows.Columns())
	if len(released) == 0 {
		return rows.Require(result.Attributes)
	}
	cells := make([]string, len(released))
	write := func(row []string) error {
		for i, column := range released {
			cells[i] = row[column]
		}
		return out.Write(cells)
	}
	err = write(rows.Columns())
	r.Columns = slices.Clone(cells)
	for err == nil {
		var row []string
		if row, err = rows.Next(); err == nil && passes(row) {
			err = errors.Join(write(row), ctx.Err())
			r.Rows++
		}
	}
	if err == io.EOF { //nolint:errorlint // the reader's own end, not one that it wraps
		return out.Flush()
	}
	return err
}

// releasedColumns returns the places in the file of the attributes that were
// decided on: in the request's order if it named them, else in the file's. A
// column that the catalog does not know is never released, unless the dataset
// has no attributes and so is granted as a whole.
func releasedColumns(result lookup.Result, named bool, header []string) []int {
	var places []int
	if named {
		for _, attribute := range result.Attributes {
			places = append(places, slices.Index(header, attribute))
		}
		return places
	}
	for i, column := range header {
		if result.Columns[column] || len(result.Columns) == 0 {
			places = append(places, i)
		}
	}
	return places
}
