package market

import (
	"cmp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/origin"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// MaxConditionSize is how many comparisons a rule's conditions may come to.
const MaxConditionSize = 10_000

// condition returns a copy of c with its names resolved.
func (l *linker) condition(c policy.Condition) policy.Condition { return draft.MapLeaves(c, l.leaf) }

func (l *linker) leaf(c policy.Condition) policy.Condition {
	if call, isCall := l.asCall(c); isCall {
		return call
	}
	c.Left = l.property(c.Left, c.At)
	for i, right := range c.Right {
		if c.Right[i] = l.property(right, c.At); right.Kind == policy.KindIRI {
			l.checkIRI(c.At, right.Value)
			c.Right[i].Value = vocab.Unify(right.Value)
		}
		if c.Op.UsesHierarchy() {
			c.Right[i] = l.term(c.Right[i], c.At)
		}
	}
	switch {
	case c.Op != policy.OpCall:
	case slices.Contains(predicates, strings.ToUpper(c.Predicate)):
		l.builtInCall(&c)
	default:
		return l.declaredCall(c)
	}
	return c
}

// property settles an ODRL left operand: an attribute's IRI reads the row, and any other what it read before, or else the context.
func (l *linker) property(o policy.Operand, at policy.Position) policy.Operand {
	if o.IRI == "" || o.Scope == policy.ScopeContext || o.Scope == policy.ScopeSubject {
		return o
	}
	l.checkIRI(at, o.IRI)
	key, n := "operand "+o.String(), l.find(vocab.Unify(o.IRI))
	isAttribute := n != nil && len(n.datasets) > 0
	scope, bound := l.binding(at, key)
	switch around := l.datasetAround(o.IRI); {
	case isAttribute && (!bound || scope == string(policy.ScopeRow)):
		o = policy.Operand{Scope: policy.ScopeRow, Name: l.use(n).name}
	case around != nil && !bound && o.Scope != policy.ScopeDatasetMetadata && !l.document.standalone:
		l.complain(at, codeUndeclared, "%s has no attribute <%s>%s", around.name, o.IRI, l.attributeHint(around, vocab.LocalName(o.IRI)))
	case scope == predicateRole.name:
		l.complain(at, codeUndeclared, "<%s> is not a declared predicate", o.IRI)
	case o.Scope == policy.ScopeRow || scope == string(policy.ScopeRow):
		l.complain(at, codeUndeclared, "<%s> is not a declared attribute", o.IRI)
	default:
		o.Scope, o.Name = cmp.Or(o.Scope, policy.ScopeContext), vocab.LocalName(o.IRI)
	}
	l.bind(at, key, string(o.Scope))
	return o
}

// term resolves the right side of ISA, PARTOF or HASPART. What is in no hierarchy stands for itself alone.
func (l *linker) term(o policy.Operand, at policy.Position) policy.Operand {
	if o.Kind != policy.KindText {
		return o
	}
	name := draft.Name{Text: o.Value, At: at}
	key := valueRole.name + " " + name.String()
	iri, bound := l.binding(at, key)
	switch {
	case draft.NameOf(o.Value).IsIRI && !bound && len(l.named[vocab.Fold(o.Value)]) == 0:
		return policy.Operand{Kind: policy.KindIRI, Value: vocab.Unify(o.Value)}
	case iri == "" && (bound || (len(l.candidates(name, valueRole)) == 0 && !schema.IsAny(o.Value))):
		l.bind(at, key, "")
		l.warn(at, codeUndeclared, "%s is in no hierarchy, so only that very text matches%s", name, l.hint(o.Value, false))
		return o
	}
	if n := l.resolve(name, valueRole); n != nil {
		return policy.Operand{Kind: policy.KindIRI, Value: n.iri}
	}
	return o
}

var predicates = []string{policy.PredicateOrigin, policy.PredicatePurpose, policy.PredicateWorkingHours}

func (l *linker) builtInCall(c *policy.Condition) {
	switch c.Predicate = strings.ToUpper(c.Predicate); {
	case c.Predicate == policy.PredicateWorkingHours && len(c.Right) > 0:
		l.complain(c.At, codeBadValue, "WORKINGHOURS() takes no argument; the hours are the market's t:workingHours")
	case c.Predicate != policy.PredicateWorkingHours && len(c.Right) == 0:
		l.complain(c.At, codeBadValue, "%s needs an argument", c.Predicate)
	}
	for i, argument := range c.Right {
		switch c.Predicate {
		case policy.PredicateOrigin:
			if !origin.IsPlace(argument.Value) {
				l.complain(c.At, codeBadValue, "%s is not a domain, an address or a range such as 10.0.0.0/8", argument)
			}
		case policy.PredicatePurpose:
			name := draft.Name{Text: argument.Value, IsIRI: argument.Kind == policy.KindIRI, At: c.At}
			if n := l.resolve(name, purposeRole); n != nil {
				c.Right[i] = policy.Operand{Kind: policy.KindIRI, Value: n.iri}
			}
		}
	}
}

// checkStored checks what shows only once a rule's parts are together.
func (l *linker) checkStored(rule *schema.Rule) {
	if rule.Condition.IsTrue() {
		return
	}
	if size(rule.Condition) > MaxConditionSize {
		l.refuse(rule.Source, source.CodeLimit, "the conditions of this rule come to more than %d comparisons", MaxConditionSize)
		return
	}
	// Decisions read the condition from this text, so it must be known to read.
	if _, err := notation.ParseCondition(rule.Condition.String()); err != nil && len(l.problems) == 0 {
		cause := source.In("", err)[0]
		l.refuse(rule.Source, cause.Code, "the conditions of this rule cannot be stored: %s", cause.Message)
	}
	object := l.find(rule.Object)
	for _, column := range rule.Condition.Properties(policy.ScopeRow) {
		switch {
		case len(rule.Steps) > 0:
			l.refuse(rule.Source, codeBadValue, "a transformation applies to all rows, so its rule cannot read dataset.%s", column)
		case rule.OnMetadata:
			l.warn(rule.Source, codeUndeclared, "metadata have no rows, so dataset.%s is always unknown here", column)
		case object.kind == schema.Dataset && l.attributes(object)[column] == nil:
			l.warn(rule.Source, codeUndeclared, "%s has no attribute %s, so a comparison with it is always unknown%s", object.name, column, l.attributeHint(object, column))
		}
	}
}

// size counts the comparisons of a condition as a filter may spell them out: XONE repeats each part for every part.
func size(c policy.Condition) int {
	total := max(len(c.Right), 1)
	if len(c.Parts) > 0 {
		total = 0
	}
	for _, part := range c.Parts {
		total += size(part)
	}
	if c.Op == policy.OpXone {
		total *= max(len(c.Parts), 2)
	}
	return min(total, MaxConditionSize+1)
}
