package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/catalog"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Results are a whole answer from the catalog, which can be written in several formats.
type Results struct{ answer *catalog.Answer }

// MediaTypes returns the formats that the results can have, the default first.
func (r Results) MediaTypes() []string { return r.answer.MediaTypes() }

// As returns the results in one of their MediaTypes.
func (r Results) As(mediaType string) ([]byte, error) {
	if !slices.Contains(r.MediaTypes(), mediaType) {
		return nil, refusal(ErrInvalid, policy.Position{}, codeBadValue, "these results can be had as %s", strings.Join(r.MediaTypes(), ", "))
	}
	content, err := r.answer.Write(mediaType)
	if err != nil {
		return nil, kindError{ErrInvalid, err}
	}
	return content, nil
}

// Query runs a SPARQL query on the catalog and the vocabulary. Nothing else can be reached from it.
func (e *Engine) Query(ctx context.Context, sparql string) (Results, error) {
	for range maxAttempts {
		graph := e.ledger.Latest().Graph
		answer, err := e.catalog.Run(ctx, sparql, schema.GraphsOf(cmp.Or(graph, schema.MarketGraphPrefix))[schema.ForCatalog])
		if errors.Is(err, catalog.ErrCutOff) {
			return Results{}, kindError{ErrCutOff, err}
		}
		if err == nil {
			// A large write may have dropped that graph, or the store lost it, and its answer is then too short.
			_, err = e.ledger.Current(ctx)
		}
		if err != nil || graph == e.ledger.Latest().Graph {
			return Results{answer}, classify(err)
		}
	}
	return Results{}, fmt.Errorf("%w: the catalog kept changing", ErrUnavailable)
}

// Vocabulary returns all purposes, operations, categories, hierarchies of values and named conditions, as they were stated.
func (e *Engine) Vocabulary(ctx context.Context) (Results, error) {
	answer := &catalog.Answer{IsGraph: true}
	err := e.atOneRevision(ctx, func(session *lookup.Session) (err error) {
		answer.Triples, err = session.Vocabulary(ctx)
		return err
	})
	return Results{answer}, classify(err)
}

// Search selects datasets.
type Search struct {
	// Text has words that must all be in a dataset's name, title, description, labels or keywords.
	Text string
	// Category selects the datasets at any depth under it.
	Category string
	Page
}

// Dataset is an entry of the catalog.
type Dataset struct {
	Name        string   `json:"name"`
	IRI         string   `json:"iri"`
	Title       string   `json:"title,omitempty"`
	Description string   `json:"description,omitempty"`
	Categories  []string `json:"categories"`
}

// Datasets searches the catalog, and lists what it finds by name.
func (e *Engine) Datasets(ctx context.Context, search Search) (list List[Dataset], err error) {
	var c requestCheck
	words := strings.Fields(vocab.Fold(c.text("q", search.Text)))
	c.text("category", search.Category)
	if c.page(search.Page); len(c.problems) > 0 {
		return list, classify(c.problems)
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		entries, known, err := session.Entries(ctx, search.Category)
		if err == nil && !known {
			return refusal(ErrNotFound, policy.Position{}, "not-found", "there is no category %q", search.Category)
		}
		var found []Dataset
		for _, entry := range entries {
			if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(entry.Text, word) }) {
				found = append(found, Dataset{entry.Name, entry.IRI, entry.Title, entry.Description, slices.Clone(entry.Categories)})
			}
		}
		list = pageOf(found, search.Page, session)
		return err
	})
	return list, classify(err)
}
