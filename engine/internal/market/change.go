package market

import (
	"maps"
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Change is what a write does to the store.
type Change struct {
	// IsLarge says that the graphs are to be written anew. Only Bindings and Warnings are then worked out.
	IsLarge bool
	Graphs  schema.Graphs[schema.Delta]
	// Bindings has those of the documents that were put, and any others that changed.
	Bindings map[string]Bindings
	Warnings policy.Problems
	// Removed and Added are the rules that differ, as they were and as they will be.
	Removed, Added []*schema.Rule
	// OnlyRules says that nothing else that decisions read differs.
	OnlyRules bool
	Touched   map[schema.Touch]bool
}

// Size returns how many triples the change adds and removes.
func (c *Change) Size() (size int) {
	for _, delta := range c.Graphs {
		size += len(delta.Insert) + len(delta.Delete)
	}
	return size
}

// Touches lists what is Touched.
func (c *Change) Touches() []schema.Touch { return slices.Collect(maps.Keys(c.Touched)) }

// change works out the difference. A write that is kept must be published first.
func (w *write) change(links map[*document]linked, isLarge bool) *Change {
	c := &Change{Bindings: map[string]Bindings{}, Warnings: w.warningsIn(w.incoming), IsLarge: isLarge, OnlyRules: true,
		Touched: map[schema.Touch]bool{schema.TouchOf(schema.TouchesAnything): true}}
	for d, link := range links {
		if w.incoming[d.name] != nil || !maps.Equal(d.bindings, link.bindings) {
			c.Bindings[d.name] = link.bindings
		}
	}
	if isLarge {
		return c
	}
	for _, n := range w.touched {
		c.addNode(n, w.before[n].derived)
	}
	for _, name := range sortedKeys(w.replaced) {
		if old := w.replaced[name]; old != nil && w.incoming[name] == nil {
			c.addRules(name, old.rules, nil)
		}
	}
	for d, link := range links {
		before := d.rules
		if old := w.replaced[d.name]; old != nil {
			before = old.rules
		}
		c.addRules(d.name, before, link.rules)
	}
	return c
}

func (c *Change) addNode(n *node, was derived) {
	before, after := n.triples(was), n.triples(n.derived)
	for i := range c.Graphs {
		if !addDifference(&c.Graphs[i], before[i], after[i]) || i != schema.ForDecisions {
			continue
		}
		c.OnlyRules, c.Touched[schema.TouchOf(n.iri)] = false, true
		for _, d := range []derived{was, n.derived} {
			if d.key != "" && (was.key != n.key || was.name != n.name) {
				c.Touched[schema.TouchOf(schema.TouchesKey, d.key)], c.Touched[schema.TouchOf(schema.TouchesKind, string(d.kind))] = true, true
			}
			for _, parent := range d.under {
				c.Touched[schema.TouchOf(schema.TouchesBelow, parent)] = true
			}
		}
	}
}

func policyTriples(document string, rules []*schema.Rule) []vocab.Triple {
	return []vocab.Triple{triple(schema.DocumentIRI(document), vocab.Type, vocab.IRI(vocab.ODRL+"Set"))}[:min(len(rules), 1)]
}

func (c *Change) addRules(document string, before, after []*schema.Rule) {
	delta, policyIRI := &c.Graphs[schema.ForDecisions], schema.DocumentIRI(document)
	addDifference(delta, policyTriples(document, before), policyTriples(document, after))
	note := func(into *[]*schema.Rule, rule *schema.Rule) {
		*into, c.Touched[schema.TouchOf(schema.TouchesRules, rule.Object)] = append(*into, rule), true
	}
	old := make(map[string]*schema.Rule, len(before))
	for _, rule := range before {
		old[rule.Node] = rule
	}
	for _, rule := range after {
		var was []vocab.Triple
		previous := old[rule.Node]
		if delete(old, rule.Node); previous != nil {
			was = previous.Triples(policyIRI)
		}
		if !addDifference(delta, was, rule.Triples(policyIRI)) {
			continue
		}
		if note(&c.Added, rule); previous != nil {
			note(&c.Removed, previous)
		}
	}
	for _, rule := range old {
		addDifference(delta, rule.Triples(policyIRI), nil)
		note(&c.Removed, rule)
	}
}

// addDifference adds what turns one set of triples into another, and reports whether that is anything.
func addDifference(c *schema.Delta, before, after []vocab.Triple) bool {
	if slices.Equal(before, after) {
		return false
	}
	gone, added := without(before, after), without(after, before)
	c.Delete, c.Insert = append(c.Delete, gone...), append(c.Insert, added...)
	return len(gone)+len(added) > 0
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
