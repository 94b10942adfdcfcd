package evaluate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/policy"
)

// Names is what a trace needs in order to speak of things as people do.
type Names interface {
	// Name returns the name of the thing with an IRI.
	Name(iri string) string
	// Path returns the names from the request's subject, object, operation or
	// purpose (the part) up to an IRI, or just the first if it is not under it.
	Path(part, iri string) []string
}

// Trace holds one rule against a request, with the code that Decide uses.
func Trace(rule *policy.Rule, facts *Facts, names Names) policy.RuleTrace {
	m, seen := facts.hold(rule), facts.seenBy(rule)
	for _, source := range facts.following(rule) {
		if source.match(rule).applies() {
			seen = source
		}
	}
	facts = seen
	t := tracer{facts, names}
	trace := policy.RuleTrace{RuleRef: rule.RuleRef, Parts: []policy.PartTrace{
		t.part("subject", rule.Subject, facts.Subject, facts.Subject.Above.Has(rule.Subject)),
		t.object(rule),
		t.part("operation", rule.Operation, facts.Operation, facts.Operation.reaches(rule.Sign, rule.Operation)),
		t.part("purpose", rule.Purpose, facts.Purpose, facts.Purpose.reaches(rule.Sign, rule.Purpose)),
	}}
	if len(rule.View) > 0 && facts.coversObject(rule) {
		trace.Parts = slices.Insert(trace.Parts, 2, t.view(rule))
	}
	if !rule.Condition.IsTrue() {
		condition := t.condition(rule.Condition)
		trace.Condition = &condition
	}
	if m.applies() {
		trace.Applies = true
		switch {
		case m.rows.IsTrue() || m.rows.IsFalse():
		case rule.Sign == policy.Permission:
			trace.Rows = "rows where " + m.rows.String()
		default:
			trace.Rows = "all rows but those where " + m.rows.String()
		}
	}
	return trace
}

type tracer struct {
	facts *Facts
	names Names
}

func (t tracer) part(part, iri string, place Place, matched bool) policy.PartTrace {
	path, term := t.names.Path(part, iri), t.names.Name(iri)
	switch {
	case place.Above.Has(iri):
		return policy.PartTrace{Part: part, Term: term, Matched: matched, Path: path, Detail: strings.Join(path, " → ")}
	case matched:
		return policy.PartTrace{Part: part, Term: term, Matched: true, Detail: path[0] + " overlaps " + term}
	}
	return policy.PartTrace{Part: part, Term: term, Detail: path[0] + " is not under " + term}
}

func (t tracer) object(rule *policy.Rule) policy.PartTrace {
	trace := t.part("object", rule.Object, t.facts.Object, t.facts.coversObject(rule))
	switch {
	case rule.Owner != "" && rule.Owner != t.facts.Owner:
		trace.Detail = "the rule reaches only the datasets of " + rule.Owner
	case rule.OnMetadata && !t.facts.OnMetadata:
		trace.Detail = "the rule is on metadata, the request on data"
	case !rule.OnMetadata && t.facts.OnMetadata:
		trace.Detail = "the rule is on data, the request on metadata"
	}
	return trace
}

func (t tracer) view(rule *policy.Rule) policy.PartTrace {
	var listed, unlisted []string
	for _, attribute := range t.facts.Attributes {
		if lists(rule, attribute) {
			listed = append(listed, attribute.Name)
		} else {
			unlisted = append(unlisted, attribute.Name)
		}
	}
	if len(listed) == 0 || (rule.Sign == policy.Permission && len(unlisted) > 0) {
		return policy.PartTrace{Part: "attributes", Detail: "the rule does not list " + strings.Join(unlisted, ", ")}
	}
	return policy.PartTrace{Part: "attributes", Matched: true, Detail: "the rule lists " + strings.Join(listed, ", ")}
}

func (t tracer) condition(c policy.Condition) policy.ConditionTrace {
	trace := policy.ConditionTrace{Text: c.String()}
	var values []string
	attributesBy := map[string][]string{}
	for _, attribute := range t.facts.requested() {
		value := evaluation{t.facts, attribute}.describe(c)
		values = append(values, value)
		attributesBy[value] = append(attributesBy[value], attribute.Name)
	}
	if values = distinct(values); len(values) == 1 {
		trace.Value = values[0]
	} else {
		trace.Value = "per-attribute"
		trace.Detail = list(values, "; ", func(v string) string { return v + " for " + strings.Join(attributesBy[v], ", ") })
	}
	leaf := c
	if c.Op == policy.OpNot && len(c.Parts[0].Parts) == 0 {
		leaf = c.Parts[0]
	}
	for _, part := range leaf.Parts {
		trace.Parts = append(trace.Parts, t.condition(part))
	}
	if len(leaf.Parts) == 0 && trace.Detail == "" {
		trace.Detail = t.valuesRead(leaf)
	}
	return trace
}

func (e evaluation) describe(c policy.Condition) string {
	whereTrue, whereFalse := e.rowsWhere(c, true), e.rowsWhere(c, false)
	switch {
	case whereTrue.IsTrue():
		return "true"
	case whereFalse.IsTrue():
		return "false"
	case whereTrue.IsFalse() && whereFalse.IsFalse():
		return "unknown"
	}
	return "per-row"
}

var contextRead = map[string]string{policy.PredicateOrigin: "origin", policy.PredicateWorkingHours: "time"}

func (t tracer) valuesRead(leaf policy.Condition) string {
	operands := append([]policy.Operand{leaf.Left}, leaf.Right...)
	if name, reads := contextRead[leaf.Predicate]; reads {
		operands = []policy.Operand{{Scope: policy.ScopeContext, Name: name}}
	}
	var notes []string
	for _, o := range operands {
		if o.Scope == "" || o.Scope == policy.ScopeAttributeMetadata || (o.Scope == policy.ScopeRow && t.facts.Columns[o.Name]) {
			continue
		}
		values := list(t.facts.values(o, Attribute{}), ", ", func(v policy.Value) string { return strconv.Quote(v.Text) })
		if values == "" {
			values = "absent"
		}
		notes = append(notes, fmt.Sprintf("%s.%s is %s", o.Scope, o.Name, values))
	}
	return strings.Join(notes, "; ")
}

func list[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}
