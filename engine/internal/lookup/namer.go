package lookup

import (
	"cmp"
	"slices"

	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// namer implements evaluate.Names. The paths that it finds are for show: the store has already said what is above what.
type namer struct {
	terms
	ancestors map[string]Ancestor
	fetch     func(iri string) string
}

func (n *namer) Name(iri string) string {
	if n.fetch == nil {
		return vocab.LocalName(iri)
	}
	return n.fetch(iri)
}

func (t terms) byPart() map[string]*Thing {
	return map[string]*Thing{"subject": t.subject, "object": t.dataset, "operation": t.operation, "purpose": t.purpose}
}

// edges returns those from a thing upwards, its own first.
func (n *namer) edges(t *Thing) []policy.Edge {
	edges := []policy.Edge{}
	for i, iri := range slices.Concat([]string{t.IRI}, t.Above) {
		child := n.ancestors[iri]
		if iri == t.IRI {
			child = Ancestor{Named{t.IRI, t.Name}, t.Parents}
		}
		if t == anonymousThing {
			child.Parents = []string{vocab.Any}
		}
		for _, parent := range child.Parents {
			edge := policy.Edge{Child: child.Name, Parent: cmp.Or(n.ancestors[parent].Name, "Any")}
			if iri != vocab.Any && edge.Child != edge.Parent && (iri != t.IRI || i == 0) {
				edges = append(edges, edge)
			}
		}
	}
	return edges
}

func (n *namer) Path(part, iri string) []string {
	t := n.byPart()[part]
	if !t.Above.Has(iri) && part == "object" && slices.Contains(n.objects, iri) {
		return []string{t.Name, n.Name(iri)}
	}
	if !t.Above.Has(iri) {
		return []string{t.Name}
	}
	childOf := map[string]string{}
	for queue := []string{t.IRI}; len(queue) > 0; queue = queue[1:] {
		parents := n.ancestors[queue[0]].Parents
		if queue[0] == t.IRI {
			parents = t.Parents
		}
		for _, parent := range parents {
			if _, seen := childOf[parent]; !seen && parent != t.IRI {
				childOf[parent], queue = queue[0], append(queue, parent)
			}
		}
	}
	path := []string{t.Name}
	for node := iri; node != t.IRI; node = cmp.Or(childOf[node], t.IRI) {
		path = slices.Insert(path, 1, cmp.Or(n.ancestors[node].Name, "Any"))
	}
	// Equivalent terms often share a name.
	return slices.Compact(path)
}
