// Package table reads CSV files as people and spreadsheets save them, and
// writes them in one plain form. Where a file could be read in two ways, it
// is refused: a cell under the wrong column could be released by mistake.
//
// Faults of the input are policy.Problems, and never quote a cell.
package table

import (
	"fmt"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// CodeMissingColumn marks a column that is required and not in the file.
const CodeMissingColumn = "missing-column"

const (
	// maxRowBytes bounds a row as UTF-8, without its line end.
	maxRowBytes = 1 << 20
	// maxColumns is as wide as a spreadsheet gets.
	maxColumns = 16384
	// maxHeaderRows is how many non-blank rows are searched for the header.
	maxHeaderRows = 100
)

// fault is something wrong at an offset of the text in hand. The scanner
// knows which line and column that is.
type fault struct {
	offset        int
	code, message string
}

func syntaxFault(offset int, format string, args ...any) *fault {
	return &fault{offset, source.CodeSyntax, fmt.Sprintf(format, args...)}
}

func limitFault(offset int, format string, args ...any) *fault {
	return &fault{offset, source.CodeLimit, fmt.Sprintf(format, args...)}
}

func (f *fault) at(place policy.Position) policy.Problem {
	return policy.Problem{Position: place, Code: f.code, Message: f.message}
}
