package lookup

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// term is what the store says of a request's subject, dataset, operation or purpose.
type term struct {
	iri   string
	place policy.Place
	// chain is place.Above as a list; names and parents are those of its members.
	chain      []string
	names      map[string]string
	parents    map[string][]string
	properties policy.Properties
	owner      string
	// attributes are sorted by name.
	attributes []policy.Attribute
	columns    map[string]bool
	// own has the values of Tessera's own properties, and changed the IRIs of the attributes that are t:changed.
	own     map[string][]string
	changed map[string]bool
}

func newTerm(iri string) *term {
	return &term{
		iri: iri, place: policy.Place{Above: map[string]bool{iri: true, vocab.Any: true}},
		names: map[string]string{iri: vocab.LocalName(iri), vocab.Any: "Any"}, parents: map[string][]string{},
		chain: []string{iri, vocab.Any},
	}
}

// Any overlaps everything, and anonymous has no properties, so neither needs a query.
var anyTerm, anonymousTerm = newTerm(vocab.Any), newTerm(vocab.Anonymous)

func (t *term) name() string { return t.names[t.iri] }

func about(iri string) func() queries.Args {
	return func() queries.Args { return queries.Args{"term": vocab.IRI(iri)} }
}

// find returns the thing of a kind that has a name or an IRI, or nil.
func (s *Session) find(ctx context.Context, kind schema.Kind, text string) (*term, error) {
	isPlace := kind == kind.Parent()
	switch {
	case isPlace && schema.IsAny(text):
		return anyTerm, nil
	case kind == schema.Subject && schema.IsAnonymous(text):
		return anonymousTerm, nil
	}
	iris, err := s.findIRIs(ctx, kind, text)
	if kind == schema.Operation && len(iris) == 0 && err == nil && vocab.CheckIRI(text) == nil {
		iris, err = s.findAction(ctx, vocab.LocalName(text))
	}
	if err != nil {
		return nil, err
	}
	var found *term
	for _, iri := range iris {
		t, err := s.describe(ctx, kind, iri)
		switch {
		case err != nil:
			return nil, err
		case found == nil:
			found = t
		case !found.place.Above[t.iri] || !t.place.Above[found.iri]:
			return nil, policy.Problems{{Position: policy.Position{Path: "$." + fieldOf[kind]}, Code: "ambiguous",
				Message: fmt.Sprintf("the %s %q fits <%s>; give the IRI", kind, text, strings.Join(iris, "> and <"))}}
		}
	}
	return found, nil
}

var fieldOf = map[schema.Kind]string{schema.Subject: "subject", schema.Dataset: "object", schema.Category: "category", schema.Operation: "operation", schema.Purpose: "purpose"}

func (s *Session) findIRIs(ctx context.Context, kind schema.Kind, text string) ([]string, error) {
	iri := vocab.Any // which has no key
	args := func() queries.Args {
		if schema.CheckIRI(text) == nil {
			iri = vocab.Unify(text)
		}
		return queries.Args{"key": vocab.Text(kind.Key(text)), "iri": vocab.IRI(iri)}
	}
	return ask(ctx, s, "find", string(kind)+" "+text, args, func(rows []store.Row) (iris []string, _ error) {
		for _, row := range rows {
			if named, found := row["term"]; found {
				iris = append(iris, named.Value)
			} else if schema.KindOf(row["key"].Value) == kind {
				iris = append(iris, iri)
			}
		}
		slices.Sort(iris)
		return slices.Compact(iris), nil
	})
}

// findAction finds an ODRL action by its name: any IRI that is named like one is that action.
func (s *Session) findAction(ctx context.Context, name string) ([]string, error) {
	iris, err := s.findIRIs(ctx, schema.Operation, name)
	return slices.DeleteFunc(slices.Clone(iris), func(iri string) bool {
		return name == "" || (!strings.HasPrefix(iri, vocab.ODRL) && iri != schema.Ingest)
	}), err
}

