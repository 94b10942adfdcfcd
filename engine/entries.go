package engine

import (
	"context"
	"slices"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/provenance"
	"example.com/tessera/engine/policy"
)

// EntryFolder starts the names of the documents that ingestions store.
const EntryFolder = "ingested/"

func entryName(output string) string { return EntryFolder + "outputs/" + output + ".ttl" }

// entriesOf returns the documents that record an ingestion. Without tables, its outputs are virtual.
func entriesOf(ctx context.Context, session *lookup.Session, p planned, tables []Table) (entries []Document, _ error) {
	from := p.found.Source
	metadata, err := session.Metadata(ctx, from.IRI)
	if err != nil {
		return nil, err
	}
	for i, output := range p.found.Outputs {
		entry := provenance.Entry{Plan: p.found, Output: output, Metadata: metadata, Virtual: len(tables) == 0, Time: time.Now(),
			Columns: p.Outputs[i].Attributes, Changed: p.Outputs[i].Changed}
		if len(from.Attributes) == 0 {
			entry.Columns, entry.Changed = slices.Clone(tables[i].Columns), tables[i].Columns
		}
		if err := checkSameForm(output.Existing, entry); err != nil {
			return nil, err
		}
		content, err := entry.Turtle()
		if err != nil {
			return nil, err
		}
		entries = append(entries, Document{Name: entryName(output.Name), Content: content})
	}
	spent, err := p.spending()
	return append(entries, spent...), err
}

// checkSameForm holds a new entry against the one that it replaces, which still describes the rows of earlier ingestions.
func checkSameForm(earlier *lookup.Thing, entry provenance.Entry) error {
	if earlier == nil || earlier.Source == "" {
		return nil
	}
	differs := func(how string) error {
		return refusal(ErrConflict, policy.Position{}, "other-form", "the output %s %s; name another output, or withdraw its rows and delete its entry (%s) first",
			earlier.Name, how, entryName(earlier.Name))
	}
	switch {
	case earlier.IsVirtual() && entry.Virtual:
		return nil
	case earlier.IsVirtual():
		return differs("is virtual, and this would materialize it")
	case entry.Virtual:
		return differs("is materialized, and this would make it virtual")
	}
	for _, attribute := range earlier.Attributes {
		switch changed := slices.Contains(entry.Changed, attribute.Name); {
		case !slices.Contains(entry.Columns, attribute.Name):
			return differs("has the attribute " + attribute.Name + ", which this would remove")
		case changed && !earlier.IsChanged(attribute):
			return differs("has " + attribute.Name + " in plain, which this would protect")
		case !changed && earlier.IsChanged(attribute):
			return differs("has " + attribute.Name + " protected, which this would leave in plain")
		}
	}
	return nil
}
