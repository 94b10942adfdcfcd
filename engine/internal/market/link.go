package market

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// MaxRules is how many rules one document may stand for.
const MaxRules = 500_000

// linker turns the policies of one document into stored rules.
type linker struct {
	*write
	document *document
	linked
	attributesOf map[*node]map[string]*node
	// inForce is false in an Offer or a Request, which may speak of another market's things.
	inForce bool
	// copies counts the stored rules made so far of each written one.
	copies map[string]int
	// meanings are those of the predicates met so far, and expanding those that are being worked out.
	meanings  map[*node]policy.Condition
	expanding []*node
	// keepsCalls leaves named conditions as they are written.
	keepsCalls bool
}

func (w *write) newLinker(d *document) *linker {
	return &linker{write: w, document: d, attributesOf: map[*node]map[string]*node{}, copies: map[string]int{}, meanings: map[*node]policy.Condition{}, inForce: true,
		linked: linked{bindings: Bindings{}, uses: map[*node]bool{}, ancestors: map[string]bool{}}}
}

func (w *write) link(d *document) linked {
	l := w.newLinker(d)
	for _, f := range d.facts {
		if f.predicate == schema.Means && f.subject.kind == schema.Predicate && !isIdle(f) {
			l.meaning(l.use(f.subject))
		}
		if (f.predicate == schema.OutputOf || f.predicate == schema.VirtualOf) && !isIdle(f) {
			l.checkLineage(f)
		}
	}
	for _, p := range d.policies {
		l.policy(p)
	}
	return l.linked
}

// complain refuses the write, unless the policy takes no part in decisions.
func (l *linker) complain(at policy.Position, code, format string, args ...any) {
	if l.inForce {
		l.refuse(at, code, format, args...)
	} else {
		l.warn(at, code, format, args...)
	}
}

func (l *linker) use(n *node) *node {
	if l.nodes[n.iri] == n {
		l.uses[n] = true
	}
	return n
}

// binding returns what a name was bound to when the document that has it was stored.
func (l *linker) binding(at policy.Position, key string) (iri string, bound bool) {
	// A name in a parent that is being put anew is bound anew.
	if written := l.documents[at.Document]; written != nil {
		if iri, bound = written.bindings[key]; bound || written.bindings == nil {
			return iri, bound
		}
	}
	iri, bound = l.document.bindings[l.ownKey(at, key)]
	return iri, bound
}

func (l *linker) bind(at policy.Position, key, iri string) { l.bindings[l.ownKey(at, key)] = iri }

// ownKey keeps an inherited name apart from the same name in the document itself.
func (l *linker) ownKey(at policy.Position, key string) string {
	if at.Document == l.document.name {
		return key
	}
	return key + " in " + at.Document
}

func (l *linker) policy(p *draft.Policy) {
	if l.inForce = p.InForce(); !l.inForce {
		l.warn(p.At, codeNoEffect, "an ODRL %s is stored, but grants and forbids nothing", p.Type)
	}
	for _, note := range p.Notes {
		if note.Key == "conflict" && note.Value.Local() != "prohibit" {
			l.warn(note.Value.At, codeNoEffect, "conflict: %s has no effect: a prohibition always wins", note.Value.Local())
		}
	}
	f := l.family(p)
	if len(f.shared.Duties) > 0 && !slices.ContainsFunc(f.rules, func(m member) bool { return m.Sign == policy.Permission }) {
		l.warn(p.At, codeNoEffect, "these obligations come with no permission, so a decision returns them only through a policy that inherits them")
	}
	for _, m := range f.rules {
		if p.Type == "Ticket" && len(m.Assignees)+len(f.shared.Assignees) == 0 {
			l.refuse(m.At, "unsupported", "a Ticket is for whoever holds it, which Tessera cannot know; give it an assignee")
		}
		l.rule(m, f.shared, l.document.standalone && !l.isInherited(p))
	}
}

