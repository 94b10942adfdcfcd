// Package detect proposes a catalog entry for a CSV file: the primitive and the
// semantic type of each column, from its header and its values.
//
// Neither a proposal nor an error holds the value of a cell.
package detect

import (
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Proposal is what a file seems to hold, for a person to review.
type Proposal struct {
	// Rows counts all rows of the file, sampled or not.
	Rows    int      `json:"rows"`
	Columns []Column `json:"columns"`
}

// Column is the proposal for one column.
type Column struct {
	Name      string `json:"name"`
	Primitive string `json:"primitive"`
	// Semantic is empty if no type was recognised.
	Semantic string `json:"semantic"`
	// Confidence scores Semantic from 0 to 1. It is no probability.
	Confidence float64 `json:"confidence"`
	Evidence   string  `json:"evidence"`
	// Empty counts the cells, of all rows, that are blank or stand for a missing value.
	Empty int `json:"empty"`
	// Sampled counts the other cells that were examined.
	Sampled int `json:"sampled"`
}

// Columns reads a CSV file to its end and proposes types for its columns. It
// examines at most 2,000 cells of a column, and keeps at most 32 MiB of cells.
// Faults of the file are policy.Problems, placed in document.
func Columns(ctx context.Context, r io.Reader, document string) (Proposal, error) {
	proposal, err := propose(ctx, r)
	if _, isFault := errors.AsType[policy.Problems](err); isFault {
		return Proposal{}, source.In(document, err)
	}
	return proposal, err
}

func propose(ctx context.Context, r io.Reader) (Proposal, error) {
	reader, err := table.NewReader(r, nil)
	if err != nil {
		return Proposal{}, err
	}
	names, headerLine := reader.Columns(), reader.Line()
	if err := checkNames(names, headerLine); err != nil {
		return Proposal{}, err
	}
	samples, rows, err := sampleColumns(ctx, reader)
	if err != nil {
		return Proposal{}, err
	}
	proposal := Proposal{Rows: rows}
	for i, name := range names {
		if err := ctx.Err(); err != nil {
			return Proposal{}, err
		}
		best := bestGuess(readHeader(name), samples[i])
		if best.takesForValue(name) {
			return Proposal{}, headerFault(headerLine,
				"the file seems to have no header: column %d starts with a value like those below it; add a line of names", i+1)
		}
		proposal.Columns = append(proposal.Columns, best.column(name, samples[i]))
	}
	return proposal, nil
}

// checkNames refuses a header that no catalog entry could describe. It quotes
// no name, since the supposed header may be a row of data.
func checkNames(names []string, line int) error {
	numberOf := map[string]int{}
	for i, name := range names {
		key := vocab.Fold(norm.NFC.String(name))
		switch {
		case name == "":
			return headerFault(line, "column %d has no name; give it one, or remove it", i+1)
		case numberOf[key] > 0:
			return headerFault(line, "columns %d and %d have the same name; rename one", numberOf[key], i+1)
		}
		numberOf[key] = i + 1
	}
	return nil
}

func headerFault(line int, format string, args ...any) error {
	return policy.Problems{{
		Position: policy.Position{Line: line, Column: 1},
		Code:     source.CodeSyntax,
		Message:  fmt.Sprintf(format, args...),
	}}
}
