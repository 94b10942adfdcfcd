package odrl

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

var (
	partKeys   = slices.Concat([]string{"type", "uid", "action", "purpose", "constraint"}, draft.Roles)
	policyKeys = slices.Concat([]string{"permission", "prohibition", "obligation", "duty", "inheritFrom", "profile", "conflict"}, partKeys)
	dutyKeys   = slices.Concat([]string{"type", "uid", "action", "constraint", "consequence"}, draft.Roles)
	// marketKeys are the properties of ODRL that may stand outside a policy.
	marketKeys = []string{"partOf", "includedIn", "uid", "source", "purpose"}
	odrlKeys   = slices.Concat(policyKeys, dutyKeys, constraintKeys, marketKeys, []string{
		"remedy", "refinement", "hasPolicy", "assigneeOf", "assignerOf", "status", "implies", "relation", "function", "failure", "operand",
	})
)

// Read takes the policies out of a document's statements, and leaves the rest as they are.
func Read(document string, statements []source.Statement) (*draft.Document, error) {
	if !slices.ContainsFunc(statements, mayBePolicy) {
		return &draft.Document{Statements: statements}, nil
	}
	r := newReader(document, statements)
	result := &draft.Document{}
	seen := map[vocab.Term]bool{}
	for _, e := range r.edges {
		if !seen[e.Subject] && e.makesPolicy() {
			seen[e.Subject] = true
			result.Policies = append(result.Policies, r.policy(e.Subject))
		}
	}
	if result.Statements = r.leftovers(seen); len(r.problems) > 0 {
		return nil, source.Arrange(r.problems)
	}
	result.Envelopes, result.Warnings = r.around(seen), r.warnings
	return result, nil
}

// mayBePolicy spares the indexing of a large catalog that has no policy.
func mayBePolicy(s source.Statement) bool {
	local, isODRL := strings.CutPrefix(s.Predicate.Value, vocab.ODRL)
	return s.JSON != nil || isNamedLikeARule(s) || (isODRL && local != "partOf") || (s.Predicate.Value == vocab.Type && isPolicyPart(s.Object.Value))
}

// isNamedLikeARule finds rules in a wrong namespace, which would otherwise be stored as data and never enforced.
func isNamedLikeARule(s source.Statement) bool {
	return s.Object.Kind != vocab.LiteralKind && (strings.HasSuffix(s.Predicate.Value, "permission") || strings.HasSuffix(s.Predicate.Value, "prohibition"))
}

func isPolicyPart(class string) bool {
	local, isODRL := strings.CutPrefix(class, vocab.ODRL)
	return isODRL && !slices.Contains([]string{"Party", "PartyCollection", "Asset", "AssetCollection", "Action", "LeftOperand", "RightOperand", "Operator", "ConflictTerm", "UndefinedTerm", "PartyScope", "AssetScope"}, local)
}

func (e *edge) makesPolicy() bool {
	local, isODRL := strings.CutPrefix(e.Object.Value, vocab.ODRL)
	return slices.Contains([]string{"permission", "prohibition", "obligation", "inheritFrom"}, e.key) ||
		(e.key == "type" && isODRL && slices.Contains(draft.PolicyTypes, local))
}

func (r *reader) policy(node vocab.Term) *draft.Policy {
	p := &draft.Policy{At: r.at(r.about[node][0]), UID: r.uid(node), Type: r.policyType(node), Parts: r.parts(node), Notes: r.notes(node, "profile", "conflict")}
	for _, e := range r.takeAll(node, "inheritFrom") {
		parent := r.name(e)
		p.Inherits = append(p.Inherits, draft.Name{Text: parent.IRI(), IsIRI: true, At: parent.At})
	}
	for _, e := range r.into[node] {
		r.inverse(p, e)
	}
	p.Duties = slices.Concat(r.duties(node, "obligation", 0), r.duties(node, "duty", 0))
	for _, sign := range []policy.Sign{policy.Permission, policy.Prohibition} {
		for _, e := range r.takeAll(node, vocab.LocalName(TermsOf(sign).Property)) {
			if r.spend(e, 0) {
				p.Rules = append(p.Rules, r.rule(e, sign, p))
			}
		}
	}
	p.Descriptions = r.close(node, "a policy", slices.Concat(policyKeys, r.harmlessKeys(node)))
	return p
}

// harmlessKeys lets a foreign property of a policy pass with a warning if its
// value is plain data, which can hide no rule and no constraint.
func (r *reader) harmlessKeys(node vocab.Term) []string {
	for _, e := range r.about[node] {
		isForeign := e.key == "" && e.Predicate.Kind != vocab.Unbound && !e.describes() && (e.JSON == nil || !e.JSON.Guessed)
		if isForeign && r.about[e.Object] == nil && suggest.Near(vocab.LocalName(e.Predicate.Value), slices.Values(policyKeys)) == nil {
			e.key, e.used = "harmless", true
			r.warn(e, "no-effect", "%s is not ODRL, and has no effect on decisions", e.written())
		}
	}
	return []string{"harmless"}
}

