package engine

import (
	"context"
	"io"

	"example.com/tessera/engine/internal/detect"
	"example.com/tessera/engine/policy"
)

// Proposal is a catalog entry for a CSV table, for a person to review.
type Proposal struct {
	Name    string           `json:"name"`
	Rows    int              `json:"rows"`
	Columns []ProposedColumn `json:"columns"`
	// Turtle is the entry as a document.
	Turtle string `json:"turtle"`
}

// ProposedColumn is what a column seems to hold.
type ProposedColumn struct {
	Name      string `json:"name"`
	Primitive string `json:"primitive"`
	// Semantic is empty if no type was recognised.
	Semantic string `json:"semantic"`
	// Confidence scores Semantic from 0 to 1. It is no probability.
	Confidence float64 `json:"confidence"`
	Evidence   string  `json:"evidence"`
	// Empty counts the cells that are blank or stand for a missing value, and Sampled the others that were examined.
	Empty   int `json:"empty"`
	Sampled int `json:"sampled"`
}

// DetectOptions adjust Detect.
type DetectOptions struct {
	// File is what messages call the input.
	File string
	// Name is the dataset's, and Base what its IRI starts with; by default tessera://market/.
	Name, Base string
}

// Detect proposes a catalog entry from a table's headers and values. It needs no market.
func Detect(ctx context.Context, in io.Reader, options DetectOptions) (Proposal, error) {
	found, err := detect.Columns(ctx, in, options.File)
	if err != nil {
		return Proposal{}, classify(err)
	}
	entry, err := found.Turtle(options.Name, options.Base)
	if err != nil {
		return Proposal{}, refusal(ErrInvalid, policy.Position{}, codeBadValue, "%v", err)
	}
	proposal := Proposal{Name: options.Name, Rows: found.Rows, Turtle: string(entry)}
	for _, column := range found.Columns {
		proposal.Columns = append(proposal.Columns, ProposedColumn(column))
	}
	return proposal, nil
}
