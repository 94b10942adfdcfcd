package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/odrl"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

const (
	ruleUID            = vocab.ODRL + "uid"
	ruleName           = vocab.RDFS + "label"
	ruleSubject        = vocab.ODRL + "assignee"
	ruleObject         = vocab.ODRL + "target"
	ruleOperation      = vocab.ODRL + "action"
	rulePurpose        = vocab.Tessera + "purpose"
	ruleView           = vocab.Tessera + "view"
	ruleOnMetadata     = vocab.Tessera + "onMetadata"
	ruleSource         = vocab.Tessera + "source"
	ruleCondition      = vocab.Tessera + "condition"
	ruleDuties         = vocab.Tessera + "duties"
	ruleConstraint     = vocab.ODRL + "constraint"
	ruleTransformation = vocab.Tessera + "transformation"
	ingestionRule      = vocab.Tessera + "IngestionRule"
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

// CompareCopies orders the rules that one written rule is stored as. Their nodes end in a number.
func (r *Rule) CompareCopies(other *Rule) int {
	return cmp.Or(cmp.Compare(len(r.Node), len(other.Node)), cmp.Compare(r.Node, other.Node))
}

// Triples returns the rule as ODRL, and as a member of a policy. Its condition,
// duties and steps stand twice: as ODRL for people's queries, and each as one
// literal, so that a decision reads a rule without walking a tree.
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
		transformation, _ := json.Marshal(r.Transformation) // plain data, which always marshal
		w.Add(node, ruleTransformation, vocab.Text(string(transformation)))
		w.Add(node, vocab.Type, vocab.IRI(ingestionRule))
		w.Names(node, vocab.ODRL+"output", r.Outputs)
	}
	if !r.Condition.IsTrue() {
		w.Add(node, ruleCondition, vocab.Text(r.Condition.String()))
		w.Constraints(node, ruleConstraint, r.Condition)
	}
	if len(r.Duties) > 0 {
		duties, _ := json.Marshal(r.Duties) // plain data, which always marshal
		w.Add(node, ruleDuties, vocab.Text(string(duties)))
		for _, duty := range r.Duties {
			w.Duty(node, terms.Duty, duty)
		}
	}
	triples := w.Triples()
	for i := range triples {
		triples[i].Object = vocab.Canonical(triples[i].Object)
	}
	return triples
}

// ReadRule turns the properties of a stored node back into a rule, or
// nil if the node is something else. A rule that is not whole is an error,
// since what it lacks may be what forbids.
func ReadRule(node string, properties map[string][]vocab.Term) (*Rule, error) {
	is := func(class string) bool { return slices.Contains(properties[vocab.Type], vocab.IRI(class)) }
	permits, forbids := is(vocab.ODRL+"Permission"), is(vocab.ODRL+"Prohibition")
	if !permits && !forbids && properties[ruleSource] == nil {
		return nil, nil
	}
	var damaged []string
	value := func(predicate string, required bool) string {
		values := properties[predicate]
		if len(values) > 1 || (required && len(values) == 0) {
			damaged = append(damaged, predicate)
		}
		if len(values) == 0 {
			return ""
		}
		return values[0].Value
	}
	rule := &Rule{Node: node, Rule: policy.Rule{
		RuleRef: policy.RuleRef{ID: node, Name: value(ruleName, false), Sign: policy.Prohibition, Source: readSource(value(ruleSource, true))},
		Subject: value(ruleSubject, true), Object: value(ruleObject, true),
		Operation: value(ruleOperation, true), Purpose: value(rulePurpose, true),
		OnMetadata: value(ruleOnMetadata, false) != "", Owner: value(OwnedBy, false),
	}}
	if permits && !forbids {
		rule.Sign = policy.Permission
	}
	if uid := value(ruleUID, false); uid != "" {
		rule.ID = uid
	}
	for _, attribute := range properties[ruleView] {
		rule.View = append(rule.View, attribute.Value)
	}
	var err error
	if condition := value(ruleCondition, properties[ruleConstraint] != nil); condition != "" {
		rule.Condition, err = notation.ParseCondition(condition)
	}
	if duties := value(ruleDuties, false); duties != "" && err == nil {
		err = json.Unmarshal([]byte(duties), &rule.Duties)
	}
	if transformation := value(ruleTransformation, is(ingestionRule)); transformation != "" && err == nil {
		err = json.Unmarshal([]byte(transformation), &rule.Transformation)
	}
	if err == nil && len(damaged) > 0 {
		err = fmt.Errorf("it has none or several of %s", strings.Join(damaged, ", "))
	}
	if err != nil {
		return nil, fmt.Errorf("the stored rule %s is damaged: %s", node, err.Error())
	}
	return rule, nil
}

func readSource(text string) policy.Position {
	var numbers [2]int
	for i := range numbers {
		cut := strings.LastIndexByte(text, ':')
		numbers[i], _ = strconv.Atoi(text[cut+1:])
		text = text[:max(cut, 0)]
	}
	return policy.Position{Document: text, Line: numbers[1], Column: numbers[0]}
}
