package policy

import (
	"iter"
	"slices"
)

// Op is what a Condition does.
type Op string

// The operators.
const (
	OpTrue  Op = "true"
	OpFalse Op = "false"

	// These join Parts. OpSequence is an AND that keeps its written order.
	OpAnd      Op = "and"
	OpOr       Op = "or"
	OpNot      Op = "not"
	OpXone     Op = "xone"
	OpSequence Op = "sequence"

	// These hold Left against Right, and are true if true for one of Right.
	OpEqual        Op = "="
	OpLess         Op = "<"
	OpLessEqual    Op = "<="
	OpGreater      Op = ">"
	OpGreaterEqual Op = ">="
	OpIn           Op = "in"
	OpIsA          Op = "isa"
	OpPartOf       Op = "partof"
	OpHasPart      Op = "haspart"

	// OpHas tests whether Left has a value.
	OpHas Op = "has"
	// OpCall is the Predicate with the arguments Right.
	OpCall Op = "call"
)

// Scope says whose property an Operand reads.
type Scope string

// The scopes.
const (
	ScopeSubject           Scope = "subject"
	ScopeRow               Scope = "dataset"
	ScopeDatasetMetadata   Scope = "d_metadata"
	ScopeAttributeMetadata Scope = "a_metadata"
	ScopeContext           Scope = "context"
)

// Kind says how a literal is compared.
type Kind string

// The kinds of literal.
const (
	KindText   Kind = "text"
	KindNumber Kind = "number"
	KindTime   Kind = "time"
	KindIRI    Kind = "iri"
	// KindValue is a property's value put in its place, and compares as two
	// properties do: as numbers if both are, as times if both are, else as text.
	KindValue Kind = "value"
)

// The built-in predicates.
const (
	PredicateOrigin       = "ORIGIN"
	PredicateWorkingHours = "WORKINGHOURS"
	PredicatePurpose      = "PURPOSE"
)

// Operand is a property (Scope and Name) or a literal (Kind and Value).
type Operand struct {
	Scope Scope  `json:"scope,omitempty"`
	Name  string `json:"name,omitempty"`
	// IRI is the property's full name, where its author gave one.
	IRI string `json:"iri,omitempty"`

	Kind  Kind   `json:"kind,omitempty"`
	Value string `json:"value,omitempty"`
	Unit  string `json:"unit,omitempty"`
}

// Condition is a tree that is true, false or unknown. The zero Condition is true.
type Condition struct {
	Op        Op          `json:"op"`
	Parts     []Condition `json:"parts,omitempty"`
	Left      Operand     `json:"left,omitzero"`
	Right     []Operand   `json:"right,omitempty"`
	Predicate string      `json:"predicate,omitempty"`
	// At is where the condition was written, while its document is being checked.
	At Position `json:"-"`
}

// IsTrue reports whether c is the constant TRUE.
func (c Condition) IsTrue() bool { return c.Op == OpTrue || c.Op == "" }

// IsFalse reports whether c is the constant FALSE.
func (c Condition) IsFalse() bool { return c.Op == OpFalse }

// And joins conditions, leaving out those that are TRUE.
func And(parts ...Condition) Condition {
	var kept []Condition
	for _, part := range parts {
		switch {
		case part.Op == OpAnd:
			kept = append(kept, part.Parts...)
		case !part.IsTrue():
			kept = append(kept, part)
		}
	}
	switch len(kept) {
	case 0:
		return Condition{Op: OpTrue}
	case 1:
		return kept[0]
	}
	return Condition{Op: OpAnd, Parts: kept}
}

// Not negates a condition.
func Not(c Condition) Condition { return Condition{Op: OpNot, Parts: []Condition{c}, At: c.At} }

// Leaves yields the comparisons, tests and predicates of c.
func (c Condition) Leaves() iter.Seq[Condition] {
	return func(yield func(Condition) bool) { c.eachLeaf(yield) }
}

func (c Condition) eachLeaf(yield func(Condition) bool) bool {
	if len(c.Parts) == 0 {
		return c.IsTrue() || c.IsFalse() || yield(c)
	}
	for _, part := range c.Parts {
		if !part.eachLeaf(yield) {
			return false
		}
	}
	return true
}

// Reads reports whether c reads any property in a scope.
func (c Condition) Reads(scope Scope) bool {
	for i := range c.Parts {
		if c.Parts[i].Reads(scope) {
			return true
		}
	}
	for i := range c.Right {
		if c.Right[i].Scope == scope {
			return true
		}
	}
	return c.Left.Scope == scope
}

// Properties returns the names that c reads in a scope, sorted.
func (c Condition) Properties(scope Scope) []string {
	var names []string
	for leaf := range c.Leaves() {
		if leaf.Left.Scope == scope {
			names = append(names, leaf.Left.Name)
		}
		for _, operand := range leaf.Right {
			if operand.Scope == scope {
				names = append(names, operand.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// UsesHierarchy reports whether the operator looks up what is above or below its right side.
func (op Op) UsesHierarchy() bool { return op == OpIsA || op == OpPartOf || op == OpHasPart }

// IsOrdering reports whether the operator is one of <, <=, > and >=.
func (op Op) IsOrdering() bool { return op != op.Mirror() }

// Mirror returns the operator that says the same of swapped operands.
func (op Op) Mirror() Op {
	switch op {
	case OpLess:
		return OpGreater
	case OpLessEqual:
		return OpGreaterEqual
	case OpGreater:
		return OpLess
	case OpGreaterEqual:
		return OpLessEqual
	}
	return op
}
