// Package draft is a policy as its author wrote it, before its names are
// resolved. The notation and ODRL are both read into it and written from it.
package draft

import (
	"slices"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Document is what one file says.
type Document struct {
	Policies []*Policy
	// Statements are the triples that are no part of a policy.
	Statements []source.Statement
	// Envelopes are the subjects among them that a policy stands inside.
	Envelopes []vocab.Term
	Warnings  policy.Problems
}

// TypeSet is the type of a policy that states none.
const TypeSet = "Set"

// PolicyTypes are the local names of ODRL's types of policy.
var PolicyTypes = []string{TypeSet, "Policy", "Agreement", "Offer", "Request", "Privacy", "Ticket", "Assertion"}

// Policy is a set of rules and what they share.
type Policy struct {
	At  policy.Position
	UID string
	// Type is one of PolicyTypes, or empty for the bare rules of a file in the notation.
	Type     string
	Inherits []Name
	// Parts hold for each rule, beside the rule's own.
	Parts
	Rules []*Rule
	// Notes say something of the policy that has no bearing on decisions.
	Notes        []Note
	Descriptions []Description
}

// Description is a label, a comment or some Dublin Core on a policy or a rule.
type Description struct {
	Predicate string
	Value     vocab.Term
}

// InForce reports whether the policy's rules take part in decisions.
func (p *Policy) InForce() bool {
	return p.Type != "Offer" && p.Type != "Request" && p.Type != "Assertion"
}

// Note is an ODRL property by its local name, such as assigner or profile, and one value.
type Note struct {
	Key   string
	Value Name
}

// Rule stands for one rule for each of its assignees, targets, actions and purposes.
type Rule struct {
	At        policy.Position
	Name, UID string
	Sign      policy.Sign
	Parts
	Notes        []Note
	Descriptions []Description
}

// Parts are what a rule is made of.
type Parts struct {
	Assignees []Party
	Targets   []Target
	Actions   []Action
	Purposes  []Name
	Outputs   []Name
	Condition policy.Condition
	// Duties are a policy's obligations, a permission's duties or a prohibition's remedies.
	Duties []policy.Duty
}

// Name refers to a thing by its name or its IRI.
type Name struct {
	Text  string
	IsIRI bool
	At    policy.Position
}

// String writes the name in the notation.
func (n Name) String() string {
	if n.IsIRI {
		return "<" + n.Text + ">"
	}
	return scalar.Spell(n.Text)
}

// IRI returns the IRI, or the one that a bare word stands for where it names no thing of the market.
func (n Name) IRI() string {
	if n.IsIRI {
		return n.Text
	}
	return source.IRIOf(n.Text)
}

// Local returns the name, or the last segment of the IRI.
func (n Name) Local() string {
	if n.IsIRI {
		return vocab.LocalName(n.Text)
	}
	return n.Text
}

// Party is a subject or a group, narrowed by a condition.
type Party struct {
	Name
	Condition policy.Condition
}

// Target is a dataset, a category or an attribute, narrowed by a view and a condition.
type Target struct {
	Name
	OnMetadata bool
	View       []Name
	Condition  policy.Condition
}

// Action is an operation narrowed by a condition or, if it has Steps, a transformation.
type Action struct {
	Name
	Condition policy.Condition
	Steps     []Step
}

// Step is one method of a transformation.
type Step struct {
	At         policy.Position
	Method     string
	Parameters []Parameter
}

// Parameter is an argument of a method. One given by its place has no Name.
type Parameter struct {
	Name   string
	Values []policy.Operand
}

// Derive is the action of a transformation.
var Derive = Name{Text: vocab.ODRL + "derive", IsIRI: true}

// NoteRoles are the ODRL properties that name a party who takes no part in decisions.
var NoteRoles = []string{
	"assigner", "attributedParty", "attributingParty", "compensatedParty", "compensatingParty", "consentingParty", "consentedParty",
	"informedParty", "informingParty", "trackingParty", "trackedParty", "contractingParty", "contractedParty",
}

// Roles are all properties that name who or what takes part in a rule or a duty.
var Roles = append([]string{"assignee", "target", "output"}, NoteRoles...)

// Scopes are the words that a property starts with.
var Scopes = []string{
	string(policy.ScopeSubject), string(policy.ScopeRow), string(policy.ScopeDatasetMetadata),
	string(policy.ScopeAttributeMetadata), string(policy.ScopeContext),
}

// DutyConstraint returns a duty's condition with its text, which names properties by their short names.
func DutyConstraint(condition policy.Condition, refines bool) policy.DutyConstraint {
	short := MapLeaves(condition, func(leaf policy.Condition) policy.Condition {
		if leaf.Left.Scope != "" {
			leaf.Left.IRI = ""
		}
		return leaf
	})
	return policy.DutyConstraint{Refines: refines, Text: short.String(), Tree: condition}
}

// MapLeaves returns a copy of a condition with each comparison, test and predicate changed.
func MapLeaves(c policy.Condition, change func(policy.Condition) policy.Condition) policy.Condition {
	if len(c.Parts) == 0 {
		c.Right = slices.Clone(c.Right)
		return change(c)
	}
	c.Parts = slices.Clone(c.Parts)
	for i, part := range c.Parts {
		c.Parts[i] = MapLeaves(part, change)
	}
	return c
}

// NameOf takes text that is an absolute IRI as one, and any other as a name.
func NameOf(text string) Name { return Name{Text: text, IsIRI: vocab.CheckIRI(text) == nil} }

// With returns the parts of both, as ODRL adds those of a policy to each of
// its rules. It keeps the first Condition only.
func (p Parts) With(other Parts) Parts {
	return Parts{
		Assignees: slices.Concat(p.Assignees, other.Assignees),
		Targets:   slices.Concat(p.Targets, other.Targets),
		Actions:   slices.Concat(p.Actions, other.Actions),
		Purposes:  slices.Concat(p.Purposes, other.Purposes),
		Outputs:   slices.Concat(p.Outputs, other.Outputs),
		Duties:    slices.Concat(p.Duties, other.Duties),
		Condition: p.Condition,
	}
}

// Names returns the names in the parts, by ODRL's word for each part.
func (p Parts) Names() map[string][]Name {
	names := map[string][]Name{"purpose": p.Purposes}
	for _, party := range p.Assignees {
		names["assignee"] = append(names["assignee"], party.Name)
	}
	for _, target := range p.Targets {
		names["target"] = append(names["target"], target.Name)
	}
	for _, action := range p.Actions {
		names["action"] = append(names["action"], action.Name)
	}
	return names
}
