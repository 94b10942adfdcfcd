// Package evaluate turns rules and facts into a decision. It does no I/O: package lookup gets the facts from the store.
package evaluate

import (
	"reflect"
	"slices"
	"strings"

	"example.com/tessera/engine/policy"
)

// Decide releases a row if some permission applies to it and no prohibition
// does. It leaves the decision's revision and the filter's SQL to the caller.
func Decide(rules []*policy.Rule, facts *Facts) policy.Decision {
	matches := make([]match, 0, len(rules))
	for _, rule := range rules {
		if m := facts.hold(rule); m.applies() {
			matches = append(matches, m)
		}
	}
	// In written order, the filter does not depend on the store's.
	slices.SortFunc(matches, inWrittenOrder)
	permissions, prohibitions := withSign(matches, policy.Permission), withSign(matches, policy.Prohibition)
	permitted, spared := join(false, permissions), join(true, prohibitions)
	released := settle(allOf(permitted, spared))

	switch {
	case released.IsTrue():
		return facts.decision(policy.Granted, policy.Permitted, unconditional(permissions))
	case !released.IsFalse():
		deciding := slices.Concat(unconditional(permissions), prohibitions)
		slices.SortFunc(deciding, inWrittenOrder)
		decision := facts.decision(policy.Conditional, policy.Permitted, deciding)
		decision.Filter = &policy.Filter{Text: released.String(), Tree: released}
		return decision
	case len(permissions) > 0 || settle(spared).IsFalse():
		return facts.decision(policy.Denied, policy.Prohibited, prohibitions)
	}
	return facts.decision(policy.Denied, policy.NoPermission, nil)
}

// match is a rule and the rows that it lets through: those that a permission
// applies to, or those that a prohibition does not.
type match struct {
	rule *policy.Rule
	rows *policy.Condition
}

var allRows, noRows = constant(true), constant(false)

// matchOf shares the constants, which nearly all rules come to.
func matchOf(rule *policy.Rule, rows policy.Condition) match {
	switch {
	case rows.IsTrue():
		return match{rule, &allRows}
	case rows.IsFalse():
		return match{rule, &noRows}
	}
	return match{rule, new(rows)}
}

func (m match) applies() bool {
	if m.rule.Sign == policy.Permission {
		return !m.rows.IsFalse()
	}
	return !m.rows.IsTrue()
}

// hold returns the rows that a rule lets through, on the dataset itself and by way of its sources.
func (f *Facts) hold(rule *policy.Rule) match {
	m := matchOf(rule, constant(rule.Sign == policy.Prohibition))
	if f.covers(rule) {
		m = f.seenBy(rule).match(rule)
	}
	for _, source := range f.following(rule) {
		m = matchOf(rule, settle(allOf(*m.rows, *source.match(rule).rows)))
	}
	return m
}

// covers holds the rule's subject, object, operation and purpose against the request's.
func (f *Facts) covers(rule *policy.Rule) bool {
	return f.Subject.Above.Has(rule.Subject) && f.coversObject(rule) &&
		f.Operation.reaches(rule.Sign, rule.Operation) && f.Purpose.reaches(rule.Sign, rule.Purpose)
}

func (f *Facts) coversObject(rule *policy.Rule) bool {
	return f.Object.Above.Has(rule.Object) && f.OnMetadata == rule.OnMetadata && (rule.Owner == "" || rule.Owner == f.Owner)
}

func (p Place) reaches(sign policy.Sign, iri string) bool {
	if sign == policy.Permission {
		return p.Above.Has(iri)
	}
	return p.Meets(iri)
}

// match lets a row through a permission if every attribute is listed and its
// condition true, and through a prohibition if for every listed one it is false.
func (f *Facts) match(rule *policy.Rule) match {
	permits := rule.Sign == policy.Permission
	perAttribute := rule.Condition.Reads(policy.ScopeAttributeMetadata)
	each := make([]policy.Condition, 0, 1)
	for _, attribute := range f.requested() {
		switch listed := lists(rule, attribute); {
		case !listed && permits:
			return match{rule, &noRows}
		case listed && (perAttribute || len(each) == 0):
			each = append(each, evaluation{f, attribute}.rowsWhere(rule.Condition, permits))
		}
	}
	return matchOf(rule, settle(allOf(each...)))
}

func lists(r *policy.Rule, attribute Attribute) bool {
	return len(r.View) == 0 || slices.Contains(r.View, attribute.IRI)
}

func withSign(matches []match, sign policy.Sign) []match {
	return slices.DeleteFunc(slices.Clone(matches), func(m match) bool { return m.rule.Sign != sign })
}

// join returns the rows that all of the matches let through, or one of them.
func join(all bool, matches []match) policy.Condition {
	var rows []policy.Condition
	for _, m := range matches {
		if m.rows != &allRows && m.rows != &noRows {
			rows = append(rows, *m.rows)
		} else if m.rows.IsTrue() != all {
			return *m.rows
		}
	}
	return combine(all, rows)
}

func inWrittenOrder(a, b match) int {
	if order := a.rule.Compare(b.rule.RuleRef); order != 0 {
		return order
	}
	// A rule written for several subjects, say, is stored as several.
	return strings.Compare(a.rows.String(), b.rows.String())
}

// unconditional returns the permissions that hold for every row, if there are
// any: the others then add nothing.
func unconditional(permissions []match) []match {
	whole := slices.DeleteFunc(slices.Clone(permissions), func(m match) bool { return !m.rows.IsTrue() })
	if len(whole) == 0 {
		return permissions
	}
	return whole
}

func (f *Facts) decision(outcome policy.Outcome, reason policy.Reason, deciding []match) policy.Decision {
	d := policy.Decision{Outcome: outcome, Reason: reason, Attributes: make([]string, len(f.Attributes)), Rules: make([]policy.RuleRef, 0, len(deciding))}
	for i, attribute := range f.Attributes {
		d.Attributes[i] = attribute.Name
	}
	for _, m := range deciding {
		d.Rules = append(d.Rules, m.rule.RuleRef)
		duties := &d.Remedies
		if m.rule.Sign == policy.Permission {
			duties = &d.Obligations
		}
		for _, duty := range m.rule.Duties {
			obligation := policy.Obligation{Rule: m.rule.ID, Duty: duty}
			if !slices.ContainsFunc(*duties, func(o policy.Obligation) bool { return reflect.DeepEqual(o, obligation) }) {
				*duties = append(*duties, obligation)
			}
		}
	}
	d.Rules = slices.Compact(d.Rules)
	return d
}
