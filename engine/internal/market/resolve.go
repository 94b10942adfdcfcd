package market

import (
	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
)

// Resolve replaces the names in a document's policies by the IRIs that they
// have in the market. The document must be in it, and the market is of no
// further use for writes.
func (m *Market) Resolve(name string) {
	l := newWrite(m).newLinker(m.documents[name])
	l.keepsCalls = true
	for _, p := range l.document.policies {
		l.resolveParts(&p.Parts)
		for _, rule := range p.Rules {
			l.resolveParts(&rule.Parts)
		}
	}
}

func (l *linker) resolveParts(p *draft.Parts) {
	replace := func(name *draft.Name, r role, condition *policy.Condition) *node {
		if condition != nil {
			*condition = l.condition(*condition)
		}
		n := l.resolve(*name, r)
		if n != nil {
			name.Text, name.IsIRI = n.iri, true
		}
		return n
	}
	for i := range p.Assignees {
		replace(&p.Assignees[i].Name, subjectRole, &p.Assignees[i].Condition)
	}
	for i := range p.Actions {
		replace(&p.Actions[i].Name, operationRole, &p.Actions[i].Condition)
	}
	for i := range p.Purposes {
		replace(&p.Purposes[i], purposeRole, nil)
	}
	for i := range p.Targets {
		target := &p.Targets[i]
		dataset := replace(&target.Name, objectRole, &target.Condition)
		for j := 0; j < len(target.View) && dataset != nil && !target.OnMetadata; j++ {
			if attribute := l.attribute(dataset, target.View[j]); attribute != nil {
				target.View[j].Text, target.View[j].IsIRI = attribute.iri, true
			}
		}
	}
	p.Condition = l.condition(p.Condition)
}
