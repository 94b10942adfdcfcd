package protect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/tessera/engine/policy"
)

// Unwrap reverses the encryption, tuples and tokens of one ingestion, and
// passes other cells on. It calls header once, before the first emit, with the
// restored columns. The slice given to emit is reused. A fault can come to
// light on any row, so release nothing before Unwrap has returned.
func Unwrap(ctx context.Context, columns []string, next func() ([]string, error),
	header, emit func([]string) error, keys *Keys,
) (rows int, err error) {
	u := &unwrapper{ring: newKeyring(keys), columns: columns}
	for {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		row, err := next()
		switch {
		case errors.Is(err, io.EOF) && u.rows == 0:
			return 0, problem(CodeNotWrapped, "the file has no rows to unwrap")
		case errors.Is(err, io.EOF):
			return u.rows, nil
		case err != nil:
			return 0, err
		}
		if err := u.unwrap(row); err != nil {
			return 0, err
		}
		if u.rows == 1 {
			if err := header(slices.Clone(u.names)); err != nil {
				return 0, err
			}
		}
		if err := emit(u.values); err != nil {
			return 0, err
		}
	}
}

type unwrapper struct {
	ring    keyring
	columns []string
	rows    int

	// The first row settles the kind of each column ("" if plain), the fields that
	// all rows open to, and the order and names that these take in the output.
	kinds  []string
	layout []field
	order  []int
	names  []string

	fields []field
	values []string
}

// errDamaged stands for every reason why a cell does not open; unwrap adds the place.
var errDamaged = errors.New("the cell does not unwrap: it was changed or moved, or the key is not the one that wrapped it")

func (u *unwrapper) unwrap(row []string) error {
	u.rows++
	if len(row) != len(u.columns) {
		return problem(CodeBadValue, "row %d has %d cells for %d columns", u.rows, len(row), len(u.columns))
	}
	u.fields = u.fields[:0]
	for i, cell := range row {
		kind, err := u.open(field{name: u.columns[i], value: cell, wrapped: u.isWrapped(i, cell)})
		if u.rows == 1 {
			u.kinds = append(u.kinds, kind)
		}
		if err == nil && kind != u.kinds[i] {
			err = problem(CodeBadValue, "the cell is not wrapped in the same way as the one in row 1")
		}
		if err != nil {
			return u.place(err, u.columns[i])
		}
	}
	if u.rows == 1 {
		if !slices.ContainsFunc(u.kinds, func(kind string) bool { return kind != "" }) {
			return problem(CodeNotWrapped, "nothing in the first row is encrypted or tokenized; the other methods cannot be reversed")
		}
		u.arrange()
	}
	if !slices.EqualFunc(u.fields, u.layout, func(a, b field) bool { return a.name == b.name && a.place == b.place }) {
		return problem(CodeBadValue, "row %d holds other columns than row 1", u.rows)
	}
	for i, at := range u.order {
		u.values[i] = u.fields[at].value
	}
	return nil
}

// isWrapped lets free text hold a mark, once the first row has shown its column to be plain.
func (u *unwrapper) isWrapped(column int, cell string) bool {
	marked := looksWrapped(cell)
	if marked && u.rows > 1 && u.kinds[column] == "" {
		_, marked = readEnvelope(cell)
	}
	return marked
}

func (u *unwrapper) place(err error, column string) error {
	if errors.Is(err, errDamaged) {
		err = problem(CodeBadValue, "%v", err)
	}
	if problems, ok := errors.AsType[policy.Problems](err); ok {
		return problem(problems[0].Code, "row %d, column %q: %s", u.rows, column, problems[0].Message)
	}
	return fmt.Errorf("row %d, column %q: %w", u.rows, column, err)
}

// open adds the plain fields inside f to u.fields, and gives the kind of its outer layer.
func (u *unwrapper) open(f field) (kind string, err error) {
	if !f.wrapped {
		u.fields = append(u.fields, f)
		return "", nil
	}
	e, ok := readEnvelope(f.value)
	if !ok {
		return "", errDamaged
	}
	k, err := u.ring.load(e.keyName)
	if err != nil {
		return "", err
	}
	plaintext, ok := k.open(e, f.name)
	if !ok {
		return "", errDamaged
	}
	inner := []field{f}
	if e.kind == kindTuple {
		inner, ok = readTuple(plaintext)
	} else {
		inner[0].value, inner[0].wrapped, ok = readValue(plaintext)
	}
	if !ok {
		return "", errDamaged
	}
	for _, f := range inner {
		if _, err := u.open(f); err != nil {
			return "", err
		}
	}
	return e.kind, nil
}

// arrange puts the members of tuples back in their places, and the other columns around them.
func (u *unwrapper) arrange() {
	u.layout = slices.Clone(u.fields)
	var members []int
	for i, f := range u.layout {
		if f.place > 0 {
			members = append(members, i)
		} else {
			u.order = append(u.order, i)
		}
	}
	slices.SortStableFunc(members, func(a, b int) int { return u.layout[a].place - u.layout[b].place })
	for _, i := range members {
		u.order = slices.Insert(u.order, min(u.layout[i].place-1, len(u.order)), i)
	}
	for _, i := range u.order {
		u.names = append(u.names, u.layout[i].name)
	}
	u.values = make([]string, len(u.order))
}
