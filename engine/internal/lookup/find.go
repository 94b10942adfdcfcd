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

// Find returns the subject, dataset, operation or purpose that has a name or an IRI, or nil. It is shared, and must not be changed.
func (s *Session) Find(ctx context.Context, kind schema.Kind, text string) (*Thing, error) {
	switch {
	case kind == kind.Parent() && schema.IsAny(text):
		return anyThing, nil
	case kind == schema.Subject && schema.IsAnonymous(text):
		return anonymousThing, nil
	}
	q := question{string(kind), text}
	if found, known := recall[*Thing](s, q); known {
		return found, nil
	}
	iris, err := s.FindIRIs(ctx, kind, text)
	restsOn := touches(keysOf(kind, text))
	if kind == schema.Operation && len(iris) == 0 && err == nil && vocab.CheckIRI(text) == nil {
		iris, err = s.findAction(ctx, vocab.LocalName(text))
		restsOn = append(restsOn, touches(keysOf(kind, vocab.LocalName(text)))...)
	}
	if err != nil {
		return nil, err
	}
	things, err := s.describe(ctx, kind, iris)
	if err != nil {
		return nil, err
	}
	var found *Thing
	rows := 0
	for _, t := range things {
		if found == nil {
			found = t
		} else if !found.Above.Has(t.IRI) || !t.Above.Has(found.IRI) {
			return nil, ambiguous(kind, text, iris)
		}
		restsOn, rows = append(restsOn, t.restsOn...), rows+t.rows
	}
	s.remember(q, found, rows, restsOn)
	return found, nil
}

func ambiguous(kind schema.Kind, text string, iris []string) error {
	field := string(kind)
	if kind == schema.Dataset {
		field = "object"
	}
	return policy.Problems{{Position: policy.Position{Path: "$." + field}, Code: "ambiguous",
		Message: fmt.Sprintf("the %s %q fits <%s>; give the IRI", kind, text, strings.Join(iris, "> and <"))}}
}

// keysOf returns what it takes to change which thing a text means.
func keysOf(kind schema.Kind, text string) []string {
	return []string{schema.TouchesKey + kind.Key(text), vocab.Unify(text)}
}

// FindIRIs returns the things of a kind that a name or an IRI fits.
func (s *Session) FindIRIs(ctx context.Context, kind schema.Kind, text string) ([]string, error) {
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
	}, keysOf(kind, text)...)
}

// findAction finds a built-in action by its name: any IRI that is named like one is that action.
func (s *Session) findAction(ctx context.Context, name string) ([]string, error) {
	iris, err := s.FindIRIs(ctx, schema.Operation, name)
	return slices.DeleteFunc(slices.Clone(iris), func(iri string) bool {
		return name == "" || (!strings.HasPrefix(iri, vocab.ODRL) && iri != schema.Ingest)
	}), err
}

// Named is a thing's IRI and its name.
type Named struct{ IRI, Name string }

// Names returns all things of a kind, by name. Of operations that are one with a built-in action, it has only the latter.
func (s *Session) Names(ctx context.Context, kind schema.Kind) ([]Named, error) {
	if all, found := recall[[]Named](s, question{"names", string(kind)}); found {
		return all, nil
	}
	// This reads every name of the market, which can take longer than a decision may.
	patient, cancel := context.WithTimeout(ctx, 3*s.Timeout)
	defer cancel()
	rows, err := s.run(patient, "names", queries.Args{})
	if err != nil {
		return nil, err
	}
	byKind := map[schema.Kind][]Named{kind: nil}
	var folded []string
	for _, row := range rows {
		of := schema.KindOf(row["key"].Value)
		if name := row["key"].Value[min(len(of)+1, len(row["key"].Value)):]; name != "" {
			if byKind[of] = append(byKind[of], Named{row["node"].Value, name}); of.IsFolded() {
				folded = append(folded, row["node"].Value)
			}
		}
	}
	labels, err := s.labels(ctx, folded)
	if err != nil {
		return nil, err
	}
	for of, all := range byKind {
		for i := 0; i < len(all) && of.IsFolded(); i++ {
			all[i].Name = schema.Name(all[i].IRI, labels[all[i].IRI].identifier)
		}
		slices.SortFunc(all, func(a, b Named) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.IRI, b.IRI)) })
		s.remember(question{"names", string(of)}, all, len(all), []schema.Touch{schema.TouchOf(schema.TouchesKind, string(of))})
	}
	return byKind[kind], nil
}

// Spellings returns the names of the things of a kind by their folded form.
func (s *Session) Spellings(ctx context.Context, kind schema.Kind) (map[string]string, error) {
	q := question{"spellings", string(kind)}
	if spellings, found := recall[map[string]string](s, q); found {
		return spellings, nil
	}
	all, err := s.Names(ctx, kind)
	if err != nil {
		return nil, err
	}
	spellings := make(map[string]string, len(all))
	for _, named := range all {
		spellings[vocab.Fold(named.Name)] = named.Name
	}
	s.remember(q, spellings, len(all), touches([]string{schema.TouchesKind + string(kind)}))
	return spellings, nil
}
