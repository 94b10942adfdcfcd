package table

import (
	"io"
	"slices"
)

// headerWindow leaves room for a header of full size below the longest preamble.
const headerWindow = 2*maxRowBytes + chunkBytes

// Reader reads the rows of a CSV file in constant memory. A fault can come to
// light on any row, so release nothing before Next has given io.EOF.
type Reader struct {
	columns
	scanner *scanner
	header  *candidate
	repeats repeats
	record  record
	// rowWidth is the number of cells in the first row, unnamed ones included.
	rowWidth int
	line     int
	err      error
}

// NewReader finds the encoding, the delimiter and the header of a file. The
// header is the row with most of the known names, which are the dataset's
// attributes; with none, it is found by its shape.
func NewReader(r io.Reader, known []string) (*Reader, error) {
	s := newScanner(r)
	s.fill(headerWindow)
	if err := s.err(); err != nil {
		return nil, err
	}
	names := newCatalog(known)
	header, f := findHeader(s.text, s.final, names)
	if f != nil {
		return nil, s.problem(f)
	}
	s.skip(header.offset)
	columns, err := nameColumns(header, names, s)
	if err != nil {
		return nil, err
	}
	s.skip(header.end - header.offset)
	return &Reader{
		columns: columns, scanner: s, header: header,
		repeats: newRepeats(header.cells[:header.width]), line: columns.start.Line,
	}, nil
}

// Columns gives the trimmed names of the header. Those that are known, in any
// letter case, have the catalog's spelling.
func (r *Reader) Columns() []string { return slices.Clone(r.names) }

// Require gives a policy.Problems error unless each of the names is in Columns
// exactly once, in that very spelling.
func (r *Reader) Require(names []string) error { return r.require(names) }

// Line gives the line on which the last row read starts, at first the header.
func (r *Reader) Line() int { return r.line }

// Next gives the next row, with a cell for each column, or io.EOF. The slice
// is reused by the next call; its strings may be kept. An error is final.
func (r *Reader) Next() ([]string, error) {
	for r.err == nil {
		if r.err = r.scanner.peek(&r.record, r.header.dialect); r.err != nil {
			break
		}
		line := r.scanner.line
		row, f := r.row()
		if f != nil {
			r.err = r.scanner.problem(f)
			break
		}
		r.scanner.skipRecord(&r.record)
		if row != nil {
			r.line = line
			return row, nil
		}
	}
	return nil, r.err
}

// row checks the record in hand, and gives nil for one that holds no data.
func (r *Reader) row() ([]string, *fault) {
	cells, width := r.record.cells, len(r.names)
	filled := filledWidth(cells)
	// In a table of one column, quotes tell an empty cell from a blank line.
	if filled == 0 && (width > 1 || !r.record.quoted) {
		return nil, nil
	}
	if r.repeats.exact(cells[:filled]) {
		return nil, nil
	}
	if f := r.checkWidth(filled); f != nil {
		return nil, f
	}
	row := cells[:width:width]
	if r.repeats.altered(row) {
		return nil, syntaxFault(0, "the header comes again in another order or letter case; split the file here")
	}
	return row, nil
}

// checkWidth lets rows have or lack the header's unnamed last columns, but all
// alike: one extra empty cell may be a stray delimiter that shifted the rest.
func (r *Reader) checkWidth(filled int) *fault {
	count, width := len(r.record.cells), len(r.names)
	if r.rowWidth == 0 {
		r.rowWidth = min(max(count, width), len(r.header.cells))
	}
	switch {
	case count < r.rowWidth:
		return syntaxFault(r.record.length, "too few cells: the row has %d, the table %d", count, r.rowWidth)
	case count > r.rowWidth:
		return syntaxFault(r.record.starts[r.rowWidth],
			"too many cells: the row has %d, the table %d; a cell that holds the delimiter needs quotes", count, r.rowWidth)
	case filled > width:
		return syntaxFault(r.record.starts[filled-1], "too many cells: cell %d has a value, but no name in the header", filled)
	}
	return nil
}
