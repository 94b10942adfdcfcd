package odrl

import (
	"cmp"
	"net/url"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Constraints writes a condition as the constraints or the refinements of a node.
func (w *Writer) Constraints(subject vocab.Term, predicate string, c policy.Condition) {
	switch {
	case c.Op == policy.OpAnd:
		for _, part := range c.Parts {
			w.constraint(w.child(subject, predicate), part)
		}
	case !c.IsTrue():
		w.constraint(w.child(subject, predicate), c)
	}
}

func (w *Writer) constraint(node vocab.Term, c policy.Condition) {
	switch {
	case c.IsTrue() || c.IsFalse():
		w.call(node, policy.Condition{Predicate: c.String()})
	case c.Op == policy.OpNot && negatedOperatorNames[c.Parts[0].Op] != "" && isOneConstraint(c.Parts[0]):
		w.comparison(node, c.Parts[0], vocab.ODRL+negatedOperatorNames[c.Parts[0].Op])
	case c.Op == policy.OpSequence:
		w.list(node, logicalProperties[c.Op], len(c.Parts), func(i int, cell vocab.Term, first string) {
			w.constraint(w.child(cell, first), c.Parts[i])
		})
	case len(c.Parts) > 0:
		for _, part := range c.Parts {
			w.constraint(w.child(node, logicalProperties[c.Op]), part)
		}
	case c.Op == policy.OpCall && c.Predicate == policy.PredicatePurpose && len(c.Right) > 0 && w.scope == policy.ScopeContext:
		c.Op = policy.OpEqual
		if len(c.Right) > 1 {
			c.Op = policy.OpIn
		}
		w.comparisonOf(node, vocab.IRI(vocab.ODRL+"purpose"), c, vocab.ODRL+operatorNames[c.Op])
	case c.Op == policy.OpCall:
		w.call(node, c)
	case c.Op == policy.OpHas:
		w.Add(node, leftOperand, profileTerm(c.Left))
		w.Add(node, operator, vocab.IRI(operatorHas))
		w.Add(node, rightOperand, vocab.Typed("true", vocab.XSD+"boolean"))
	case isOneConstraint(c):
		w.comparison(node, c, vocab.ODRL+operatorNames[c.Op])
	default:
		either := policy.Condition{Op: policy.OpOr}
		for i := range c.Right {
			either.Parts = append(either.Parts, policy.Condition{Op: c.Op, Left: c.Left, Right: c.Right[i : i+1]})
		}
		w.constraint(node, either)
	}
}

// isOneConstraint is false of a list that one ODRL constraint cannot hold: one
// with properties or with several units. And ODRL's hasPart wants all of a list.
func isOneConstraint(c policy.Condition) bool {
	for _, right := range c.Right {
		if len(c.Right) > 1 && (right.Scope != "" || right.Unit != c.Right[0].Unit || c.Op == policy.OpHasPart) {
			return false
		}
	}
	return true
}

func (w *Writer) call(node vocab.Term, c policy.Condition) {
	w.Add(node, leftOperand, vocab.IRI(predicatePrefix+url.PathEscape(c.Predicate)))
	w.Add(node, operator, vocab.IRI(operatorHolds))
	w.list(node, rightOperand, len(c.Right), func(i int, cell vocab.Term, first string) {
		w.Add(cell, first, literalTerm(c.Right[i], false))
	})
}

func (w *Writer) comparison(node vocab.Term, c policy.Condition, operatorIRI string) {
	w.comparisonOf(node, w.propertyTerm(c.Left), c, operatorIRI)
}

func (w *Writer) comparisonOf(node, left vocab.Term, c policy.Condition, operatorIRI string) {
	w.Add(node, leftOperand, left)
	w.Add(node, operator, vocab.IRI(operatorIRI))
	for _, right := range c.Right {
		if right.Scope != "" {
			w.Add(node, rightReference, profileTerm(right))
		} else {
			w.Add(node, rightOperand, literalTerm(right, readsStrings(c.Op, c.Left)))
		}
	}
	if len(c.Right) > 0 && c.Right[0].Unit != "" {
		w.Add(node, unit, nameTerm(draft.NameOf(c.Right[0].Unit)))
	}
}

// readsStrings reports whether a plain string that reads as a number or a time is one here.
func readsStrings(op policy.Op, left policy.Operand) bool { return op.IsOrdering() || isTime(left) }

func isTime(o policy.Operand) bool {
	return o.Scope == policy.ScopeContext && o.Name == "time" && o.IRI == ""
}

func (w *Writer) propertyTerm(o policy.Operand) vocab.Term {
	inRule := w.scope == policy.ScopeContext
	switch {
	case inRule && isTime(o):
		return vocab.IRI(vocab.ODRL + "dateTime")
	case o.IRI == "" || (strings.HasPrefix(o.IRI, vocab.Tessera) && !strings.HasPrefix(o.IRI, argumentPrefix)):
	case inRule && isOwnOperand(o.IRI) && (vocab.LocalName(o.IRI) == "purpose" || vocab.LocalName(o.IRI) == "dateTime"):
	case o.Scope == w.scope, inRule && o.Scope == "":
		return vocab.IRI(o.IRI)
	}
	return profileTerm(o)
}

func profileTerm(o policy.Operand) vocab.Term {
	name := o.Name
	if o.IRI != "" {
		name = "<" + o.IRI + ">"
	}
	return vocab.IRI(vocab.Tessera + cmp.Or(string(o.Scope), unscoped) + "." + url.PathEscape(name))
}

func literalTerm(o policy.Operand, stringsAreRead bool) vocab.Term {
	switch o.Kind {
	case policy.KindIRI:
		return vocab.IRI(o.Value)
	case policy.KindValue:
		return vocab.Typed(o.Value, typeValue)
	case policy.KindNumber:
		return vocab.Typed(o.Value, scalar.NumberType(o.Value))
	case policy.KindTime:
		return timeTerm(o.Value)
	}
	if stringsAreRead && scalar.Number(o.Value)+scalar.Time(o.Value) != "" {
		return vocab.Typed(o.Value, typeText)
	}
	return vocab.Text(o.Value)
}

// timeTerm writes the seconds that xsd:dateTime demands and Tessera does not.
func timeTerm(text string) vocab.Term {
	const minutesEnd = len("2006-01-02T15:04")
	text = strings.Replace(text, " ", "T", 1)
	switch {
	case !strings.Contains(text, "T"):
		return vocab.Typed(text, vocab.XSD+"date")
	case !strings.HasPrefix(text[minutesEnd:], ":"):
		text = text[:minutesEnd] + ":00" + text[minutesEnd:]
	}
	return vocab.Typed(text, vocab.XSD+"dateTime")
}