// inverse reads what an asset or a party says of a policy: that it is its target, or its assignee.
func (r *reader) inverse(p *draft.Policy, e *edge) {
	if e.key != "hasPolicy" && e.key != "assigneeOf" && e.key != "assignerOf" {
		return
	}
	turned := &edge{Statement: e.Statement}
	if turned.Object, e.used = e.Subject, true; e.JSON != nil {
		turned.JSON = &source.JSON{Key: e.JSON.Key, Value: e.JSON.Value}
	}
	switch name := r.name(turned); e.key {
	case "hasPolicy":
		p.Targets = append(p.Targets, draft.Target{Name: name})
	case "assigneeOf":
		p.Assignees = append(p.Assignees, draft.Party{Name: name})
	default:
		p.Notes = append(p.Notes, draft.Note{Key: "assigner", Value: name})
	}
}

// policyType refuses a type that it does not know: a misspelt Offer must not come into force.
func (r *reader) policyType(node vocab.Term) string {
	found := ""
	for _, e := range r.take(node, "type") {
		name := vocab.LocalName(e.Object.Value)
		switch isODRL := e.Object.Value == vocab.ODRL+name || (e.JSON != nil && e.JSON.Word != ""); {
		case e.Object.Value == vocab.OWL+"NamedIndividual":
		case !isODRL || !slices.Contains(draft.PolicyTypes, name):
			r.refuse(e, codeUnsupported, "%s is no type of ODRL policy%s", r.name(e), suggest.Hint(name, slices.Values(draft.PolicyTypes)))
		case found == "" || found == "Policy":
			found = name
		case name != "Policy":
			r.refuse(e, codeBadValue, "a policy cannot be both a %s and a %s", found, name)
		}
	}
	return cmp.Or(found, draft.TypeSet)
}

// checkType refuses the types of a node other than those given.
func (r *reader) checkType(node vocab.Term, what string, allowed ...string) {
	for _, e := range r.take(node, "type") {
		if name := vocab.LocalName(e.Object.Value); !slices.Contains(allowed, name) && name != "NamedIndividual" {
			r.refuse(e, codeUnsupported, "%s cannot be of the type %s", what, r.name(e))
		}
	}
}

func (r *reader) notes(node vocab.Term, keys ...string) (notes []draft.Note) {
	for _, key := range slices.Concat(keys, draft.NoteRoles) {
		for _, e := range r.takeAll(node, key) {
			notes = append(notes, draft.Note{Key: key, Value: r.plainName(e)})
		}
	}
	return notes
}

func (r *reader) rule(e *edge, sign policy.Sign, p *draft.Policy) *draft.Rule {
	node, terms := e.Object, TermsOf(sign)
	what, dutyKey := "a "+vocab.LocalName(terms.Property), vocab.LocalName(terms.Duty)
	rule := &draft.Rule{At: r.at(e), Sign: sign, UID: r.uid(node), Parts: r.parts(node), Notes: r.notes(node)}
	rule.Duties = r.duties(node, dutyKey, 0)
	r.checkType(node, what, vocab.LocalName(terms.Class), "Rule")
	for _, description := range r.close(node, what, append([]string{dutyKey}, partKeys...)) {
		if description.Predicate == label && rule.Name == "" && strings.TrimSpace(description.Value.Value) != "" {
			rule.Name = description.Value.Value
		} else {
			rule.Descriptions = append(rule.Descriptions, description)
		}
	}
	switch {
	case r.about[node] != nil:
	case node.Kind != vocab.BlankKind:
		r.refuse(e, codeIncomplete, "this document does not say what the rule %s is", r.name(e))
	case len(p.Actions) == 0:
		r.refuse(e, codeIncomplete, "this rule is empty: it has no action and no target")
	}
	return rule
}

func (r *reader) duties(node vocab.Term, key string, depth int) (duties []policy.Duty) {
	for _, e := range r.takeAll(node, key) {
		if !r.spend(e, depth) {
			break
		}
		duty := policy.Duty{UID: r.uid(e.Object), Consequences: r.duties(e.Object, "consequence", depth+1)}
		for _, role := range draft.Roles {
			for _, who := range r.takeAll(e.Object, role) {
				if duty.Roles == nil {
					duty.Roles = map[string][]string{}
				}
				duty.Roles[role] = append(duty.Roles[role], r.plainName(who).Text)
			}
		}
		constraints := dutyConstraints(r.constraints(e.Object, "constraint", inDuty), false)
		actions := r.takeAll(e.Object, "action")
		for _, a := range actions {
			name, node := r.actionName(a)
			duty.Constraints = append(dutyConstraints(r.constraints(node, "refinement", inDuty), true), constraints...)
			if duty.Action, duty.ActionIRI = name.Local(), ""; name.IsIRI {
				duty.ActionIRI = name.Text
			}
			duties = append(duties, duty)
		}
		r.checkType(e.Object, "a duty", "Duty", "Rule", "Obligation")
		if r.close(e.Object, "a duty", dutyKeys); len(actions) == 0 {
			r.refuse(e, codeIncomplete, "this duty has no action")
		}
	}
	return duties
}

