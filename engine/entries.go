package engine

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/provenance"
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
		content, err := entry.Turtle()
		if err != nil {
			return nil, err
		}
		entries = append(entries, Document{Name: entryName(output.Name), Content: content})
	}
	totals, err := p.spending()
	if totals == nil {
		return entries, err
	}
	// A document of its own, so that deleting an output gives nothing back.
	content, err := provenance.Spending(from.IRI, totals)
	return append(entries, Document{Name: fmt.Sprintf("%sspent/%.8x.ttl", EntryFolder, sha256.Sum256([]byte(from.IRI))), Content: content}), err
}
