package lookup

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Entry is a dataset in a list of the catalog.
type Entry struct {
	IRI, Name, Title, Description string
	Categories                    []string
	// Text is all that a search looks at, folded.
	Text string
}

// Entries returns the datasets by name; with a category, those under it. It reports false if there is no such category.
func (s *Session) Entries(ctx context.Context, category string) (entries []Entry, found bool, err error) {
	if entries, err = ask(ctx, s, "datasets", "", noArgs, readEntries); err != nil || category == "" || schema.IsAny(category) {
		return entries, true, err
	}
	under, found, err := s.Under(ctx, category)
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !under[e.IRI] }), found, err
}

// Under returns the IRIs of the datasets at any depth under a category, and whether there is such a category.
func (s *Session) Under(ctx context.Context, category string) (under map[string]bool, found bool, _ error) {
	iri, err := s.Category(ctx, category)
	if iri == "" {
		return nil, false, err
	}
	under, err = ask(ctx, s, "datasets_under", iri, about(iri), func(rows []store.Row) (map[string]bool, error) {
		set := make(map[string]bool, len(rows))
		for _, row := range rows {
			set[row["node"].Value] = true
		}
		return set, nil
	})
	return under, true, err
}

// Category returns the IRI of the category that has a name or an IRI, or "".
func (s *Session) Category(ctx context.Context, text string) (string, error) {
	iris, err := s.FindIRIs(ctx, schema.Category, text)
	for i := 1; i < len(iris) && err == nil; i++ {
		var lines map[string][]Ancestor
		// Equivalent categories are under each other, and so under the same things.
		if lines, err = s.ancestors(ctx, iris); err == nil && (len(lines[iris[0]]) != len(lines[iris[i]]) ||
			!slices.ContainsFunc(lines[iris[0]], func(a Ancestor) bool { return a.IRI == iris[i] })) {
			err = ambiguous(schema.Category, text, iris)
		}
	}
	if err != nil {
		return "", err
	}
	return cmp.Or(iris...), nil
}

func readEntries(rows []store.Row) ([]Entry, error) {
	var entries []Entry
	about := map[string][]store.Row{}
	for _, row := range rows {
		if dataset, found := row["dataset"]; found {
			entries = append(entries, Entry{IRI: dataset.Value, Categories: []string{}})
		} else {
			about[row["node"].Value] = append(about[row["node"].Value], row)
		}
	}
	nameOf := func(iri string) string {
		var identifier vocab.Term
		for _, row := range about[iri] {
			identifier = cmp.Or(row["identifier"], identifier)
		}
		return schema.Name(iri, identifier)
	}
	for i := range entries {
		e := &entries[i]
		e.Name = nameOf(e.IRI)
		for _, row := range about[e.IRI] {
			e.Title, e.Description = max(e.Title, row["title"].Value), max(e.Description, row["description"].Value)
			e.Text += "\n" + row["identifier"].Value + row["title"].Value + row["description"].Value + row["text"].Value
			if category := row["category"].Value; category != "" && category != vocab.Any {
				e.Categories = append(e.Categories, nameOf(category))
			}
		}
		slices.Sort(e.Categories)
		e.Text = vocab.Fold(e.Text)
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Name, b.Name) })
	return entries, nil
}

// Property is one value of a dataset's metadata, or of an attribute's.
type Property struct {
	// Attribute is an attribute's IRI, or empty for the dataset itself.
	Attribute, Predicate string
	Value                vocab.Term
	// Parts are the properties of a value that is a blank node.
	Parts  []Property
	Public bool
}

// Metadata returns all properties of a dataset and of its attributes, restricted or not.
func (s *Session) Metadata(ctx context.Context, dataset string) ([]Property, error) {
	return ask(ctx, s, "metadata", dataset, about(dataset), func(rows []store.Row) ([]Property, error) {
		var all []Property
		for _, row := range rows {
			_, public := row["public"]
			p := add(&all, Property{Attribute: row["attribute"].Value, Predicate: row["property"].Value, Value: vocab.Canonical(row["value"]), Public: public})
			if part, found := row["part"]; found {
				add(&p.Parts, Property{Predicate: part.Value, Value: vocab.Canonical(row["detail"]), Public: public})
			}
		}
		return all, nil
	})
}

// add keeps properties sorted and each once, and returns the one in the list.
func add(all *[]Property, p Property) *Property {
	i, found := slices.BinarySearchFunc(*all, p, func(a, b Property) int {
		return cmp.Or(cmp.Compare(a.Attribute, b.Attribute), cmp.Compare(a.Predicate, b.Predicate), cmp.Compare(a.Value.Value, b.Value.Value))
	})
	if !found {
		*all = slices.Insert(*all, i, p)
	}
	(*all)[i].Public = (*all)[i].Public || p.Public
	return &(*all)[i]
}

// Vocabulary returns the triples of the vocabulary in order, with their blank nodes back.
func (s *Session) Vocabulary(ctx context.Context) ([]vocab.Triple, error) {
	return ask(ctx, s, "vocabulary", "", noArgs, func(rows []store.Row) ([]vocab.Triple, error) {
		term := func(t vocab.Term) vocab.Term {
			if t.Kind == vocab.IRIKind && strings.HasPrefix(t.Value, schema.BlankPrefix) {
				hash := sha256.Sum256([]byte(t.Value))
				return vocab.Blank(fmt.Sprintf("b%x", hash[:10]))
			}
			return vocab.Canonical(t)
		}
		triples := make([]vocab.Triple, len(rows))
		for i, row := range rows {
			triples[i] = vocab.Triple{Subject: term(row["s"]), Predicate: row["p"], Object: term(row["o"])}
		}
		slices.SortFunc(triples, func(a, b vocab.Triple) int {
			return cmp.Or(cmp.Compare(a.Subject.Value, b.Subject.Value), cmp.Compare(a.Predicate.Value, b.Predicate.Value), cmp.Compare(a.Object.Value, b.Object.Value))
		})
		return triples, nil
	})
}
