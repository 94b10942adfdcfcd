package standalone

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// world gives each thing its kind by the place where it is named. The request
// has the one subject and the one dataset; all else is a group or a category.
type world struct {
	parents map[string][]string
	// mentioned finds the IRIs at the ends of edges by their folded names.
	mentioned map[string][]string
	kinds     map[string]schema.Kind
	order     []string
}

func newWorld(documents []market.Document) *world {
	w := &world{parents: map[string][]string{}, mentioned: map[string][]string{}, kinds: map[string]schema.Kind{}}
	for _, d := range documents {
		d.Draft.Statements = slices.DeleteFunc(d.Draft.Statements, func(s source.Statement) bool { return market.Declares(s.Triple) })
		for _, s := range d.Draft.Statements {
			if child, parent, isEdge := market.Edge(s.Triple); isEdge && child.Kind == vocab.IRIKind && parent.Kind == vocab.IRIKind {
				w.parents[child.Value] = append(w.parents[child.Value], parent.Value)
				w.mention(child.Value)
				w.mention(parent.Value)
			}
		}
	}
	return w
}

func (w *world) mention(iri string) {
	if name := vocab.Fold(vocab.LocalName(iri)); !slices.Contains(w.mentioned[name], iri) {
		w.mentioned[name] = append(w.mentioned[name], iri)
	}
}

// declare returns the IRI of a name. It gives a kind to that, and to all that it lies under, unless they have one.
func (w *world) declare(name draft.Name, kind schema.Kind) string {
	switch {
	case schema.IsAny(name.Text):
		return vocab.Any
	case schema.IsAnonymous(name.Text):
		return vocab.Anonymous
	}
	iri := name.Text
	if !name.IsIRI {
		iri = source.IRIOf(string(kind.Parent()) + "/" + strings.ReplaceAll(name.Text, "/", "∕"))
		for _, other := range w.mentioned[vocab.Fold(name.Text)] {
			if known := w.kinds[other]; kind.Key(vocab.LocalName(other)) == kind.Key(name.Text) && (known == "" || known.Parent() == kind.Parent()) {
				iri = other
			}
		}
	}
	w.give(iri, kind)
	return iri
}

func (w *world) give(iri string, kind schema.Kind) {
	if w.kinds[iri] != "" || market.IsBuiltIn(iri) {
		return
	}
	w.kinds[iri], w.order = kind, append(w.order, iri)
	w.mention(iri)
	for _, parent := range w.parents[iri] {
		w.give(parent, kind.Parent())
	}
}

// declareParts also puts each IRI in the place of its name.
func (w *world) declareParts(p draft.Parts) {
	bind := func(name *draft.Name, kind schema.Kind, condition policy.Condition) {
		name.Text, name.IsIRI = w.declare(*name, kind), true
		w.declarePurposes(condition)
	}
	for i := range p.Assignees {
		bind(&p.Assignees[i].Name, schema.Group, p.Assignees[i].Condition)
	}
	for i := range p.Targets {
		bind(&p.Targets[i].Name, schema.Category, p.Targets[i].Condition)
	}
	for i := range p.Actions {
		bind(&p.Actions[i].Name, schema.Operation, p.Actions[i].Condition)
	}
	for i := range p.Purposes {
		bind(&p.Purposes[i], schema.Purpose, policy.Condition{})
	}
	w.declarePurposes(p.Condition)
}

func (w *world) declarePurposes(c policy.Condition) {
	for leaf := range c.Leaves() {
		if strings.EqualFold(leaf.Predicate, policy.PredicatePurpose) {
			for i, name := range purposesIn(leaf) {
				leaf.Right[i] = policy.Operand{Kind: policy.KindIRI, Value: w.declare(name, schema.Purpose)}
			}
		}
	}
}

// finish returns the document of declarations, and drops the edges that a market cannot have.
func (w *world) finish(documents []market.Document) market.Document {
	declarations := &draft.Document{}
	add := func(iri, predicate string, object vocab.Term) {
		declarations.Statements = append(declarations.Statements, source.Statement{Triple: vocab.Triple{Subject: vocab.IRI(iri), Predicate: vocab.IRI(predicate), Object: object}})
	}
	for _, iri := range w.order {
		kind, name := w.kinds[iri], vocab.Fold(vocab.LocalName(iri))
		add(iri, vocab.Type, vocab.IRI(kind.Class()))
		// In a market, these names would clash or be reserved.
		if name == "any" || name == "anonymous" || name == "dataset" || (kind == schema.Category && len(w.mentioned[name]) > 1) {
			add(iri, schema.Identifier, vocab.Text(iri))
		}
	}
	for _, d := range documents {
		d.Draft.Statements = slices.DeleteFunc(d.Draft.Statements, func(s source.Statement) bool {
			_, parent, isEdge := market.Edge(s.Triple)
			kind := w.kinds[parent.Value]
			if isEdge && kind == "" && parent.Kind == vocab.IRIKind && !market.IsBuiltIn(parent.Value) {
				add(parent.Value, vocab.Type, vocab.IRI(vocab.SKOS+"Concept"))
			}
			return isEdge && kind != kind.Parent()
		})
	}
	return market.Document{Name: "declarations", Draft: declarations}
}
