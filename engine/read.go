package engine

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"time"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/protect"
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
// table to out; for a virtual dataset, that is its source's table. Nothing is written if the request is denied, which is no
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
	c := copier{result: result, named: len(checked.Attributes) > 0, out: table.NewWriter(&held, options.Raw), release: &release}
	if result.Virtual != nil {
		err = e.readVirtual(ctx, &c, in)
	} else {
		err = c.copy(ctx, in)
	}
	if err != nil {
		return Release{}, inFile(options.Name, err)
	}
	if options.BeforeOutput != nil {
		options.BeforeOutput(release)
	}
	_, err = held.WriteTo(out)
	return release, err
}

// inFile gives an error its kind, and places in a file the problems that have a line.
func inFile(name string, err error) error {
	var problems policy.Problems
	errors.As(err, &problems)
	for i, p := range problems {
		if p.Document == "" && (p.Line > 0 || p.Code == source.CodeSyntax) {
			problems[i].Document = name
		}
	}
	return classify(err)
}

// copier lets through the rows and columns that a decision releases.
type copier struct {
	result  lookup.Result
	named   bool
	out     *table.Writer
	release *Release

	passes   func([]string) bool
	released []int
	cells    []string
}

func (c *copier) copy(ctx context.Context, in io.Reader) error {
	rows, err := table.NewReader(in, slices.Sorted(maps.Keys(c.result.Columns)))
	if err == nil {
		err = c.start(rows.Columns(), rows.Require)
	}
	for err == nil {
		var row []string
		if row, err = rows.Next(); err == nil {
			err = cmp.Or(c.add(row), ctx.Err())
		}
	}
	if err == io.EOF { //nolint:errorlint // the reader's own end, not one that it wraps
		return c.out.Flush()
	}
	return err
}

// readVirtual filters the rows after they are transformed, since that is what the rules on the dataset speak of.
func (e *Engine) readVirtual(ctx context.Context, c *copier, in io.Reader) error {
	v := c.result.Virtual
	if v.Fault != nil {
		return v.Fault
	}
	rows, err := table.NewReader(in, v.Columns)
	if err == nil {
		err = rows.Require(v.Columns)
	}
	if err != nil {
		return err
	}
	// A step would not know to protect a column that the catalog does not know.
	columns := slices.DeleteFunc(slices.Clone(rows.Columns()), func(name string) bool { return !slices.Contains(v.Columns, name) })
	places, cells := releasedColumns(lookup.Result{Decision: policy.Decision{Attributes: columns}}, true, rows.Columns()), make([]string, len(columns))
	next := func() ([]string, error) {
		row, err := rows.Next()
		for i := 0; err == nil && i < len(places); i++ {
			cells[i] = row[places[i]]
		}
		return cells, err
	}
	shape, err := protect.Shape(columns, v.Steps)
	header := namesOf(shape)
	err = cmp.Or(err, c.start(header, func(required []string) error {
		if i := slices.IndexFunc(required, func(name string) bool { return !slices.Contains(header, name) }); i >= 0 {
			return refusal(ErrInvalid, policy.Position{}, table.CodeMissingColumn, "the ingestion rules leave this virtual dataset no column %q", required[i])
		}
		return nil
	}))
	if err == nil {
		_, err = e.protect(ctx, v.Steps, v.Broader, columns, next, c.add)
	}
	return cmp.Or(err, c.out.Flush())
}

// start checks that a table has the columns that are needed, and writes the header.
func (c *copier) start(header []string, require func([]string) error) error {
	var required []string
	if filter := c.result.Filter; filter != nil {
		required, c.passes = filter.Tree.Properties(policy.ScopeRow), evaluate.RowTest(filter, header)
	}
	if c.released = releasedColumns(c.result, c.named, header); c.named || len(c.released) == 0 {
		required = slices.Concat(required, slices.DeleteFunc(slices.Clone(c.result.Attributes), func(name string) bool { return slices.Contains(required, name) }))
	}
	if err := require(required); err != nil {
		return err
	}
	c.cells = make([]string, len(c.released))
	err := c.write(header)
	c.release.Columns = slices.Clone(c.cells)
	return err
}

func (c *copier) add(row []string) error {
	if c.passes != nil && !c.passes(row) {
		return nil
	}
	c.release.Rows++
	return c.write(row)
}

func (c *copier) write(row []string) error {
	for i, column := range c.released {
		c.cells[i] = row[column]
	}
	return c.out.Write(c.cells)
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

// RowTest returns the function that says whether a row passes a filter, for a program that releases rows itself.
// Columns name the row's cells. An empty cell is unknown, and so is a column that is not there.
// The function is for one goroutine at a time.
func RowTest(filter *policy.Filter, columns []string) func(row []string) bool {
	return evaluate.RowTest(filter, columns)
}
