package benchmarket

import "slices"

// Reach returns a node, all that it lies under, and Any.
func (m *Market) Reach(node string) []string { return append(m.Above(node), node, "Any") }

// Oracle returns a plain function that decides the market's requests, to hold engines against.
func (m *Market) Oracle() func(Request) bool {
	rules := map[[2]string][]Rule{}
	for _, rule := range m.Rules {
		key := [2]string{rule.Subject, rule.Object}
		rules[key] = append(rules[key], rule)
	}
	return func(r Request) (permitted bool) {
		operations, purposes, objects := m.Reach(r.Operation), m.Reach(r.Purpose), m.Reach(r.Object)
		for _, subject := range m.Reach(r.Subject) {
			for _, object := range objects {
				for _, rule := range rules[[2]string{subject, object}] {
					listed := func(name string) bool { return rule.Attributes == nil || slices.Contains(rule.Attributes, name) }
					switch {
					case !slices.Contains(operations, rule.Operation) || !slices.Contains(purposes, rule.Purpose):
					case rule.Country != "" && rule.Country != m.Country[r.Subject], rule.Cleared && m.Level[r.Object] > m.Level[r.Subject]:
					case rule.Forbids && slices.ContainsFunc(r.Attributes, listed):
						return false
					case !rule.Forbids && !slices.ContainsFunc(r.Attributes, func(name string) bool { return !listed(name) }):
						permitted = true
					}
				}
			}
		}
		return permitted
	}
}
