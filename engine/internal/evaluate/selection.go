package evaluate

import "example.com/tessera/engine/policy"

// Selection is the attributes that an ingestion rule is on.
type Selection struct {
	// Covers says that the request's purpose is at or under the rule's.
	Covers bool
	// Sure are those for which the rule's conditions are true, and Possible those for which they are not false.
	Sure, Possible []Attribute
}

// Select holds an ingestion rule against a request. It selects nothing unless their purposes overlap.
func Select(rule *policy.Rule, facts *Facts) (s Selection) {
	if !facts.Subject.Above.Has(rule.Subject) || !facts.coversObject(rule) || !facts.Purpose.Meets(rule.Purpose) {
		return s
	}
	s.Covers = facts.Purpose.Above.Has(rule.Purpose)
	for _, attribute := range facts.requested() {
		e := evaluation{facts, attribute}
		if lists(rule, attribute) && !e.rowsWhere(rule.Condition, false).IsTrue() {
			s.Possible = append(s.Possible, attribute)
			if holds := e.rowsWhere(rule.Condition, true); holds.IsTrue() || (facts.AnyContext && !holds.IsFalse()) {
				s.Sure = append(s.Sure, attribute)
			}
		}
	}
	return s
}