func (l *linker) rule(m member, shared draft.Parts, missingIsAny bool) {
	if m.Sign == policy.Prohibition {
		shared.Duties = nil
	}
	parts := m.With(shared)
	l.warnIfWidened(m, parts)
	if missingIsAny && len(parts.Targets) == 0 {
		parts.Targets = []draft.Target{{Name: draft.Name{Text: vocab.Any}}}
	}
	if missingIsAny && len(parts.Actions) == 0 {
		parts.Actions = []draft.Action{{Name: draft.Name{Text: vocab.Any}}}
	}
	subjects := choices(l, parts.Assignees, subjectRole, func(p draft.Party) (draft.Name, policy.Condition) { return p.Name, p.Condition })
	purposes := choices(l, parts.Purposes, purposeRole, func(name draft.Name) (draft.Name, policy.Condition) { return name, policy.Condition{} })
	operations, objects := l.operations(m, parts), l.objects(parts.Targets)
	condition := l.condition(policy.And(m.Condition, m.inherited))
	if l.document.provided != nil && m.Sign == policy.Permission {
		condition = policy.And(condition, l.document.provided(parts.Duties))
	}
	switch count := len(subjects) * len(purposes) * len(operations) * len(objects); {
	case !l.inForce:
		return
	case len(parts.Actions) == 0 && (len(parts.Targets) > 0 || m.policy.UID == ""):
		l.refuse(m.At, codeIncomplete, "this rule has no action")
	case len(parts.Targets) == 0 && l.hasHeir(m.policy):
	case len(parts.Targets) == 0:
		l.warn(m.At, codeNoEffect, "this rule has no target, so it applies only through a policy that inherits from this one and gives it one")
	case len(l.rules)+count > MaxRules:
		l.refuse(m.At, source.CodeLimit, "with this rule the document stands for more than %d rules", MaxRules)
		return
	}
	for _, subject := range subjects {
		for _, object := range objects {
			for _, operation := range operations {
				transformation := l.transformation(m, operation, object, parts.Outputs)
				for _, purpose := range purposes {
					l.add(m, &schema.Rule{Steps: operation.steps, Outputs: parts.Outputs, Transformation: transformation, Rule: policy.Rule{
						Subject: subject.iri, Object: object.iri, Operation: operation.iri, Purpose: purpose.iri,
						OnMetadata: object.onMetadata, View: object.view, Duties: parts.Duties,
						Condition: policy.And(subject.condition, object.condition, operation.condition, condition),
					}})
				}
			}
		}
	}
}

// warnIfWidened points out that a policy's assignee, say, is added to a rule's own and does not yield to it.
func (l *linker) warnIfWidened(m member, all draft.Parts) {
	own, together := m.Names(), all.Names()
	for part, names := range own {
		for _, name := range together[part][len(names):] {
			if len(names) > 0 && !slices.ContainsFunc(names, func(n draft.Name) bool { return n.Text == name.Text }) {
				l.warn(name.At, codeWidened, "%s is added to the %s that the rule at %s has of its own", name, part, m.At)
			}
		}
	}
}

func (l *linker) add(m member, rule *schema.Rule) {
	if rule.Owner = l.document.author.Owner(); !l.reaches(l.find(rule.Object)) {
		return
	}
	local := url.PathEscape(m.Name)
	if local == "" {
		local = fmt.Sprintf("(%d.%d)", m.At.Line, m.At.Column)
	}
	iriIn := func(document string) string { return vocab.Tessera + "rule:" + url.PathEscape(document) + "#" + local }
	rule.Node = iriIn(l.document.name)
	if l.copies[local]++; l.copies[local] > 1 {
		rule.Node += fmt.Sprintf("/%d", l.copies[local])
	}
	rule.RuleRef = policy.RuleRef{ID: cmp.Or(m.UID, iriIn(m.At.Document)), Name: m.Name, Sign: m.Sign, Source: m.At}
	if m.UID != "" {
		rule.Name = cmp.Or(m.Name, vocab.LocalName(m.UID))
	}
	l.checkStored(rule)
	l.rules = append(l.rules, rule)
}

// reaches is false of an owner's rule on another's dataset, which it can inherit. Decisions hold a rule to its owner in any case.
func (l *linker) reaches(object *node) bool {
	owner := l.document.author.Owner()
	return owner == "" || object.kind != schema.Dataset || object.owner == owner
}

func (l *linker) isBeingWritten() bool {
	return l.incoming[l.document.name] == l.document && !l.document.isStored
}

// choice is one of a rule's subjects, objects, operations or purposes, resolved.
type choice struct {
	iri        string
	condition  policy.Condition
	onMetadata bool
	view       []string
	// steps are as they were written, and checked in canonical form.
	steps   []draft.Step
	checked []protect.Step
}

func distinct(all []choice) []choice {
	if len(all) < 2 {
		return all
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(c choice) bool {
		key := fmt.Sprintf("%q %q %v %q %v", c.iri, c.condition, c.onMetadata, c.view, c.steps)
		repeat := seen[key]
		seen[key] = true
		return repeat
	})
}

// choices resolves a part of a rule. One that is left out is Any.
func choices[T any](l *linker, items []T, r role, split func(T) (draft.Name, policy.Condition)) []choice {
	if len(items) == 0 {
		return []choice{{iri: vocab.Any}}
	}
	var all []choice
	for _, item := range items {
		name, condition := split(item)
		if n, condition := l.resolve(name, r), l.condition(condition); n != nil {
			all = append(all, choice{iri: n.iri, condition: condition})
		}
	}
	return distinct(all)
}

func (l *linker) operations(m member, parts draft.Parts) []choice {
	var all []choice
	for _, action := range parts.Actions {
		n, condition := l.resolve(action.Name, operationRole), l.condition(action.Condition)
		var checked []protect.Step
		if len(action.Steps) > 0 {
			checked = l.checkSteps(m, action)
		}
		if n != nil {
			all = append(all, choice{iri: n.iri, condition: condition, steps: action.Steps, checked: checked})
		}
	}
	if len(parts.Outputs) > 0 && !slices.ContainsFunc(parts.Actions, func(a draft.Action) bool { return len(a.Steps) > 0 }) {
		l.warn(parts.Outputs[0].At, codeNoEffect, "an output has no effect on a rule without a transformation")
	}
	return distinct(all)
}
