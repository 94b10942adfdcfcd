// Package market checks writes. It keeps an index of what the stored documents
// say, so that a write is checked whole at the cost of what it touches, and
// works out which triples the write adds and removes. Decisions never use it.
package market

import (
	"fmt"
	"io/fs"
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
	size  int
}

// Document is a document to put into the market.
type Document struct {
	Name  string
	Draft *draft.Document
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
	name       string
	builtIn    bool
	standalone bool
	provided   func([]policy.Duty) policy.Condition
	facts      []*fact
	policies   []*draft.Policy
	linked
}

// Change is what a write does to the store.
type Change struct {
	Delete, Insert []vocab.Triple
	// Bindings has those of the documents that were put, and any others that changed.
	Bindings map[string]Bindings
	Warnings policy.Problems
}

// Refusal is the error of a write that would leave the market invalid.
type Refusal struct {
	policy.Problems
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

// Apply puts and removes documents as one write. If that would leave the
// market invalid, it returns a *Refusal and the market is as it was.
func (m *Market) Apply(put []Document, remove []string) (*Change, error) {
	return m.write(put, remove).finish(true)
}

// Check returns the error that Apply would, and changes nothing.
func (m *Market) Check(put []Document, remove []string) error {
	_, err := m.write(put, remove).finish(false)
	return err
}

// Triples returns all that the store holds of the market, in a fixed order.
func (m *Market) Triples() []vocab.Triple {
	all := Change{Insert: make([]vocab.Triple, 0, m.size)}
	for _, iri := range sortedKeys(m.nodes) {
		n := m.nodes[iri]
		all.Insert = append(all.Insert, n.triples(n.facts, n.derived)...)
	}
	for _, name := range sortedKeys(m.documents) {
		all.addRules(name, nil, m.documents[name].rules)
	}
	return all.Insert
}

// Size returns about how many triples that is.
func (m *Market) Size() int { return m.size }

func (m *Market) write(put []Document, remove []string) *write {
	w := newWrite(m)
	for _, name := range remove {
		w.replace(name, nil)
	}
	for _, d := range put {
		w.put(d, false)
	}
	return w
}

func sortedKeys[V any](set map[string]V) []string { return slices.Sorted(maps.Keys(set)) }
