package market

import (
	"slices"

	"example.com/tessera/engine/internal/draft"
)

// minResting is the number of rules from which a document's are not worth their memory.
const minResting = 1000

// Rest frees the rules of large documents. They follow from the document and its bindings, and are made again for a write that needs them.
func (m *Market) Rest() {
	for _, d := range m.documents {
		isAlone := !slices.ContainsFunc(d.policies, func(p *draft.Policy) bool { return p.UID != "" })
		if len(d.rules) >= minResting && d.reread != nil && isAlone && !d.mayAnnounce() {
			d.policies, d.rules, d.isResting = nil, nil, true
		}
	}
}

// wake makes the rules of resting documents again. No write may be under way.
func (m *Market) wake(documents ...*document) {
	for _, d := range documents {
		if d != nil && d.isResting {
			d.policies = d.reread().Policies
			d.rules, d.isResting = newWrite(m).link(d).rules, false
		}
	}
}

func (m *Market) wakeAll() {
	for _, d := range m.documents {
		m.wake(d)
	}
}
