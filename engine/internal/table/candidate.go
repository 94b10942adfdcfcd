package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// sampleRows is how many rows below a candidate are compared with it.
const sampleRows = 20

// candidate is a row near the top of the file, split by one delimiter.
type candidate struct {
	// row counts the non-blank rows above.
	row int
	// offset and end enclose the row and its line end.
	offset, end int
	// afterBlank says that a blank row comes just before.
	afterBlank bool
	dialect    dialect
	cells      []string
	starts     []int
	// width leaves out the blank cells at the end.
	width int
	// known counts the names of the catalog among the cells.
	known int
}

// window is the top of a file, in which the header is looked for.
type window struct {
	text       []byte
	final      bool
	delimiters []byte
	candidates []*candidate
	// unreadable is the first row that no delimiter splits without a fault.
	unreadable *fault
	scratch    record
}

// survey splits each of the first rows, from offset on, by every delimiter.
func (w *window) survey(offset int, names catalog) {
	afterBlank := false
	for row := 0; row < maxHeaderRows && offset < min(len(w.text), maxRowBytes); {
		readings, end := w.readings(offset)
		blank := slices.ContainsFunc(readings, func(c *candidate) bool { return c.width == 0 })
		if !blank {
			for _, c := range readings {
				c.row, c.afterBlank, c.known = row, afterBlank, names.count(c.cells)
			}
			w.candidates = append(w.candidates, readings...)
			row++
		}
		offset, afterBlank = end, blank
	}
}

// readings gives the ways to split the row at offset, and where the next row
// starts: after any quoted cell of several lines, since its lines are no
// headers, but on the next line if the quote is a stray one.
func (w *window) readings(offset int) (readings []*candidate, end int) {
	text := w.text[offset:]
	end = offset + firstLineSize(text)
	if len(bytes.TrimSpace(w.text[offset:end])) == 0 {
		return []*candidate{{}}, end
	}
	var whole *candidate
	var firstFault *fault
	for _, delimiter := range w.delimiters {
		r := &w.scratch
		complete, f := r.parse(text, w.final, dialect{delimiter: delimiter, padAround: true})
		if !complete {
			if f != nil && firstFault == nil {
				firstFault = &fault{offset + f.offset, f.code, f.message}
			}
			continue
		}
		c := &candidate{
			offset: offset, end: offset + r.size, dialect: dialectOf(text, r, delimiter),
			cells: slices.Clone(r.cells), starts: slices.Clone(r.starts), width: filledWidth(r.cells),
		}
		end = max(end, c.end)
		if len(c.cells) > 1 {
			readings = append(readings, c)
		} else if whole == nil {
			whole = c
		}
	}
	if len(readings) > 0 {
		return readings, end
	}
	if w.unreadable == nil {
		w.unreadable = firstFault
	}
	if whole != nil && firstFault == nil {
		readings = append(readings, whole)
	}
	return readings, end
}

// dialectOf sees how the cells of a header are padded.
func dialectOf(text []byte, header *record, delimiter byte) dialect {
	d := dialect{delimiter: delimiter}
	width := filledWidth(header.cells)
	left, right := width > 0, false
	for i, start := range header.starts[:width] {
		end := header.length
		if i+1 < len(header.starts) {
			end = header.starts[i+1] - 1
		}
		if i > 0 || width == 1 {
			left = left && start < end && d.isPadding(text[start])
		}
		right = right || (start < end && d.isPadding(text[end-1]))
	}
	d.padAfter = left && width > 1
	d.padAround = left && (right || d.isPadding(text[0]))
	return d
}

// sample counts the first non-blank rows below c, and those that pass a test.
func (w *window) sample(c *candidate, d dialect, test func(cells []string) bool) (passed, rows int) {
	for text := w.text[c.end:]; len(text) > 0 && rows < sampleRows; {
		complete, f := w.scratch.parse(text, w.final, d)
		if f != nil {
			rows++
			text = text[firstLineSize(text):]
			continue
		}
		if !complete {
			break
		}
		if filledWidth(w.scratch.cells) > 0 {
			rows++
			if test(w.scratch.cells) {
				passed++
			}
		}
		text = text[w.scratch.size:]
	}
	return passed, rows
}

// fits says whether at least half of the rows below c have its shape.
func (w *window) fits(c *candidate) bool {
	passed, rows := w.sample(c, c.dialect, c.holds)
	return passed*2 >= rows && !w.hidesTable(c)
}

// hidesTable says whether c is a lone cell above rows that another delimiter
// splits. Read as one column, they would go out whole under its name.
func (w *window) hidesTable(c *candidate) bool {
	return len(c.cells) == 1 && slices.ContainsFunc(w.delimiters[1:], func(delimiter byte) bool {
		passed, rows := w.sample(c, dialect{delimiter: delimiter}, func(cells []string) bool { return len(cells) > 1 })
		return passed*2 > rows
	})
}

// holds says whether a row has the shape that c, as a header, asks for.
func (c *candidate) holds(cells []string) bool {
	return len(cells) >= c.width && len(cells) <= len(c.cells) && filledWidth(cells) <= c.width
}

// isComment says whether c starts as a comment or with a label such as
// "Date:". A # by itself is the usual name of a column of row numbers.
func (c *candidate) isComment() bool {
	first := c.cells[0]
	return (strings.HasPrefix(first, "#") && first != "#") || strings.HasPrefix(first, "//") || strings.HasSuffix(first, ":")
}

// isProseAbove says whether the delimiters of c are punctuation: they have a
// space after them, and those of the header do not.
func (c *candidate) isProseAbove(header *candidate) bool {
	return c.dialect.padAfter && !header.dialect.padAfter
}

var numberOrDate = regexp.MustCompile(`^[-+(]?\p{Sc}?[.,]?\d[-+\d.,:/ ()TZ]*[%\p{Sc}]?$`)

func (c *candidate) hasNumberOrDate() bool {
	return slices.ContainsFunc(c.cells, numberOrDate.MatchString)
}
