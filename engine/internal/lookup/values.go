package lookup

import (
	"cmp"
	"context"
	"slices"

	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Broader gives the value one step up a hierarchy of values.
type Broader func(value string) (parent string, found bool)

// broaderFor reads the hierarchies of values if a step needs them.
func (s *Session) broaderFor(ctx context.Context, steps []protect.Step) (Broader, error) {
	if !slices.ContainsFunc(steps, func(step protect.Step) bool { return step.Method == "generalize" }) {
		return nil, nil
	}
	return ask(ctx, s, "values", "", noArgs, func(rows []store.Row) (Broader, error) {
		parents := readValues(rows)
		return func(value string) (string, bool) {
			parent, found := parents[vocab.Fold(value)]
			return parent, found
		}, nil
	})
}

// readValues maps each spelling of a value to its parent. Of several parents
// the first counts; a spelling that fits values with different parents gives "*".
func readValues(rows []store.Row) map[string]string {
	type value struct {
		identifier        vocab.Term
		parent, preferred string
		labels            []string
		isTerm            bool
	}
	values := map[string]*value{}
	for _, row := range rows {
		v := cmp.Or(values[row["node"].Value], &value{})
		values[row["node"].Value] = v
		v.identifier, v.isTerm = cmp.Or(v.identifier, row["identifier"]), v.isTerm || row["kind"].Value != ""
		v.parent, v.preferred = least(v.parent, row["parent"].Value), least(v.preferred, row["preferred"].Value)
		v.labels = append(v.labels, row["preferred"].Value, row["label"].Value)
	}
	parents := map[string]string{}
	for iri, v := range values {
		if v.isTerm || v.parent == "" {
			continue
		}
		above := cmp.Or(values[v.parent], &value{})
		parent := cmp.Or(above.preferred, schema.Name(v.parent, above.identifier))
		for _, label := range append(v.labels, schema.Name(iri, v.identifier)) {
			if other, found := parents[vocab.Fold(label)]; found && other != parent {
				parents[vocab.Fold(label)] = "*"
			} else if label != "" {
				parents[vocab.Fold(label)] = parent
			}
		}
	}
	return parents
}

// least returns the lesser of the texts that are not empty.
func least(a, b string) string { return cmp.Or(min(a, b), max(a, b)) }
