package lookup

import (
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// batch is how many things one query asks about.
const batch = 400

// Ancestor is something at or above another.
type Ancestor struct {
	Named
	Parents []string
}

// ancestors returns, for each IRI but Any, all that is at or above it but Any.
func (s *Session) ancestors(ctx context.Context, iris []string) (map[string][]Ancestor, error) {
	lines := map[string][]Ancestor{}
	var missing []string
	for _, iri := range evaluate.SetOf(slices.Clone(iris)...) {
		if line, found := recall[[]Ancestor](s, question{"ancestors", iri}); found {
			lines[iri] = line
		} else if iri != vocab.Any {
			missing = append(missing, iri)
		}
	}
	for some := range slices.Chunk(missing, batch) {
		rows, err := s.run(ctx, "ancestors", queries.Args{"terms": irisOf(some)})
		if err != nil {
			return nil, err
		}
		about := byNode(rows, "node")
		for _, iri := range some {
			restsOn := []schema.Touch{schema.TouchOf(iri)}
			for above, rows := range byNode(about[iri], "above") {
				ancestor := Ancestor{Named: Named{above, schema.Name(above, rows[0]["identifier"])}}
				for _, row := range rows {
					ancestor.Parents = append(ancestor.Parents, row["parent"].Value)
				}
				if ancestor.Parents = evaluate.SetOf(ancestor.Parents...); above != vocab.Any {
					lines[iri], restsOn = append(lines[iri], ancestor), append(restsOn, schema.TouchOf(above))
				}
			}
			s.remember(question{"ancestors", iri}, lines[iri], len(about[iri]), restsOn)
		}
	}
	return lines, nil
}

// Ancestors returns all that is at or above some IRIs, but Any.
func (s *Session) Ancestors(ctx context.Context, iris ...string) (map[string]Ancestor, error) {
	lines, err := s.ancestors(ctx, iris)
	all := map[string]Ancestor{}
	for _, line := range lines {
		for _, ancestor := range line {
			all[ancestor.IRI] = ancestor
		}
	}
	return all, err
}

// withAncestors returns a thing's properties, and among them under a name all that is above it.
func (s *Session) withAncestors(ctx context.Context, t *Thing, name schema.Kind) (evaluate.Properties, error) {
	if t == anonymousThing || t == anyThing {
		return nil, nil
	}
	ancestors, err := s.Ancestors(ctx, t.Parents...)
	properties := t.Properties.All()
	values := append([]policy.Value{{Text: "Any", IRI: vocab.Any}}, properties[string(name)]...)
	for _, ancestor := range ancestors {
		values = append(values, policy.Value{Text: ancestor.Name, IRI: ancestor.IRI})
	}
	properties[string(name)] = sortedValues(values)
	return properties, err
}
