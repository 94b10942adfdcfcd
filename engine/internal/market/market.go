// Package market checks writes. It keeps an index of what the stored documents
// say, so that a write is checked whole at the cost of what it touches, and
// works out which triples the write adds and removes. Decisions never use it.
package market

import (
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
	"example.com/tessera/ontologies"
	"example.com/tessera/vocab"
)

// DerivationVersion must grow with any change in which triples a document comes
// to. The market's graph of an older store is then made anew from its documents.
const DerivationVersion = 1

// Market is the index. It is for one goroutine at a time.
type Market struct {
	documents map[string]*document
	nodes     map[string]*node
	// named finds nodes by their name in any letter case.
	named map[string][]*node
	// actions has the built-in operations by their folded names.
	actions map[string]*node
	// policies has the policies that can be inherited from, by their UID.
	policies map[string][]*draft.Policy
	// heirs has, for a policy's UID, the documents that inherit from it.
	heirs map[string][]*document
	// external has the folded names of the predicates that the operator has configured.
	external []string
	size     int
}

// Document is a document to put into the market.
type Document struct {
	Name  string
	Draft *draft.Document
	// Reread, if set, gives the Draft again.
	Reread func() *draft.Document
	Author schema.Author
	// Bindings are those of an earlier Change, for a document that is already stored.
	Bindings Bindings
	// Standalone is for a policy that is evaluated without a market: there a missing action or target means Any.
	Standalone bool
	// Provided, if set, gives the condition that a permission with these duties has beside its own.
	Provided func([]policy.Duty) policy.Condition
}

// Bindings record which IRI each name in a document's rules became, so that a
// later document cannot change what a rule means.
type Bindings map[string]string

type document struct {
	author schema.Author
	// isStored says that it was checked when it was written, and is only being read again.
	isStored   bool
	envelopes  map[string]bool
	name       string
	builtIn    bool
	standalone bool
	provided   func([]policy.Duty) policy.Condition
	facts      []*fact
	policies   []*draft.Policy
	reread     func() *draft.Document
	// isResting says that its policies and rules have been freed.
	isResting bool
	linked
}

// Refusal is the error of a write that would leave the market invalid.
type Refusal struct {
	policy.Problems
	// Forbidden says that the write goes beyond a role; Problems then has only those faults.
	Forbidden bool
	// Conflict says that the write is at odds with a document that is already stored.
	Conflict bool
}

// New returns a market with only the built-in vocabulary.
func New() (*Market, error) {
	m := &Market{
		documents: map[string]*document{}, nodes: map[string]*node{}, named: map[string][]*node{}, actions: map[string]*node{},
		policies: map[string][]*draft.Policy{}, heirs: map[string][]*document{},
	}
	files, err := fs.Glob(ontologies.Files, "*.ttl")
	if err != nil {
		return nil, err
	}
	w := newWrite(m)
	for _, file := range files {
		text, err := ontologies.Files.ReadFile(file)
		if err != nil {
			return nil, err
		}
		statements, err := turtle.Parse(string(text), vocab.Tessera)
		if err != nil {
			return nil, fmt.Errorf("the built-in %s: %w", file, err)
		}
		// No user's document can have this name.
		w.put(Document{Name: "/built-in/" + file, Draft: &draft.Document{Statements: statements}}, true)
	}
	if _, err := w.finish(true); err != nil {
		return nil, err
	}
	for _, n := range m.nodes {
		if n.kind == schema.Operation {
			m.actions[vocab.Fold(n.name)] = n
		}
	}
	return m, nil
}

// Write is a change of several documents.
type Write struct {
	Put    []Document
	Remove []string
	// ByEditor holds the write to what an editor may bring about.
	ByEditor bool
}

// Apply makes a write. If that would leave the market invalid, it returns a *Refusal and the market is as it was.
func (m *Market) Apply(write Write) (*Change, error) { return m.write(write, true) }

// Preview returns what Apply would, less the changes of the catalog, and changes nothing.
func (m *Market) Preview(write Write) (*Change, error) { return m.write(write, false) }

// Triples yields all that the store holds of the market, in a fixed order and in pieces of about a size.
func (m *Market) Triples(size int) iter.Seq[schema.Graphs[[]vocab.Triple]] {
	return func(yield func(schema.Graphs[[]vocab.Triple]) bool) {
		m.wakeAll()
		var piece schema.Graphs[[]vocab.Triple]
		add := func(more schema.Graphs[[]vocab.Triple]) bool {
			for i := range piece {
				piece[i] = append(piece[i], more[i]...)
			}
			if len(piece[schema.ForDecisions]) < size {
				return true
			}
			full := piece
			piece = schema.Graphs[[]vocab.Triple]{}
			return yield(full)
		}
		for _, iri := range sortedKeys(m.nodes) {
			if n := m.nodes[iri]; !add(n.triples(n.derived)) {
				return
			}
		}
		for _, name := range sortedKeys(m.documents) {
			rules, policyIRI := m.documents[name].rules, schema.DocumentIRI(name)
			piece[schema.ForDecisions] = append(piece[schema.ForDecisions], policyTriples(name, rules)...)
			for _, rule := range rules {
				if !add(schema.Graphs[[]vocab.Triple]{rule.Triples(policyIRI)}) {
					return
				}
			}
		}
		yield(piece)
	}
}

// Size returns about how many triples the market has.
func (m *Market) Size() int { return m.size }

func (m *Market) write(given Write, keep bool) (*Change, error) {
	if given.ByEditor {
		m.wakeAll()
	}
	for _, name := range given.Remove {
		m.wake(m.documents[name])
	}
	for _, d := range given.Put {
		m.wake(m.documents[d.Name])
	}
	w := newWrite(m)
	w.byEditor = given.ByEditor
	for _, name := range given.Remove {
		w.replace(name, nil)
	}
	for _, d := range given.Put {
		w.put(d, false)
	}
	change, err := w.finish(keep)
	if len(w.resting) > 0 {
		m.wake(w.resting...)
		return m.write(given, keep)
	}
	return change, err
}

func sortedKeys[V any](set map[string]V) []string { return slices.Sorted(maps.Keys(set)) }
