package table

import (
	"bytes"
	"regexp"
	"slices"
)

// delimiters starts with the one that a file of one column is taken to use.
const delimiters = ",;\t|"

// separatorLine is the first line by which Excel names the delimiter.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\r\n])"?[,;\t| ]*(?:\r\n|\r|\n|$)`)

// findHeader picks the header and its dialect from the top of a file.
func findHeader(text []byte, final bool, names catalog) (*candidate, *fault) {
	w := &window{text: text, final: final, delimiters: []byte(delimiters)}
	start := 0
	if line := separatorLine.FindSubmatch(text); line != nil {
		if !bytes.Contains(w.delimiters, line[1]) {
			return nil, syntaxFault(0, "the sep= line must name a comma, a semicolon, a tab or a pipe")
		}
		w.delimiters, start = line[1], len(line[0])
	}
	w.survey(start, names)

	var header *candidate
	var f *fault
	if len(names) > 0 {
		header, f = w.headerByName()
	} else {
		header, f = w.headerByShape()
	}
	switch {
	case f != nil:
		return nil, f
	case header == nil:
		return nil, w.whyNoHeader(len(names) > 0)
	case w.hidesTable(header) || w.splitsAnotherWay(header):
		return nil, syntaxFault(header.offset, "the delimiter is ambiguous; name it on a first line such as sep=;")
	}
	return header, nil
}

func (w *window) whyNoHeader(byName bool) *fault {
	switch {
	case w.unreadable != nil:
		return &fault{w.unreadable.offset, w.unreadable.code, "no header found: " + w.unreadable.message}
	case len(w.candidates) == 0 && w.final && len(w.text) <= maxRowBytes:
		return syntaxFault(0, "the file is empty")
	case byName:
		return syntaxFault(0, "no header found: none of the first %d rows names a column of the dataset "+
			"between commas, semicolons, tabs or pipes", maxHeaderRows)
	}
	return syntaxFault(0, "no header found: none of the first %d rows has names, not numbers or dates, "+
		"for the cells of the rows below it", maxHeaderRows)
}

// splitsAnotherWay says whether a second delimiter makes as good a table.
func (w *window) splitsAnotherWay(header *candidate) bool {
	return slices.ContainsFunc(w.candidates, func(c *candidate) bool {
		return c != header && c.row == header.row && c.known == header.known && c.width > 1 && w.fits(c)
	})
}

// headerByName takes the first row with the most known names, provided that
// nothing else could be the header and nothing above it is data.
func (w *window) headerByName() (*candidate, *fault) {
	var header *candidate
	var best []int
	for _, c := range w.candidates {
		if c.known == 0 {
			continue
		}
		if rank := w.rank(c); slices.Compare(rank, best) > 0 {
			header, best = c, rank
		}
	}
	if header == nil {
		return nil, nil
	}
	for _, c := range w.candidates {
		switch {
		case c.row < header.row && (c.isRowAbove(header) || w.headsRowsAbove(c, header)):
			return nil, rowAboveHeader(c)
		case c.row > header.row && c.rivals(header):
			return nil, twoHeaders(header)
		}
	}
	return header, nil
}

// rank orders candidates. A comment may list more names than the file has, so
// it comes last unless the rows fit it.
func (w *window) rank(c *candidate) []int {
	switch {
	case w.fits(c):
		return []int{1, c.known, 1}
	case c.isComment():
		return []int{0, c.known, 0}
	}
	return []int{1, c.known, 0}
}

// isRowAbove says whether c is a full row of the header's table, as when
// sorting has moved the header down. A blank row sets a preamble apart.
func (c *candidate) isRowAbove(header *candidate) bool {
	if c.isComment() || c.isProseAbove(header) || (header.afterBlank && c.known == 0) {
		return false
	}
	return c.dialect.delimiter == header.dialect.delimiter && header.width > 1 &&
		header.holds(c.cells) && countFilled(c.cells) >= countFilled(header.cells)
}

// headsRowsAbove says whether c has known names and rows of its own, so that
// the supposed header may be one of them.
func (w *window) headsRowsAbove(c, header *candidate) bool {
	if c.known == 0 || c.isComment() || countFilled(c.cells) < 2 {
		return false
	}
	return slices.ContainsFunc(w.candidates, func(next *candidate) bool {
		return next.row == c.row+1 && next.row < header.row && next.dialect.delimiter == c.dialect.delimiter &&
			c.holds(next.cells) && countFilled(next.cells) > 1 && !next.isProseAbove(header)
	})
}

// rivals says whether c could be the header, and the row above it a title.
// With one column, any number of title lines have the shape of rows.
func (c *candidate) rivals(header *candidate) bool {
	return c.known >= header.known && (c.row == header.row+1 || header.width == 1) &&
		header.holds(c.cells) && !slices.Equal(c.cells[:c.width], header.cells[:header.width])
}

func rowAboveHeader(c *candidate) *fault {
	return syntaxFault(c.offset, "this looks like a row of the table, but the header seems to come after it; "+
		"put the header first, or start this line with #")
}

func twoHeaders(first *candidate) *fault {
	return syntaxFault(first.offset, "this line and one below it could both be the header; remove the one that is not")
}
