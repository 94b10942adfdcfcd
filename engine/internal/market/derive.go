package market

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// derive works out the kind, the name and the stored edges of every node that
// the write may have changed. They follow from the documents alone, so
// deriving again after the old documents are back undoes the write.
func (w *write) derive() {
	w.deriveKinds()
	w.deriveOwners()
	for _, n := range w.touched {
		w.rename(n)
	}
	// The checks and edges of a node depend on its neighbours' kinds and names.
	for _, n := range slices.Clone(w.touched) {
		was := w.before[n]
		if was.kind == n.kind && was.name == n.name && (len(was.datasets) == 0) == (len(n.attributeOf) == 0) && n.isDeclared() {
			continue
		}
		for _, t := range slices.Concat(n.down, n.same, n.attributeOf, n.stating()) {
			w.touch(t.other)
		}
		for _, name := range []string{was.name, n.name} {
			if action := w.actions[vocab.Fold(name)]; action != nil {
				w.touch(action)
			}
		}
	}
	for _, n := range w.touched {
		w.deriveStored(n)
	}
}

// stating returns the edges upwards that are said of the parent, as skos:narrower is.
func (n *node) stating() []*tie {
	return slices.DeleteFunc(slices.Clone(n.up), func(t *tie) bool { return t.subject == n })
}

// deriveKinds gives an untyped node the kind of what it lies under, or is the same as.
func (w *write) deriveKinds() {
	var open []*node
	for i := 0; i < len(w.touched); i++ {
		n := w.touched[i]
		was := n.kind
		if n.kind, _ = n.declaredKind(); n.kind == "" {
			open = append(open, n)
		} else if n.kind == was {
			continue
		}
		for _, t := range slices.Concat(n.down, n.same) {
			if declared, _ := t.other.declaredKind(); declared == "" {
				w.touch(t.other)
			}
		}
	}
	for len(open) > 0 {
		n := open[len(open)-1]
		if open = open[:len(open)-1]; n.kind != "" {
			continue
		}
		if n.kind = n.inferredKind(); n.kind != "" {
			for _, t := range slices.Concat(n.down, n.same) {
				open = append(open, t.other)
			}
		}
	}
}

func (n *node) inferredKind() schema.Kind {
	if !n.isDeclared() || isRoot(n.iri) {
		return ""
	}
	for _, t := range slices.Concat(n.up, n.same) {
		if kind := t.other.kindBelow(); kind != "" {
			return kind
		}
	}
	return ""
}

func (m *Market) rename(n *node) {
	name := ""
	if n.isDeclared() || len(n.attributeOf) > 0 {
		var identifier vocab.Term
		for _, f := range n.factsOf(schema.Identifier) {
			identifier = *f.object
		}
		name = schema.Name(n.iri, identifier)
	}
	// Thousands of attributes share a name, and none is found by its name alone.
	listed := ""
	if n.kind != "" || (len(n.attributeOf) == 0 && len(n.up)+len(n.down) > 0) {
		listed = vocab.Fold(name)
	}
	if n.name = name; listed == n.listedAs {
		return
	}
	unlist(m.named, n.listedAs, n)
	if n.listedAs = listed; listed != "" {
		m.named[listed] = append(m.named[listed], n)
	}
}

func (m *Market) deriveStored(n *node) {
	n.key, n.under, n.datasets = "", nil, nil
	rooted := n.kind == "" || n.kind == schema.Predicate
	for _, t := range n.up {
		if !isRoot(t.other.iri) {
			n.under = append(n.under, t.other.iri)
			rooted = rooted || t.other.kind != ""
		}
	}
	if !rooted {
		n.under = append(n.under, vocab.Any)
	}
	for _, other := range m.equivalents(n) {
		n.under = append(n.under, other.iri)
	}
	slices.Sort(n.under)
	n.under = slices.Compact(n.under)
	for _, t := range n.attributeOf {
		if !slices.Contains(n.datasets, t.other) {
			n.datasets = append(n.datasets, t.other)
		}
	}
	switch action := m.actionLike(n); {
	case action != nil && action != n:
		// The name finds the built-in action; this one is found by its IRI.
		n.key = n.kind.Key("")
	case n.kind != "":
		n.key = n.kind.Key(n.name)
	}
}

// actionLike returns the built-in action that an operation is named like, or nil.
func (m *Market) actionLike(n *node) *node {
	if n.kind != schema.Operation {
		return nil
	}
	return m.actions[vocab.Fold(n.name)]
}

// equivalents returns the nodes that are directly one with n. In the store
// they are under each other, so that every property path takes them as one.
func (m *Market) equivalents(n *node) []*node {
	var others []*node
	for _, t := range n.same {
		if t.other.kind == n.kind && n.kind == n.kind.Parent() && t.other != n && !isRoot(t.other.iri) && !isRoot(n.iri) {
			others = append(others, t.other)
		}
	}
	switch action := m.actionLike(n); action {
	case nil:
	case n:
		for _, other := range m.named[n.listedAs] {
			if other != n && other.kind == schema.Operation {
				others = append(others, other)
			}
		}
	default:
		others = append(others, action)
	}
	return others
}

// class returns n and all that is one with it, sorted by IRI.
func (m *Market) class(n *node) []*node {
	members := []*node{n}
	for i := 0; i < len(members); i++ {
		for _, other := range m.equivalents(members[i]) {
			if !slices.Contains(members, other) {
				members = append(members, other)
			}
		}
	}
	slices.SortFunc(members, byIRI)
	return members
}

func byIRI(a, b *node) int { return strings.Compare(a.iri, b.iri) }
