// Package odrl maps policies to and from the triples of ODRL 2.2.
package odrl

import (
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

const (
	leftOperand    = vocab.ODRL + "leftOperand"
	operator       = vocab.ODRL + "operator"
	rightOperand   = vocab.ODRL + "rightOperand"
	rightReference = vocab.ODRL + "rightOperandReference"
	unit           = vocab.ODRL + "unit"
	constraint     = vocab.ODRL + "constraint"
	refinement     = vocab.ODRL + "refinement"
	action         = vocab.ODRL + "action"
	consequence    = vocab.ODRL + "consequence"
	uid            = vocab.ODRL + "uid"
	rdfValue       = vocab.RDF + "value"
	method         = vocab.MOSAICrOWN + "method"
	purpose        = vocab.MOSAICrOWN + "purpose"
	label          = vocab.RDFS + "label"

	// Tessera's profile, for what the notation can say and ODRL cannot.
	view       = vocab.Tessera + "view"
	onMetadata = vocab.Tessera + "onMetadata"
	// unscoped is the scope of a left operand that may be an attribute's IRI.
	unscoped        = "operand"
	operatorHas     = vocab.Tessera + "has"
	operatorHolds   = vocab.Tessera + "holds"
	typeValue       = vocab.Tessera + "value"
	typeText        = vocab.Tessera + "text"
	predicatePrefix = vocab.Tessera + "predicate."
	// argumentPrefix and a number name a method's parameter by its place.
	argumentPrefix = vocab.Tessera + "argument."
)

var logicalProperties = map[policy.Op]string{
	policy.OpAnd:      vocab.ODRL + "and",
	policy.OpOr:       vocab.ODRL + "or",
	policy.OpXone:     vocab.ODRL + "xone",
	policy.OpSequence: vocab.ODRL + "andSequence",
	policy.OpNot:      vocab.Tessera + "not",
}

// operatorNames and negatedOperatorNames have ODRL's local names.
var (
	operatorNames = map[policy.Op]string{
		policy.OpEqual: "eq", policy.OpLess: "lt", policy.OpLessEqual: "lteq", policy.OpGreater: "gt", policy.OpGreaterEqual: "gteq",
		policy.OpIn: "isAnyOf", policy.OpIsA: "isA", policy.OpPartOf: "isPartOf", policy.OpHasPart: "hasPart",
	}
	negatedOperatorNames = map[policy.Op]string{policy.OpEqual: "neq", policy.OpIn: "isNoneOf"}
)

// SignTerms are the IRIs that go with a sign.
type SignTerms struct {
	// Class is the rule's type, Property leads to it from a policy, and Duty from it to its duties.
	Class, Property, Duty string
}

// TermsOf returns the IRIs for a permission or a prohibition.
func TermsOf(sign policy.Sign) SignTerms {
	if sign == policy.Permission {
		return SignTerms{vocab.ODRL + "Permission", vocab.ODRL + "permission", vocab.ODRL + "duty"}
	}
	return SignTerms{vocab.ODRL + "Prohibition", vocab.ODRL + "prohibition", vocab.ODRL + "remedy"}
}
