package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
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
	// resting are documents that must be linked again, and so the write be undone and made anew when they are awake.
	resting []*document
	// outputs is nil until it is needed.
	outputs *announced
	// inherited has the UIDs that the incoming documents inherit from; nil until it is needed.
	inherited map[string]bool
	// foldedIRIs has the terms whose names match in any letter case, by their folded IRIs; nil until it is needed.
	foldedIRIs map[string][]*node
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
	incoming := &document{name: d.Name, builtIn: builtIn, author: d.Author, isStored: d.Bindings != nil, standalone: d.Standalone, provided: d.Provided, policies: d.Draft.Policies, reread: d.Reread, linked: linked{bindings: d.Bindings}}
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
	if err != nil || !keep || len(w.resting) > 0 {
		var change *Change
		if err == nil && len(w.resting) == 0 {
			change = w.change(links, false)
		}
		w.swap(w.incoming, w.replaced)
		w.derive()
		w.dropUnused()
		return change, err
	}
	w.publish()
	in, out := w.volume(links)
	change := w.change(links, w.differsWidely(links))
	w.size += in - out
	w.keepLinks(links)
	w.dropUnused()
	return change, nil
}

const (
	largeWrite = 10_000
	// triplesPerRule is about what a rule comes to.
	triplesPerRule = 10
)

// volume returns about how many triples the write's documents have, and those that they replace.
func (w *write) volume(links map[*document]linked) (in, out int) {
	for name, d := range w.incoming {
		if old := w.replaced[name]; old != nil {
			out += len(old.facts) + triplesPerRule*len(old.rules)
		}
		if d != nil {
			in += len(d.facts) + triplesPerRule*len(links[d].rules)
		}
	}
	return in, out
}

// differsWidely reports whether it is quicker to write the market's graph anew than to work out the difference and apply it.
func (w *write) differsWidely(links map[*document]linked) bool {
	differing := 0
	for _, n := range w.touched {
		if was := w.before[n].live; !slices.EqualFunc(was, n.live, func(a, b *fact) bool { return a.predicate == b.predicate && *a.object == *b.object }) {
			differing += max(len(was), len(n.live))
		}
	}
	for name, d := range w.incoming {
		var before []*schema.Rule
		if old := w.replaced[name]; old != nil {
			before = old.rules
		}
		after := links[d].rules
		for i := range max(len(before), len(after)) {
			if i >= min(len(before), len(after)) || before[i].RuleRef != after[i].RuleRef {
				differing += triplesPerRule
			}
		}
	}
	return differing > max(largeWrite, w.size/2)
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
