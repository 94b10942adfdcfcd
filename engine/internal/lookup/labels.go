package lookup

import (
	"context"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// label is the dct:identifier of an IRI, if it has one, and then its owner.
type label struct{ identifier, owner vocab.Term }

func (s *Session) labels(ctx context.Context, iris []string) (map[string]label, error) {
	labels := map[string]label{}
	missing := slices.DeleteFunc(evaluate.SetOf(iris...), func(iri string) (found bool) {
		labels[iri], found = recall[label](s, question{"labels", iri})
		return found
	})
	for some := range slices.Chunk(missing, batch) {
		rows, err := s.run(ctx, "labels", queries.Args{"terms": irisOf(some)})
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			labels[row["node"].Value] = label{row["identifier"], row["owner"]}
		}
		for _, iri := range some {
			s.remember(question{"labels", iri}, labels[iri], 1, []schema.Touch{schema.TouchOf(iri)})
		}
	}
	return labels, nil
}

func (s *Session) nameOf(ctx context.Context, iri string) (string, error) {
	labels, err := s.labels(ctx, []string{iri})
	return schema.Name(iri, labels[iri].identifier), err
}

// addLabels gives each row of describe.rq whose value is an IRI that IRI's label. The rows have those of attributes already.
func (s *Session) addLabels(ctx context.Context, rows []store.Row) error {
	var iris []string
	ofAttributes := map[string]vocab.Term{}
	isNamed := func(row store.Row) bool {
		property := row["property"].Value
		return row["value"].Kind == vocab.IRIKind && property != vocab.Type && property != schema.Under && property != schema.Attribute
	}
	for _, row := range rows {
		if isNamed(row) {
			iris = append(iris, row["value"].Value)
		} else if row["property"].Value == schema.Identifier {
			ofAttributes[row["attribute"].Value] = row["value"]
		}
	}
	labels, err := s.labels(ctx, iris)
	for _, row := range rows {
		if value := row["value"].Value; isNamed(row) {
			row["identifier"], row["owner"] = labels[value].identifier, labels[value].owner
		} else if row["property"].Value == schema.Attribute {
			row["identifier"] = ofAttributes[value]
		}
	}
	return err
}
