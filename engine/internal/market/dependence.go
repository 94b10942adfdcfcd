package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// dependence is what the stored rules take from the vocabulary. Each map gives a rule that depends on the IRI.
type dependence struct {
	// named has the terms that rules are on, overlapped those for which overlap counts too.
	named, overlapped map[string]*schema.Rule
	// wholes and parts are on the right of PARTOF or ISA, and of HASPART.
	wholes, parts map[string]*schema.Rule
	// categoryWords are what d_metadata.category is compared with; "" stands for anything.
	categoryWords map[string]*schema.Rule
	// generalizing is a rule that takes values up their hierarchies, if there is one.
	generalizing *schema.Rule
}

func (m *Market) dependence() dependence {
	newMap := func() map[string]*schema.Rule { return map[string]*schema.Rule{} }
	d := dependence{newMap(), newMap(), newMap(), newMap(), newMap(), nil}
	for _, name := range sortedKeys(m.documents) {
		for _, rule := range m.documents[name].rules {
			d.named[rule.Object], d.named[rule.Operation], d.named[rule.Purpose] = rule, rule, rule
			if rule.Sign == policy.Prohibition || len(rule.Steps) > 0 {
				d.overlapped[rule.Operation], d.overlapped[rule.Purpose] = rule, rule
			}
			if t := rule.Transformation; t != nil && slices.ContainsFunc(t.Steps, func(step schema.Step) bool { return step.Method == "generalize" }) {
				d.generalizing = rule
			}
			for leaf := range rule.Condition.Leaves() {
				d.addLeaf(rule, leaf)
			}
		}
	}
	delete(d.named, vocab.Any)
	delete(d.overlapped, vocab.Any)
	return d
}

func (d dependence) addLeaf(rule *schema.Rule, leaf policy.Condition) {
	isCategory := func(o policy.Operand) bool { return o.Scope == policy.ScopeDatasetMetadata && o.Name == "category" }
	for _, right := range leaf.Right {
		switch {
		case leaf.Predicate == policy.PredicatePurpose:
			d.named[right.Value], d.overlapped[right.Value] = rule, rule
		case leaf.Op == policy.OpHasPart:
			d.parts[right.Value] = rule
		case leaf.Op.UsesHierarchy():
			d.wholes[right.Value] = rule
		}
		switch isPlain := !leaf.Op.IsOrdering() && (right.Kind == policy.KindText || right.Kind == policy.KindIRI); {
		case isCategory(leaf.Left) && isPlain:
			d.categoryWords[right.Value], d.categoryWords[vocab.LocalName(right.Value)] = rule, rule
		case isCategory(leaf.Left) || isCategory(right):
			d.categoryWords[""] = rule
		}
	}
}
