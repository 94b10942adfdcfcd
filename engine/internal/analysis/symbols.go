package analysis

import (
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// census says which properties the market has. One is true if some thing has
// it in a way that a cell could not: with several values, or one that is empty or unreadable.
type census map[policy.Operand]bool

func (c census) add(scope policy.Scope, properties evaluate.Properties) {
	for name, values := range properties {
		property := policy.Operand{Scope: scope, Name: name}
		c[property] = c[property] || len(values) != 1 || values[0].Text == ""
	}
}

func takeCensus(subjects, datasets []*lookup.Thing) census {
	c := census{{Scope: policy.ScopeSubject, Name: "group"}: true, {Scope: policy.ScopeDatasetMetadata, Name: "category"}: true, {Scope: policy.ScopeSubject, Name: "id"}: false}
	for _, subject := range subjects {
		c.add(policy.ScopeSubject, subject.Properties.All())
	}
	for _, dataset := range datasets {
		c.add(policy.ScopeDatasetMetadata, dataset.Properties.All())
		for _, attribute := range dataset.Attributes {
			c.add(policy.ScopeAttributeMetadata, attribute.Metadata)
		}
	}
	return c
}

// asRow rewrites a condition as one on a row that has a column for each
// property, so that the code which settles filters can reason about it. A
// comparison that does not behave like one of a cell gets a column to itself.
func (c census) asRow(condition policy.Condition) policy.Condition {
	return draft.MapLeaves(condition, func(leaf policy.Condition) policy.Condition {
		column := func(name string) policy.Operand { return policy.Operand{Scope: policy.ScopeRow, Name: name} }
		isPlain := func(o policy.Operand) bool {
			return o.Scope == "" && o.Kind != policy.KindIRI && o.Unit == "" && o.Value != "" && (o.Kind != policy.KindText || !vocab.HasScheme(o.Value))
		}
		scope := leaf.Left.Scope
		switch {
		case leaf.IsTrue() || leaf.IsFalse():
			return leaf
		case leaf.Op == policy.OpCall || leaf.Op.UsesHierarchy() || scope == "" || c[policy.Operand{Scope: scope, Name: leaf.Left.Name}] ||
			slices.ContainsFunc(leaf.Right, func(o policy.Operand) bool { return !isPlain(o) }):
			return policy.Condition{Op: policy.OpEqual, Left: column("?" + leaf.String()), Right: []policy.Operand{{Kind: policy.KindText, Value: "true"}}}
		}
		leaf.Left = column(leaf.Left.String())
		if scope == policy.ScopeDatasetMetadata || scope == policy.ScopeAttributeMetadata {
			// A comparison with a tag that is absent is false, not unknown.
			return policy.And(policy.Condition{Op: policy.OpHas, Left: leaf.Left}, leaf)
		}
		return leaf
	})
}

func calls(condition policy.Condition, predicate string) bool {
	for leaf := range condition.Leaves() {
		if leaf.Predicate == predicate {
			return true
		}
	}
	return false
}
