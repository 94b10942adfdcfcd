package table

import "slices"

// headerByShape takes the first row of names that the rows below it fit. With
// no known names to go by, all above it must plainly be titles.
func (w *window) headerByShape() (*candidate, *fault) {
	for _, header := range w.candidates {
		if countFilled(header.cells) < 2 || header.isComment() || header.hasNumberOrDate() || !w.fits(header) {
			continue
		}
		if _, rows := w.sample(header, header.dialect, header.holds); rows == 0 && header.row > 0 {
			break
		}
		for _, c := range w.candidates {
			if c.dialect.delimiter != header.dialect.delimiter {
				continue
			}
			switch {
			case c.row < header.row && !c.isTitleAbove(header):
				return nil, rowAboveHeader(c)
			case c.row == header.row-1 && c.couldReplace(header) && !c.isProseAbove(header):
				// What looks like a comment may be a header such as #id,name.
				return nil, twoHeaders(c)
			case c.row == header.row+1 && c.couldReplace(header) && header.mayBeTitleOf(c):
				return nil, twoHeaders(header)
			}
		}
		return header, nil
	}
	return w.loneColumn()
}

func (c *candidate) isTitleAbove(header *candidate) bool {
	return countFilled(c.cells) == 1 || c.isComment() || c.isProseAbove(header)
}

// couldReplace says whether c has a name for every column of the header.
func (c *candidate) couldReplace(header *candidate) bool {
	return header.holds(c.cells) && countFilled(c.cells) == header.width && !c.hasNumberOrDate()
}

// mayBeTitleOf says whether c reads as a sentence, or as names for groups of
// the columns below it.
func (c *candidate) mayBeTitleOf(below *candidate) bool {
	return c.isProseAbove(below) || countFilled(c.cells) < c.width
}

// loneColumn takes the first row that is no comment, if it heads one column.
func (w *window) loneColumn() (*candidate, *fault) {
	first := slices.IndexFunc(w.candidates, func(c *candidate) bool { return !c.isComment() })
	if first < 0 || (w.unreadable != nil && w.unreadable.offset < w.candidates[first].offset) {
		return nil, nil
	}
	header, below := w.candidates[first], w.candidates[first+1:]
	switch {
	case header.width > 1 || header.hasNumberOrDate() || !w.fits(header):
		return nil, nil
	case len(below) > 0 && below[0].afterBlank && !below[0].hasNumberOrDate():
		return nil, twoHeaders(header)
	}
	return header, nil
}
