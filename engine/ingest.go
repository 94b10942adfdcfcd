package engine

import (
	"cmp"
	"context"
	"errors"
	"io"
	"reflect"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/policy"
)

// IngestOptions adjust Ingest.
type IngestOptions struct {
	// Name is what messages call the input.
	Name string
	// Raw is as in ReadOptions.
	Raw bool
	// Single refuses a plan that has more than one output.
	Single bool
	// Virtual reads no rows, and enters the outputs into the catalog as virtual datasets.
	Virtual bool
}

// Ingestion is a plan that was carried out. Close it when its tables have been written.
type Ingestion struct {
	Plan
	// Tables has one for each output, or the data as they came if the plan is granted.
	Tables []Table `json:"tables"`
	// Entries are the Turtle documents that it stored, by their names. They can hold restricted metadata, so a consumer gets none.
	Entries map[string]string `json:"entries"`
}

// Table is the rows that an ingestion made, and its report on them.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns,omitempty"`
	// RowsIn is 0 under differential privacy, which protects that number too.
	RowsIn  int `json:"rows_in,omitempty"`
	RowsOut int `json:"rows_out"`
	// K and L are measured on the rows; they are 0 if no step promises them.
	K int `json:"k,omitempty"`
	L int `json:"l,omitempty"`
	// InformationLoss is the normalized certainty penalty of k-anonymity and l-diversity, from 0 to 1.
	InformationLoss *float64 `json:"information_loss,omitempty"`
	// Epsilon and Delta are what this release spent.
	Epsilon float64 `json:"epsilon,omitempty"`
	Delta   float64 `json:"delta,omitempty"`
	// CSV writes the rows.
	CSV io.WriterTo `json:"-"`
}

// Close drops the tables.
func (i Ingestion) Close() (err error) {
	for _, t := range i.Tables {
		if closer, isCloser := t.CSV.(io.Closer); isCloser {
			err = errors.Join(err, closer.Close())
		}
	}
	return err
}

// Ingest carries out a plan on a CSV table, and enters its outputs into the catalog. A denial
// is no error and has no tables. After an error there is no table, and no entry unless it is ErrUnavailable.
func (e *Engine) Ingest(ctx context.Context, request IngestRequest, in io.Reader, options IngestOptions) (Ingestion, error) {
	var p planned
	err := callerOf(ctx).may("ingest", Owner, Consumer)
	if err == nil {
		p, err = e.plan(ctx, request, nil)
	}
	result := Ingestion{Plan: p.Plan, Tables: []Table{}, Entries: map[string]string{}}
	if err == nil && p.Decision != policy.Denied {
		err = e.carryOut(ctx, request, p, &result, in, options)
	}
	p.Revision = result.Revision
	if err = cmp.Or(err, e.audit(ctx, p.entry("ingest", request, err))); err != nil {
		return Ingestion{}, errors.Join(err, result.Close())
	}
	if callerOf(ctx).Role == Consumer {
		clear(result.Entries)
	}
	return result, nil
}

func (e *Engine) carryOut(ctx context.Context, request IngestRequest, p planned, result *Ingestion, in io.Reader, options IngestOptions) error {
	spent, err := p.spending()
	switch {
	case err != nil:
		return err
	case options.Single && len(p.Outputs) > 1:
		return refusal(ErrInvalid, policy.Position{Path: "$.output"}, codeMissing, "the plan has %d outputs, such as %s and %s; name one", len(p.Outputs), p.Outputs[0].Name, p.Outputs[1].Name)
	case options.Virtual && (spent != nil || p.Decision != policy.Transform || len(p.found.Source.Attributes) == 0):
		return refusal(ErrInvalid, policy.Position{}, protect.CodeBadPlan, "a virtual dataset needs a source with attributes, and a transformation other than differential privacy")
	case p.Decision == policy.Transform && e.writer == nil:
		return ErrReadOnly
	}
	if !options.Virtual {
		if err := e.transform(ctx, p, result, in, options.Raw); err != nil || p.Decision != policy.Transform {
			return inFile(options.Name, err)
		}
	}
	return classify(e.inTurn(ctx, func(w *writer) error {
		// The rules may have changed, and the budget been spent, while the rows were read.
		var entries []Document
		now, err := e.plan(ctx, request, func(session *lookup.Session, now planned) (err error) {
			if !reflect.DeepEqual(now.Outputs, p.Outputs) {
				return refusal(ErrConflict, policy.Position{}, "changed", "the plan changed while the rows were read; ingest them again")
			}
			entries, err = entriesOf(ctx, session, now, result.Tables)
			return err
		})
		if err != nil {
			return err
		}
		return result.store(ctx, w, now.found.Source.Owner, entries)
	}))
}

// store writes the entries as the source's owner.
func (i *Ingestion) store(ctx context.Context, w *writer, owner string, entries []Document) error {
	author := Caller{Subject: owner, Role: Owner}
	if owner == "" {
		author.Role = Admin
	}
	write, err := prepare(Write{Put: entries}, nil)
	if err != nil {
		return err
	}
	receipt, err := w.write(WithCaller(ctx, author), write)
	if err != nil && callerOf(ctx).Role == Consumer && !errors.Is(err, ErrUnavailable) {
		// The cause may quote the owner's rules.
		return refusal(ErrConflict, policy.Position{}, "refused", "the catalog cannot take this output; the dataset's owner sees why when it ingests")
	}
	i.Revision = cmp.Or(receipt.Revision, i.Revision)
	for _, entry := range entries {
		i.Entries[entry.Name] = string(entry.Content)
	}
	return err
}
