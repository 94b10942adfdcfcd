// Package policy holds what programs and the engine say to each other:
// requests, decisions, rules, conditions and problems.
package policy

import "cmp"

// Sign tells permissions from prohibitions.
type Sign string

// The signs of a rule.
const (
	Permission  Sign = "+"
	Prohibition Sign = "-"
)

// RuleRef names a rule and says where it was written.
type RuleRef struct {
	// ID is the IRI that its author gave the rule, else one made from its document and its name.
	ID string `json:"id"`
	// Name is the name that its author gave it, if any.
	Name   string   `json:"name"`
	Sign   Sign     `json:"sign"`
	Source Position `json:"source"`
}

// Compare orders rules as they were written, by document and then by place.
func (r RuleRef) Compare(other RuleRef) int {
	return cmp.Or(
		cmp.Compare(r.Source.Document, other.Source.Document),
		cmp.Compare(r.Source.Line, other.Source.Line),
		cmp.Compare(r.Source.Column, other.Source.Column),
		cmp.Compare(r.ID, other.ID))
}

// Rule is a permission or a prohibition whose names have become IRIs.
type Rule struct {
	RuleRef
	Subject, Object, Operation, Purpose string
	// Owner, if set, confines the rule to that owner's datasets.
	Owner string
	// OnMetadata says that the rule is on META(Object).
	OnMetadata bool
	// View lists the IRIs of the attributes that the rule is on; none means all.
	View []string
	// Condition is the rule's subject, object and context conditions together.
	Condition Condition
	// Duties are those of a permission, or the remedies of a prohibition.
	Duties []Duty
}

// Duty is something that a party must do. Tessera reports it and does not enforce it.
type Duty struct {
	UID string `json:"uid,omitempty"`
	// Action is the name of what must be done, such as "compensate".
	Action    string `json:"action"`
	ActionIRI string `json:"action_iri,omitempty"`
	// Constraints say how the action is to be done, and when the duty holds.
	Constraints []DutyConstraint `json:"constraints,omitempty"`
	// Roles maps ODRL's names (target, assignee, compensatedParty, ...) to who or what has that role.
	Roles map[string][]string `json:"roles,omitempty"`
	// Consequences fall due if the duty is not fulfilled.
	Consequences []Duty `json:"consequences,omitempty"`
}

// DutyConstraint is one condition of a duty.
type DutyConstraint struct {
	// Refines is true for a condition on the action (the amount to pay), and
	// false for one on the duty (the date to pay by).
	Refines bool      `json:"refines"`
	Text    string    `json:"text"`
	Tree    Condition `json:"tree"`
}
