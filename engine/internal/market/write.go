package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// write is one change of the market, from its start until it is kept or undone.
type write struct {
	*Market
	report
	byEditor bool
	// replaced has the documents as they were; nil for one that is new.
	replaced map[string]*document
	// incoming has the documents as they will be; nil for one that is removed.
	incoming map[string]*document
	// touched has, in order, the nodes that the write may change, and before what they were.
	touched []*node
	before  map[*node]snapshot
	// outputs is nil until it is needed.
	outputs *announced
	// inherited has the UIDs that the incoming documents inherit from; nil until it is needed.
	inherited map[string]bool
}

type snapshot struct {
	facts []*fact
	derived
}

func newWrite(m *Market) *write {
	return &write{Market: m, replaced: map[string]*document{}, incoming: map[string]*document{}, before: map[*node]snapshot{}}
}

func (w *write) touch(n *node) *node {
	if _, seen := w.before[n]; !seen {
		w.before[n], w.touched = snapshot{n.facts, n.derived}, append(w.touched, n)
	}
	return n
}

func (w *write) put(d Document, builtIn bool) {
	incoming := &document{name: d.Name, builtIn: builtIn, author: d.Author, isStored: d.Bindings != nil, standalone: d.Standalone, provided: d.Provided, policies: d.Draft.Policies, linked: linked{bindings: d.Bindings}}
	w.readFacts(incoming, d.Draft)
	w.warnings = append(w.warnings, d.Draft.Warnings...)
	w.replace(d.Name, incoming)
}

func (w *write) replace(name string, incoming *document) {
	w.replaced[name], w.incoming[name] = w.documents[name], incoming
}

// finish checks the write, and keeps it if it is valid and keep is set.
func (w *write) finish(keep bool) (*Change, error) {
	w.swap(w.replaced, w.incoming)
	w.derive()
	w.checkNodes()
	for _, d := range w.incoming {
		if d != nil && d.author != (schema.Author{}) && !d.isStored {
			w.checkAuthorship(d)
		}
	}
	links := w.linkAffected()
	if w.byEditor && len(w.problems) == 0 {
		w.checkEditorsEffect(links)
	}
	err := w.refusal(w.incoming)
	if err != nil || !keep {
		w.swap(w.incoming, w.replaced)
		w.derive()
		w.dropUnused()
		return nil, err
	}
	change := &Change{Bindings: map[string]Bindings{}, Warnings: w.warningsIn(w.incoming)}
	w.publish()
	for _, n := range w.touched {
		before, after := n.triples(w.before[n].derived), n.triples(n.derived)
		for i := range change.Graphs {
			addDifference(&change.Graphs[i], before[i], after[i])
		}
	}
	w.keepLinks(links, change)
	for _, delta := range change.Graphs {
		w.size = max(0, w.size+len(delta.Insert)-len(delta.Delete))
	}
	w.dropUnused()
	return change, nil
}

// swap takes one set of documents out of the index and puts another in.
func (w *write) swap(out, in map[string]*document) {
	gone := map[*document]bool{}
	ends := map[*node]bool{}
	for _, name := range sortedKeys(out) {
		if d := out[name]; d != nil {
			gone[d] = true
			delete(w.documents, name)
			w.unlistPolicies(d)
			for _, f := range d.facts {
				ends[w.touch(f.subject)] = true
				if relations[f.predicate] != unrelated {
					ends[w.touch(w.node(f.object.Value))] = true
				}
			}
		}
	}
	for n := range ends {
		n.forget(gone)
	}
	for _, name := range sortedKeys(in) {
		if d := in[name]; d != nil {
			w.documents[name] = d
			w.listPolicies(d)
			for _, f := range d.facts {
				f.subject.facts = append(f.subject.facts, f)
				w.tie(f)
			}
		}
	}
}

func (w *write) dropUnused() {
	for _, n := range w.touched {
		if n.isUnused() {
			delete(w.nodes, n.iri)
		}
	}
}

// addDifference adds what turns one set of triples into another.
func addDifference(c *schema.Delta, before, after []vocab.Triple) {
	if slices.Equal(before, after) {
		return
	}
	c.Delete = append(c.Delete, without(before, after)...)
	c.Insert = append(c.Insert, without(after, before)...)
}

func without(triples, others []vocab.Triple) []vocab.Triple {
	if len(triples) == 0 || len(others) == 0 {
		return triples
	}
	excluded := make(map[vocab.Triple]bool, len(others))
	for _, t := range others {
		excluded[t] = true
	}
	return slices.DeleteFunc(slices.Clone(triples), func(t vocab.Triple) bool { return excluded[t] })
}