func (s *Session) describe(ctx context.Context, kind schema.Kind, iri string) (*term, error) {
	if kind == kind.Parent() {
		return ask(ctx, s, "place", iri, about(iri), func(rows []store.Row) (*term, error) { return readPlace(iri, rows), nil })
	}
	return ask(ctx, s, "describe", iri, about(iri), func(rows []store.Row) (*term, error) { return readDescription(kind, iri, rows), nil })
}

func (t *term) readAbove(row store.Row) {
	above := row["above"].Value
	if above == vocab.Any {
		return
	}
	if !t.place.Above[above] {
		t.chain = append(t.chain, above)
	}
	t.place.Above[above], t.names[above] = true, schema.Name(above, row["identifier"])
	if parent, found := row["parent"]; found {
		t.parents[above] = append(t.parents[above], parent.Value)
	}
}

func readPlace(iri string, rows []store.Row) *term {
	t, overlaps := newTerm(iri), map[string]bool{}
	t.place.Overlaps = func(other string) bool { return overlaps[other] }
	for _, row := range rows {
		if other, found := row["overlaps"]; found {
			overlaps[other.Value] = true
		} else {
			t.readAbove(row)
		}
	}
	return t
}

func readDescription(kind schema.Kind, iri string, rows []store.Row) *term {
	t := newTerm(iri)
	t.properties, t.columns = policy.Properties{}, map[string]bool{}
	metadata := map[string]policy.Properties{}
	names := map[string]string{}
	for _, row := range rows {
		if row["property"].Value == schema.OwnedBy && row["attribute"].Value == "" {
			t.owner = row["value"].Value
		}
	}
	for _, row := range rows {
		// An owner can declare any free IRI and name it, but not for those who have that IRI as a value.
		if owner := row["owner"].Value; owner != "" && owner != t.owner {
			delete(row, "identifier")
		}
		attribute, property := row["attribute"].Value, row["property"].Value
		t.noteOwn(attribute, property, row["value"])
		switch {
		case property == "":
			t.readAbove(row)
		case attribute != "":
			if metadata[attribute] == nil {
				metadata[attribute] = policy.Properties{}
			}
			addValue(metadata[attribute], row)
		case property == schema.Attribute:
			names[row["value"].Value] = schema.Name(row["value"].Value, row["identifier"])
		default:
			addValue(t.properties, row)
		}
	}
	for attribute, name := range names {
		t.attributes, t.columns[name] = append(t.attributes, policy.Attribute{IRI: attribute, Name: name, Metadata: arranged(metadata[attribute])}), true
	}
	slices.SortFunc(t.attributes, byName)

	for above, name := range t.names {
		if above != iri {
			t.properties[string(kind.Parent())] = append(t.properties[string(kind.Parent())], policy.Value{Text: name, IRI: above})
		}
	}
	if kind == schema.Subject {
		t.properties["id"] = []policy.Value{{Text: t.name(), IRI: iri}}
	}
	arranged(t.properties)
	return t
}

func (t *term) noteOwn(attribute, property string, value vocab.Term) {
	isOwn := attribute == "" && (property == schema.OutputOf || property == schema.VirtualOf || slices.Contains(schema.Amounts, property))
	if !isOwn && property != schema.Changed {
		return
	}
	if t.own == nil {
		t.own, t.changed = map[string][]string{}, map[string]bool{}
	}
	if isOwn {
		t.own[property] = append(t.own[property], value.Value)
	} else if value.Value == "true" {
		t.changed[attribute] = true
	}
}

func byName(a, b policy.Attribute) int { return strings.Compare(a.Name, b.Name) }

func addValue(properties policy.Properties, row store.Row) {
	for _, name := range schema.PropertyNames(row["property"].Value) {
		properties[name] = append(properties[name], valueOf(row["value"], row["identifier"]))
	}
}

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
func arranged(properties policy.Properties) policy.Properties {
	for name, values := range properties {
		properties[name] = sortedValues(values)
	}
	return properties
}

func sortedValues(values []policy.Value) []policy.Value {
	slices.SortFunc(values, func(a, b policy.Value) int { return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.IRI, b.IRI)) })
	return slices.Compact(values)
}
