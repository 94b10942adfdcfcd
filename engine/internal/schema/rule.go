package schema

import (
	"cmp"
	"fmt"
	"strconv"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/odrl"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

const (
	ruleUID        = vocab.ODRL + "uid"
	ruleName       = vocab.RDFS + "label"
	ruleSubject    = vocab.ODRL + "assignee"
	ruleObject     = vocab.ODRL + "target"
	ruleOperation  = vocab.ODRL + "action"
	rulePurpose    = vocab.Tessera + "purpose"
	rulePair       = vocab.Tessera + "pair"
	ruleView       = vocab.Tessera + "view"
	ruleOnMetadata = vocab.Tessera + "onMetadata"
	ruleSource     = vocab.Tessera + "source"
	ruleCondition  = vocab.Tessera + "condition"
	ruleConstraint = vocab.ODRL + "constraint"
	rulePacked     = vocab.Tessera + "packed"
	ingestionRule  = vocab.Tessera + "IngestionRule"
)

// Rule is a rule as it is stored.
type Rule struct {
	policy.Rule
	// Node is its IRI in the store, which no document can speak of.
	Node string
	// Transformation is set in an ingestion rule. Steps and Outputs are the same as it was written, and are not read back.
	Transformation *Transformation
	Steps          []draft.Step
	Outputs        []draft.Name
}

// Order is that in which rules were written. Those that one written rule is stored as have nodes that end in a number.
func (r *Rule) Order(other *Rule) int {
	return cmp.Or(r.Compare(other.RuleRef), cmp.Compare(len(r.Node), len(other.Node)), cmp.Compare(r.Node, other.Node))
}

// Triples returns the rule as ODRL, and as a member of a policy.
func (r *Rule) Triples(policyIRI string) []vocab.Triple {
	node := vocab.IRI(r.Node)
	parts := 0
	w := odrl.NewWriter(func() vocab.Term { parts++; return vocab.IRI(r.Node + "/part" + strconv.Itoa(parts)) })
	terms := odrl.TermsOf(r.Sign)
	w.Add(vocab.IRI(policyIRI), terms.Property, node)
	w.Add(node, vocab.Type, vocab.IRI(terms.Class))
	w.Add(node, ruleSource, vocab.Text(fmt.Sprintf("%s:%d:%d", r.Source.Document, r.Source.Line, r.Source.Column)))
	w.Add(node, ruleSubject, vocab.IRI(r.Subject))
	w.Add(node, ruleObject, vocab.IRI(r.Object))
	w.Add(node, rulePurpose, vocab.IRI(r.Purpose))
	w.Add(node, rulePair, vocab.Text(PairOf(r.Object, r.Subject)))
	if r.ID != r.Node {
		w.Add(node, ruleUID, vocab.IRI(r.ID))
	}
	if r.Name != "" {
		w.Add(node, ruleName, vocab.Text(r.Name))
	}
	if r.Owner != "" {
		w.Add(node, OwnedBy, vocab.Text(r.Owner))
	}
	if r.OnMetadata {
		w.Add(node, ruleOnMetadata, vocab.Typed("true", vocab.XSD+"boolean"))
	}
	for _, attribute := range r.View {
		if r.OnMetadata {
			w.Add(node, ruleView, vocab.Text(attribute))
		} else {
			w.Add(node, ruleView, vocab.IRI(attribute))
		}
	}
	w.Action(node, draft.Action{Name: draft.Name{Text: r.Operation, IsIRI: true}, Steps: r.Steps})
	if r.Transformation != nil {
		w.Add(node, vocab.Type, vocab.IRI(ingestionRule))
		w.Names(node, vocab.ODRL+"output", r.Outputs)
	}
	if !r.Condition.IsTrue() {
		w.Add(node, ruleCondition, vocab.Text(r.Condition.String()))
		w.Constraints(node, ruleConstraint, r.Condition)
	}
	for _, duty := range r.Duties {
		w.Duty(node, terms.Duty, duty)
	}
	w.Add(node, rulePacked, vocab.Text(r.pack()))
	triples := w.Triples()
	for i := range triples {
		triples[i].Object = vocab.Canonical(triples[i].Object)
	}
	return triples
}
