package ledger

import (
	"cmp"
	"context"
	"fmt"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

var errTwoRevisions = fmt.Errorf("%w: it has two revisions at once, so something else has written to Tessera's graphs", store.ErrUnavailable)

// Head is what the store says of itself. That of an empty store has no Revision.
type Head struct {
	State
	// Derivation identifies the built-in vocabulary that the market's graph was made with.
	Derivation string
	writers    []string
	knocks     []string
	// spares are graphs to drop.
	spares []string
}

// Head reads the head. It refuses a store of another format.
func (l *Ledger) Head(ctx context.Context) (Head, error) {
	query, err := queries.Bind("head", nil)
	if err != nil {
		return Head{}, err
	}
	floor := l.Latest().Revision
	rows, err := l.client.Select(ctx, query)
	if err != nil {
		return Head{}, err
	}
	values := map[string][]string{}
	for _, row := range rows {
		property := vocab.LocalName(row["property"].Value)
		values[property] = append(values[property], row["value"].Value)
	}
	head := Head{writers: values["writer"], knocks: values["knock"], spares: values["spare"]}
	for _, format := range values["format"] {
		if format != schema.FormatVersion {
			return head, formatError(format)
		}
	}
	head.Derivation, head.Graph = cmp.Or(values["derivation"]...), cmp.Or(values["graph"]...)
	switch revisions := values["revision"]; {
	case len(revisions) > 1:
		return head, errTwoRevisions
	case len(revisions) == 1 && len(values["format"]) == 0:
		return head, formatError("")
	case len(revisions) == 1:
		head.Revision = Revision(revisions[0])
	case floor == "":
		return head, l.checkEmpty(ctx)
	}
	return head, l.observe(head.State, floor)
}

func (l *Ledger) checkEmpty(ctx context.Context) error {
	hasData, err := l.ask(ctx, "has_data", nil)
	if hasData {
		return formatError("")
	}
	return err
}

// Current returns the revision that the store is at.
func (l *Ledger) Current(ctx context.Context) (Revision, error) {
	head, err := l.Head(ctx)
	if err == nil && head.Revision == "" {
		err = l.observe(State{}, "")
	}
	return head.Revision, err
}

func formatError(found string) error {
	if found == "" {
		return fmt.Errorf("%w: there are graphs under %s, but no format version", ErrFormat, vocab.Tessera)
	}
	return fmt.Errorf("%w: its format version is %.20q, and this release of Tessera knows only version %s", ErrFormat, found, schema.FormatVersion)
}
