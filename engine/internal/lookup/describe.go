package lookup

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// describe reads things of one kind, in the order of their IRIs.
func (s *Session) describe(ctx context.Context, kind schema.Kind, iris []string) ([]*Thing, error) {
	if len(iris) == 0 {
		return nil, nil
	}
	about, err := s.rowsAbout(ctx, kind, iris)
	if err != nil {
		return nil, err
	}
	things := make([]*Thing, len(iris))
	var parents []string
	for i, iri := range iris {
		if things[i] = readThing(kind, iri, about[i]); kind != kind.Parent() {
			parents = append(parents, things[i].Parents...)
		}
	}
	// What is above a group or a category serves all its members, so it is asked apart.
	lines, err := s.ancestors(ctx, parents)
	for _, t := range things {
		above := slices.Clone(t.Above)
		for i := 0; i < len(t.Parents) && kind != kind.Parent(); i++ {
			for _, ancestor := range lines[t.Parents[i]] {
				above = append(above, ancestor.IRI)
			}
		}
		t.Above = evaluate.SetOf(above...)
		t.above = hashesOf(t.Above)
		t.restsOn = slices.Compact(slices.Sorted(slices.Values(append(t.restsOn, t.above...))))
	}
	return things, err
}

func (s *Session) rowsAbout(ctx context.Context, kind schema.Kind, iris []string) ([][]store.Row, error) {
	query := "place"
	if kind != kind.Parent() {
		query = "describe"
	}
	rows, err := s.run(ctx, query, queries.Args{"terms": queries.Numbered(irisOf(iris))})
	if err == nil && query == "describe" {
		err = s.addLabels(ctx, rows)
	}
	about := make([][]store.Row, len(iris))
	for _, row := range rows {
		i, numberErr := strconv.Atoi(row["number"].Value)
		if numberErr != nil || i < 0 || i >= len(iris) {
			return nil, fmt.Errorf("%w: it answers of something that was not asked", store.ErrUnavailable)
		}
		about[i] = append(about[i], row)
	}
	return about, err
}

func readThing(kind schema.Kind, iri string, rows []store.Row) *Thing {
	t := &Thing{IRI: iri, Name: vocab.LocalName(iri), rows: len(rows)}
	var overlaps []string
	t.Above = append(t.Above, iri, vocab.Any)
	for _, row := range rows {
		switch property := row["property"].Value; {
		case row["attribute"].Value != "":
		case property == schema.OwnedBy:
			t.Owner = row["value"].Value
		case property == schema.Key:
			t.key = row["value"].Value
		case property == schema.Identifier:
			t.Name = schema.Name(iri, row["value"])
		case property == schema.Under:
			t.Parents = append(t.Parents, row["value"].Value)
		case row["above"].Value != "":
			t.Above = append(t.Above, row["above"].Value)
		case row["overlaps"].Value != "":
			other := row["overlaps"].Value
			if overlaps = append(overlaps, other); other != vocab.Any {
				t.restsOn = append(t.restsOn, schema.TouchOf(other), schema.TouchOf(schema.TouchesBelow, other))
			}
		}
	}
	t.Parents, t.Above = evaluate.SetOf(t.Parents...), evaluate.SetOf(t.Above...)
	if t.above = hashesOf(t.Above); kind == kind.Parent() {
		t.Overlaps, t.overlapping = evaluate.SetOf(overlaps...).Has, hashesOf(overlaps)
		return t
	}
	properties := t.readProperties(rows)
	if kind == schema.Subject {
		properties["id"] = []policy.Value{{Text: t.Name, IRI: iri}}
	}
	t.Properties = pack(properties)
	return t
}

func (t *Thing) readProperties(rows []store.Row) evaluate.Properties {
	own := evaluate.Properties{}
	metadata := map[string]evaluate.Properties{}
	for _, row := range rows {
		attribute, property, value, identifier := row["attribute"].Value, row["property"].Value, row["value"], row["identifier"]
		// An owner can declare any free IRI and name it, but not for those who have that IRI as a value.
		if owner := row["owner"].Value; owner != "" && owner != t.Owner {
			identifier = vocab.Term{}
		}
		if value.Kind == vocab.IRIKind && property != vocab.Type {
			t.restsOn = append(t.restsOn, schema.TouchOf(value.Value))
		}
		into := own
		switch t.readIngestionFact(attribute, property, value.Value); {
		case property == "":
			continue
		case attribute != "":
			if metadata[attribute] == nil {
				metadata[attribute] = evaluate.Properties{}
			}
			into = metadata[attribute]
		case property == schema.Attribute:
			t.Attributes = append(t.Attributes, evaluate.Attribute{IRI: value.Value, Name: schema.Name(value.Value, identifier)})
		}
		for _, name := range schema.PropertyNames(property) {
			into[name] = append(into[name], valueOf(value, identifier))
		}
	}
	slices.SortFunc(t.Attributes, byName)
	t.Attributes = slices.Clone(slices.CompactFunc(t.Attributes, func(a, b evaluate.Attribute) bool { return a.IRI == b.IRI }))
	for i, attribute := range t.Attributes {
		if i == 0 {
			t.columns = make(map[string]bool, len(t.Attributes))
		}
		t.Attributes[i].Metadata, t.columns[attribute.Name] = arranged(metadata[attribute.IRI]), true
	}
	return own
}

func (t *Thing) readIngestionFact(attribute, property, value string) {
	isSource := attribute == "" && (property == schema.OutputOf || property == schema.VirtualOf)
	if !isSource && property != schema.Changed && (attribute != "" || !slices.Contains(schema.Amounts, property)) {
		return
	}
	if t.ingestion == nil {
		t.ingestion = &ingestionFacts{amounts: map[string][]string{}, changed: map[string]bool{}}
	}
	switch {
	case isSource:
		t.Source, t.ingestion.isVirtual = value, property == schema.VirtualOf
	case property != schema.Changed:
		t.ingestion.amounts[property] = append(t.ingestion.amounts[property], value)
	case value == "true":
		t.ingestion.changed[attribute] = true
	}
}

func byName(a, b evaluate.Attribute) int { return strings.Compare(a.Name, b.Name) }

func valueOf(t, identifier vocab.Term) policy.Value {
	switch {
	case t.Kind == vocab.LiteralKind:
		return policy.Value{Text: vocab.Canonical(t).Value}
	case strings.HasPrefix(t.Value, schema.BlankPrefix):
		return policy.Value{Unreadable: true}
	}
	return policy.Value{Text: schema.Name(t.Value, identifier), IRI: t.Value}
}

// arranged sorts each property's values, so that a filter does not depend on the store's order.
func arranged(properties evaluate.Properties) evaluate.Properties {
	for name, values := range properties {
		properties[name] = sortedValues(values)
	}
	return properties
}

func sortedValues(values []policy.Value) []policy.Value {
	slices.SortFunc(values, func(a, b policy.Value) int { return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.IRI, b.IRI)) })
	return slices.Compact(values)
}
