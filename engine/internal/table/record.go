package table

import "bytes"

// dialect is how a file separates its cells.
type dialect struct {
	delimiter byte
	// padAfter means that spaces after a delimiter are no part of a cell.
	padAfter bool
	// padAround means the same for the spaces on both sides of every cell.
	padAround bool
}

func (d dialect) isPadding(c byte) bool {
	return (c == ' ' || c == '\t') && c != d.delimiter
}

func (d dialect) skipPadding(text []byte, at int) int {
	for at < len(text) && d.isPadding(text[at]) {
		at++
	}
	return at
}

func (d dialect) endsCell(c byte) bool {
	return c == d.delimiter || c == '\n' || c == '\r'
}

// record is one row as written. Its buffers are reused from row to row.
type record struct {
	cells []string
	// starts has the offset of each cell in the row, padding included.
	starts []int
	// length is the row's size without its line end, size with it.
	length, size int
	// quoted says whether any cell is in quotes.
	quoted bool

	content []byte
	ends    []int
}

// parse reads the row at the start of text. Unless the text is final, a row
// that touches its end may go on, and is reported as not complete.
func (r *record) parse(text []byte, final bool, d dialect) (complete bool, _ *fault) {
	// Looking no further than the limit keeps faults independent of buffering.
	const reach = maxRowBytes + len("\r\n") + 1
	clipped := len(text) > reach
	if clipped {
		text, final = text[:reach], false
	}
	complete, f := r.split(text, final, d)
	switch {
	case f != nil:
		return false, f
	case !complete && clipped, complete && r.length > maxRowBytes:
		return false, limitFault(0, "the row is longer than 1 MiB, or a quote in it is never closed")
	case !complete:
		return false, nil
	}
	content, start := string(r.content), 0
	r.cells = r.cells[:0]
	for _, end := range r.ends {
		r.cells, start = append(r.cells, content[start:end]), end
	}
	return true, nil
}

func (r *record) split(text []byte, final bool, d dialect) (complete bool, f *fault) {
	r.content, r.ends, r.starts, r.quoted = r.content[:0], r.ends[:0], r.starts[:0], false
	for at := 0; ; at++ {
		if len(r.starts) == maxColumns {
			return false, limitFault(at, "the row has more than %d cells", maxColumns)
		}
		r.starts = append(r.starts, at)
		if d.padAround || (d.padAfter && at > 0) {
			at = d.skipPadding(text, at)
		}
		if at < len(text) && text[at] == '"' {
			if at, f = r.quotedCell(text, at, final, d); f != nil {
				return false, f
			}
		} else {
			at = r.plainCell(text, at, d)
		}
		r.ends = append(r.ends, len(r.content))
		if at == len(text) || text[at] != d.delimiter {
			r.length, r.size = at, at+lineEndSize(text[at:])
			return final || r.size < len(text), nil
		}
	}
}

// plainCell takes the cell at start and gives the offset after it.
func (r *record) plainCell(text []byte, start int, d dialect) int {
	next := start
	for next < len(text) && !d.endsCell(text[next]) {
		next++
	}
	end := next
	for d.padAround && end > start && d.isPadding(text[end-1]) {
		end--
	}
	r.content = append(r.content, text[start:end]...)
	return next
}

// quotedCell takes the cell whose quote is at open and gives the offset after it.
func (r *record) quotedCell(text []byte, open int, final bool, d dialect) (int, *fault) {
	r.quoted = true
	at := open + 1
	for {
		n := bytes.IndexByte(text[at:], '"')
		if n < 0 {
			if final {
				return 0, syntaxFault(open, "this quote is never closed")
			}
			return len(text), nil
		}
		r.content = append(r.content, text[at:at+n]...)
		at += n + 1
		if at == len(text) || text[at] != '"' {
			break
		}
		r.content = append(r.content, '"')
		at++
	}
	if d.padAfter || d.padAround {
		at = d.skipPadding(text, at)
	}
	switch {
	case at == len(text) || d.endsCell(text[at]):
		return at, nil
	case bytes.ContainsAny(text[open:at], "\r\n"):
		return 0, syntaxFault(open, "this quote is not closed on its line, and the quote that closes it has text after it")
	}
	return 0, syntaxFault(at, "text after a closing quote; a quote inside a quoted cell is written twice")
}

// lineEndSize gives the size of the line end at the start of text, which is
// empty or starts with CR or LF.
func lineEndSize(text []byte) int {
	if len(text) > 1 && text[0] == '\r' && text[1] == '\n' {
		return 2
	}
	return min(len(text), 1)
}

// firstLineSize gives the size of the first line of text with its line end.
func firstLineSize(text []byte) int {
	end := bytes.IndexAny(text, "\r\n")
	if end < 0 {
		return len(text)
	}
	return end + lineEndSize(text[end:])
}

// filledWidth gives the number of cells up to the last that is not blank.
func filledWidth(cells []string) int {
	n := len(cells)
	for n > 0 && trim(cells[n-1]) == "" {
		n--
	}
	return n
}

func countFilled(cells []string) int {
	n := 0
	for _, cell := range cells {
		if trim(cell) != "" {
			n++
		}
	}
	return n
}