func dutyConstraints(conditions []policy.Condition, refine bool) (constraints []policy.DutyConstraint) {
	for _, c := range conditions {
		constraints = append(constraints, draft.DutyConstraint(c, refine))
	}
	return constraints
}

// leftovers returns the statements that are no part of a policy. None may look like one.
func (r *reader) leftovers(policies map[vocab.Term]bool) (statements []source.Statement) {
	// envelopes are the JSON values that have a policy inside them.
	envelopes := map[*jsontree.Node]bool{}
	for node := range policies {
		if written := r.about[node][0].JSON; written != nil {
			for n := written.Key.Parent; n != nil; n = n.Parent {
				envelopes[n] = true
			}
		}
	}
	for _, e := range r.edges {
		switch isODRL := strings.HasPrefix(e.Predicate.Value, vocab.ODRL); {
		case e.used:
		case e.Predicate.Kind == vocab.Unbound && envelopes[e.JSON.Key]:
		case e.Predicate.Kind == vocab.Unbound && envelopes[e.JSON.Key.Parent] && !r.has(e.Subject, "type"):
			r.warn(e, "no-effect", "the key %s beside the policy means nothing", e.written())
		case e.Predicate.Kind == vocab.Unbound:
			r.refuse(e, codeUnknownKey, "the key %s means nothing in this document's context%s", e.written(), suggest.Hint(e.JSON.Key.Key, slices.Values(odrlKeys)))
		case e.Object.Kind == vocab.Unbound:
		case e.key == "hasPolicy" || e.key == "assigneeOf" || e.key == "assignerOf":
			r.refuse(e, codeUnsupported, "%s is supported only for a policy in the same document", e.written())
		case isNamedLikeARule(e.Statement) && slices.ContainsFunc(r.about[e.Object], func(part *edge) bool {
			return slices.Contains([]string{"action", "target", "assignee"}, vocab.LocalName(part.Predicate.Value))
		}):
			r.refuse(e, codeUnsupported, "this looks like a rule, but <%s> is not in ODRL's namespace, <%s>", e.Predicate.Value, vocab.ODRL)
			r.abandon(e.Object, 0)
		case e.key == "implies":
			r.refuse(e, codeUnsupported, "%s is not supported; odrl:includedIn puts one action under another", e.written())
		case isODRL && !slices.Contains(odrlKeys, e.key):
			r.refuse(e, codeUnknownKey, "%s is no property of ODRL%s", e.written(), suggest.Hint(vocab.LocalName(e.Predicate.Value), slices.Values(odrlKeys)))
		case isODRL && !slices.Contains(marketKeys, e.key), e.key == "type" && isPolicyPart(e.Object.Value):
			r.refuse(e, codeIncomplete, "this is part of a rule or a constraint, but no policy in this document has it")
			r.abandon(e.Subject, 0)
		case e.key == "type" && e.JSON != nil && e.JSON.Word != "" && strings.HasPrefix(e.Object.Value, source.Base):
			r.refuse(e, codeUnknownKey, "the type %q means nothing in this document's context", e.JSON.Word)
		default:
			statements = append(statements, r.marketStatements(e)...)
		}
	}
	return statements
}

// around returns the nodes from which the statements lead to some of the given ones.
func (r *reader) around(nodes map[vocab.Term]bool) (outer []vocab.Term) {
	for queue := slices.Collect(maps.Keys(nodes)); len(queue) > 0; queue = queue[1:] {
		for _, e := range r.into[queue[0]] {
			if !nodes[e.Subject] {
				nodes[e.Subject], queue, outer = true, append(queue, e.Subject), append(outer, e.Subject)
			}
		}
	}
	return outer
}

// marketStatements also puts the source of a collection under it, since its members are the collection's.
func (r *reader) marketStatements(e *edge) []source.Statement {
	s := e.Statement
	if s.Object.Kind == vocab.LiteralKind && (e.key == "partOf" || e.key == "includedIn" || e.key == "source") {
		// The examples of the ODRL recommendation write these IRIs as strings.
		if name := r.name(e); name.IsIRI {
			s.Object = vocab.IRI(name.Text)
		}
	}
	if e.key != "source" || s.Object.Kind != vocab.IRIKind || s.Object == s.Subject {
		return []source.Statement{s}
	}
	under := s
	under.Triple = vocab.Triple{Subject: s.Object, Predicate: vocab.IRI(vocab.ODRL + "partOf"), Object: s.Subject}
	return []source.Statement{s, under}
}
