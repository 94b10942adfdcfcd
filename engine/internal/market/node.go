package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// node is an IRI that some document says something of, or points at.
type node struct {
	iri string
	// facts are those that have the node as their subject.
	facts []*fact
	// ties are the edges, equivalences and attribute links that it is one end of.
	up, down, same, attributeOf []*tie
	// users are the documents whose rules name it.
	users []*document
	// listedAs is its key in Market.named, if it is listed there.
	listedAs string
	derived
}

// derived is what follows for a node from all documents together.
type derived struct {
	kind  schema.Kind
	name  string
	owner string
	// live are the facts that decisions see; catalog and vocabulary those that are public.
	live, catalog, vocabulary []*fact
	// key and under are stored.
	key   string
	under []string
	// datasets are those that it is an attribute of.
	datasets []*node
}

// fact is one triple of one document.
type fact struct {
	document  *document
	subject   *node
	predicate string
	// object is shared by the facts of a document, and so cannot be compared as a pointer.
	object       *vocab.Term
	line, column int32
	shown        audience
}

// tie is a fact seen from one of its ends.
type tie struct {
	*fact
	other *node
}

func (f *fact) position() policy.Position {
	return policy.Position{Document: f.document.name, Line: int(f.line), Column: int(f.column)}
}

func (m *Market) node(iri string) *node {
	n := m.nodes[iri]
	if n == nil {
		n = &node{iri: iri}
		m.nodes[iri] = n
	}
	return n
}

// factsOf returns the live facts that have a predicate.
func (n *node) factsOf(predicate string) []*fact {
	var facts []*fact
	for _, f := range n.live {
		if f.predicate == predicate {
			facts = append(facts, f)
		}
	}
	return facts
}

// isDeclared reports whether some document says anything of the node. An owner can declare only a dataset.
func (n *node) isDeclared() bool {
	return len(n.up) > 0 || slices.ContainsFunc(n.facts, func(f *fact) bool { return f.author().Role != schema.Owner || f.givesKind() })
}

func (n *node) isBuiltIn() bool {
	return slices.ContainsFunc(n.facts, func(f *fact) bool { return f.document.builtIn })
}

func (n *node) isUnused() bool {
	return len(n.facts)+len(n.up)+len(n.down)+len(n.same)+len(n.attributeOf)+len(n.users) == 0
}

// forget drops what a document says of the node. It leaves the old slice of
// facts as it is, for the write to compare with.
func (n *node) forget(gone map[*document]bool) {
	n.facts = slices.DeleteFunc(slices.Clone(n.facts), func(f *fact) bool { return gone[f.document] })
	for _, ties := range []*[]*tie{&n.up, &n.down, &n.same, &n.attributeOf} {
		*ties = slices.DeleteFunc(*ties, func(t *tie) bool { return gone[t.document] })
	}
}

// label shows the node in a message.
func (n *node) label() string {
	if n.name == "" {
		return "<" + n.iri + ">"
	}
	return n.name + " <" + n.iri + ">"
}

func triple(subject, predicate string, object vocab.Term) vocab.Triple {
	return vocab.Triple{Subject: vocab.IRI(subject), Predicate: vocab.IRI(predicate), Object: object}
}

func (n *node) stated(facts []*fact) []vocab.Triple {
	triples := make([]vocab.Triple, len(facts))
	for i, f := range facts {
		triples[i] = triple(n.iri, f.predicate, *f.object)
	}
	return triples
}

// triples returns what the store holds of the node when it has a derivation.
func (n *node) triples(d derived) schema.Graphs[[]vocab.Triple] {
	triples := n.stated(d.live)
	for _, parent := range d.under {
		triples = append(triples, triple(n.iri, schema.Under, vocab.IRI(parent)))
	}
	if d.key != "" {
		triples = append(triples, triple(n.iri, schema.Key, vocab.Text(d.key)))
	}
	if d.owner != "" && len(d.live) > 0 {
		triples = append(triples, triple(n.iri, schema.OwnedBy, vocab.Text(d.owner)))
	}
	return schema.Graphs[[]vocab.Triple]{triples, n.catalogTriples(d), n.stated(d.vocabulary)}
}
