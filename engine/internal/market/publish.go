package market

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// audience says which of the public graphs have a fact. Profiles, memberships and rules are in neither.
type audience uint8

const (
	inCatalog audience = 1 << iota
	inVocabulary
)

// reachable returns the roots, and the mere descriptions that a document's facts lead to from them.
func (m *Market) reachable(d *document, roots []*node, follow func(*fact) bool) map[*node]bool {
	seen := make(map[*node]bool, len(roots))
	for len(roots) > 0 {
		n := roots[len(roots)-1]
		if roots = roots[:len(roots)-1]; seen[n] {
			continue
		}
		seen[n] = true
		for _, f := range n.facts {
			if f.document != d || f.object.Kind != vocab.IRIKind || !follow(f) {
				continue
			}
			if next := m.nodes[f.object.Value]; next != nil && next.kind == "" && len(next.attributeOf) == 0 {
				roots = append(roots, next)
			}
		}
	}
	return seen
}

// isRestricted reports whether a fact's property is kept out of the catalog. An owner's restriction holds for its own documents and datasets.
func (m *Market) isRestricted(f *fact) bool {
	property := m.nodes[f.predicate]
	return property != nil && slices.ContainsFunc(property.facts, func(declaration *fact) bool {
		owner := declaration.author().Owner()
		return declaration.isRestriction() && (owner == "" || owner == f.subject.owner || owner == f.author().Owner())
	})
}

var vocabularyNamespaces = []string{vocab.OWL, vocab.RDFS, vocab.SKOS}

// startsVocabulary reports whether a fact makes its subject a part of the vocabulary.
func (f *fact) startsVocabulary() bool {
	n := f.subject
	switch {
	case isIdle(f) || !n.isVocabulary():
		return false
	case n.kind != "" || f.document.builtIn || f.author().Role == schema.Editor || f.isRestriction():
		return true
	case f.predicate == vocab.Type:
		// Protégé makes every individual an owl:NamedIndividual, also one that is part of a profile.
		return f.object.Value == vocab.RDF+"Property" || (f.object.Value != vocab.OWL+"NamedIndividual" && f.object.Value != vocab.OWL+"Thing" &&
			slices.ContainsFunc(vocabularyNamespaces, func(namespace string) bool { return strings.HasPrefix(f.object.Value, namespace) }))
	}
	return f.predicate == vocab.SKOS+"broader" || f.predicate == vocab.SKOS+"narrower" || f.predicate == vocab.RDFS+"subClassOf"
}

// publish works out which facts are public, in the documents for which that may have changed.
func (w *write) publish() {
	affected := map[*document]bool{}
	for _, d := range w.incoming {
		affected[d] = true
	}
	restrictions := map[string]bool{}
	for _, n := range w.touched {
		was := w.before[n]
		if slices.ContainsFunc(was.facts, (*fact).isRestriction) || slices.ContainsFunc(n.facts, (*fact).isRestriction) {
			restrictions[n.iri] = true
		}
		if was.kind != n.kind || was.owner != n.owner || (len(was.datasets) == 0) != (len(n.datasets) == 0) {
			for _, f := range n.facts {
				affected[f.document] = true
			}
		}
	}
	for _, name := range sortedKeys(w.documents) {
		d := w.documents[name]
		if affected[d] || (len(restrictions) > 0 && slices.ContainsFunc(d.facts, func(f *fact) bool { return restrictions[f.predicate] })) {
			w.publishDocument(d)
		}
	}
	for _, n := range w.touched {
		n.catalog, n.vocabulary = n.shownIn(inCatalog), n.shownIn(inVocabulary)
	}
}

func (w *write) publishDocument(d *document) {
	var datasets, terms []*node
	for _, f := range d.facts {
		switch n := f.subject; {
		case (n.kind == schema.Dataset || (n.kind == "" && len(n.attributeOf) > 0)) && !isIdle(f):
			datasets = append(datasets, n)
		case f.startsVocabulary():
			terms = append(terms, n)
		}
	}
	open := func(f *fact) bool { return !w.isRestricted(f) }
	ofDatasets, ofTerms := w.reachable(d, datasets, open), w.reachable(d, terms, open)
	for _, f := range d.facts {
		var shown audience
		switch {
		case !open(f) || (isIdle(f) && f.subject.hasPlace()):
		case ofTerms[f.subject]:
			shown = inCatalog | inVocabulary
		case ofDatasets[f.subject]:
			shown = inCatalog
		}
		if shown != f.shown {
			w.touch(f.subject)
			f.shown = shown
		}
	}
}

func (n *node) shownIn(graph audience) (facts []*fact) {
	for _, f := range n.facts {
		if f.shown&graph != 0 {
			facts = append(facts, f)
		}
	}
	return facts
}

// catalogTriples adds to what was stated one spelling of each kind and edge, so that one query finds them all.
func (n *node) catalogTriples(d derived) []vocab.Triple {
	triples := n.stated(d.catalog)
	add := func(predicate string, object vocab.Term) { triples = append(triples, triple(n.iri, predicate, object)) }
	edge := vocab.SKOS + "broader"
	switch d.kind {
	case schema.Dataset:
		edge = vocab.DCAT + "theme"
		add(schema.Identifier, vocab.Text(d.name))
		for _, f := range d.live {
			if f.predicate == schema.OutputOf || f.predicate == schema.VirtualOf {
				add(vocab.PROV+"wasDerivedFrom", *f.object)
			}
		}
		triples = append(triples, triple(schema.Market, vocab.DCAT+"dataset", vocab.IRI(n.iri)))
	case schema.Category, schema.Operation, schema.Purpose, schema.Predicate:
	default:
		return triples
	}
	add(vocab.Type, vocab.IRI(d.kind.Class()))
	for _, parent := range d.under {
		if parent != vocab.Any {
			add(edge, vocab.IRI(parent))
		}
	}
	return triples
}
