package market

import (
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

func (d *document) uids() []string {
	if d == nil {
		return nil
	}
	var uids []string
	for _, p := range d.policies {
		if p.UID != "" {
			uids = append(uids, p.UID)
		}
	}
	return uids
}

func (m *Market) listPolicies(d *document) {
	for _, p := range d.policies {
		if p.UID != "" {
			m.policies[p.UID] = append(m.policies[p.UID], p)
		}
	}
}

func (m *Market) unlistPolicies(d *document) {
	for _, p := range d.policies {
		unlist(m.policies, p.UID, p)
	}
}

// family is a policy together with all that it inherits.
type family struct {
	// shared has no Condition: that of a policy holds only for its own rules and those it inherits.
	shared draft.Parts
	rules  []member
	seen   map[*draft.Policy]bool
}

// member is a rule, the policy that it was written in, and the conditions of the policies that it came through.
type member struct {
	*draft.Rule
	policy    *draft.Policy
	inherited policy.Condition
}

func (l *linker) family(p *draft.Policy) *family {
	f := &family{seen: map[*draft.Policy]bool{}}
	l.gather(f, []*draft.Policy{p}, policy.Condition{})
	return f
}

// gather adds the last policy of a line of heirs, and then its parents.
func (l *linker) gather(f *family, line []*draft.Policy, condition policy.Condition) {
	p := line[len(line)-1]
	if f.seen[p] {
		// Only a rule that comes through different conditions would have to count twice.
		if !condition.IsTrue() || slices.ContainsFunc(f.rules, func(m member) bool { return m.policy == p && m.inherited.String() != p.Condition.String() }) {
			l.complain(line[0].At, codeAmbiguous, "this policy inherits from <%s> along two lines, one of them through a constraint", p.UID)
		}
		return
	}
	f.seen[p] = true
	condition = policy.And(condition, p.Condition)
	f.shared = f.shared.With(p.Parts)
	for _, rule := range p.Rules {
		f.rules = append(f.rules, member{rule, p, condition})
	}
	for _, name := range p.Inherits {
		parent := l.parent(name)
		switch start := slices.Index(line, parent); {
		case parent == nil:
		case start >= 0:
			var uids []string
			for _, heir := range slices.Concat(line[start:], line[start:start+1]) {
				uids = append(uids, "<"+heir.UID+">")
			}
			l.refuse(name.At, codeCycle, "this closes a cycle: %s", strings.Join(uids, " inherits from "))
		case len(line) > source.MaxNesting:
			l.refuse(name.At, source.CodeLimit, "policies inherit through more than %d levels", source.MaxNesting)
		default:
			l.gather(f, append(line[:len(line):len(line)], parent), condition)
		}
	}
}

func (l *linker) parent(name draft.Name) *draft.Policy {
	l.ancestors[name.Text] = true
	switch found := l.policies[name.Text]; len(found) {
	case 1:
		l.checkInheritance(name, found[0])
		return found[0]
	case 0:
		l.complain(name.At, codeUndeclared, "there is no policy %s to inherit from%s", name, suggest.Hint(name.Text, maps.Keys(l.policies)))
	default:
		l.complain(name.At, codeAmbiguous, "two policies are %s, at %s and at %s", name, found[0].At, found[1].At)
	}
	return nil
}

// checkInheritance keeps an owner from reading another's rules by inheriting
// them, and tells an heir who else can now change its rules.
func (l *linker) checkInheritance(name draft.Name, parent *draft.Policy) {
	author := l.documents[parent.At.Document].author
	if !l.isBeingWritten() || author == l.document.author || author.Role != schema.Owner {
		return
	}
	hasTargets := len(parent.Targets) > 0 || slices.ContainsFunc(parent.Rules, func(r *draft.Rule) bool { return len(r.Targets) > 0 })
	if hasTargets && parent.InForce() && l.document.author.Role == schema.Owner && name.At.Document == l.document.name {
		l.refuse(name.At, CodeForbidden, "%s may not inherit from %s: of another owner's policies, only a template or an Offer can be inherited", l.document.author, name)
	}
	l.warn(name.At, codeWidened, "%s is a policy of %s, who can change these rules at any time", name, author)
}

// isInherited reports whether a policy of the same document inherits from p.
func (l *linker) isInherited(p *draft.Policy) bool {
	return slices.ContainsFunc(l.document.policies, func(heir *draft.Policy) bool {
		return slices.ContainsFunc(heir.Inherits, func(parent draft.Name) bool { return parent.Text == p.UID })
	})
}

// hasHeir reports whether any policy inherits from p.
func (w *write) hasHeir(p *draft.Policy) bool {
	if w.inherited == nil {
		w.inherited = map[string]bool{}
		for _, d := range w.incoming {
			for i := 0; d != nil && i < len(d.policies); i++ {
				for _, parent := range d.policies[i].Inherits {
					w.inherited[parent.Text] = true
				}
			}
		}
	}
	return w.inherited[p.UID] || len(w.heirs[p.UID]) > 0
}
