package table

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// Writer writes rows as UTF-8 with commas, LF and the quoting of RFC 4180.
type Writer struct {
	output *bufio.Writer
	raw    bool
	line   []byte
}

// NewWriter gives a Writer on w. Unless raw, it puts an apostrophe before each
// cell that a spreadsheet would run as a formula.
func NewWriter(w io.Writer, raw bool) *Writer {
	return &Writer{output: bufio.NewWriterSize(w, chunkBytes), raw: raw}
}

// Write adds a row. It may stay in a buffer until Flush.
func (w *Writer) Write(row []string) error {
	line := w.line[:0]
	for i, cell := range row {
		if i > 0 {
			line = append(line, ',')
		}
		if !w.raw {
			cell = AsText(cell)
		}
		// Without quotes, a lone blank cell would be skipped as a blank line.
		if strings.ContainsAny(cell, ",\"\r\n") || (len(row) == 1 && trim(cell) == "") {
			line = append(line, '"')
			line = append(line, strings.ReplaceAll(cell, `"`, `""`)...)
			line = append(line, '"')
		} else {
			line = append(line, cell...)
		}
	}
	line = append(line, '\n')
	w.line = line
	if _, err := w.output.Write(line); err != nil {
		return fmt.Errorf("writing CSV: %w", err)
	}
	return nil
}

// Flush writes out the rows that are still in the buffer.
func (w *Writer) Flush() error {
	if err := w.output.Flush(); err != nil {
		return fmt.Errorf("writing CSV: %w", err)
	}
	return nil
}

// AsText gives a cell that a spreadsheet would run as a formula a leading apostrophe.
func AsText(cell string) string {
	if isFormula(cell) {
		return "'" + cell
	}
	return cell
}

// isFormula spares what starts with a sign but can call no function, program
// or other sheet, such as a negative number or a phone number.
func isFormula(cell string) bool {
	cell = strings.TrimLeftFunc(cell, unicode.IsSpace)
	if cell == "" {
		return false
	}
	switch cell[0] {
	case '=', '@':
		return true
	case '+', '-':
		return strings.ContainsAny(cell, "(|!") && strings.ContainsFunc(cell, unicode.IsLetter)
	}
	return false
}
