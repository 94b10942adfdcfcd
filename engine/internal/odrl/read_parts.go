package odrl

import (
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// parts reads what a policy and a rule may both have.
func (r *reader) parts(node vocab.Term) (p draft.Parts) {
	for _, e := range r.takeAll(node, "assignee") {
		name, condition := r.narrowed(e, inParty)
		p.Assignees = append(p.Assignees, draft.Party{Name: name, Condition: condition})
	}
	for _, e := range r.takeAll(node, "target") {
		p.Targets = append(p.Targets, r.target(e))
	}
	for _, e := range r.takeAll(node, "action") {
		p.Actions = append(p.Actions, r.action(e))
	}
	for _, e := range r.takeAll(node, "purpose") {
		p.Purposes = append(p.Purposes, r.plainName(e))
	}
	for _, e := range r.takeAll(node, "output") {
		p.Outputs = append(p.Outputs, r.plainName(e))
	}
	p.Condition = policy.And(r.constraints(node, "constraint", inRule)...)
	r.refuseMethods(p.Condition)
	return p
}

// plainName reads a thing that nothing narrows. What the document says of one
// that has an IRI is market data; of one that has only a name, nothing can be.
func (r *reader) plainName(e *edge) draft.Name {
	named := e
	if uid := r.takeOne(e.Object, "uid"); uid != nil && e.Object.Kind == vocab.BlankKind {
		named = uid
	}
	name := r.name(named)
	if e.Object.Kind == vocab.BlankKind || !name.IsIRI {
		r.take(e.Object, "type")
		r.close(e.Object, "something that is given by its name alone", []string{"type", "uid", "refinement", "view", "onMetadata"})
	}
	return name
}

var collectionKeys = []string{"type", "uid", "source", "refinement", "view", "onMetadata"}

// narrowed reads a party or an asset, which may be a collection with refinements.
func (r *reader) narrowed(e *edge, where place) (draft.Name, policy.Condition) {
	node := e.Object
	if !r.spend(e, 0) || (node.Kind != vocab.BlankKind && !r.has(node, "refinement", "view", "onMetadata")) {
		return r.plainName(e), policy.Condition{}
	}
	condition := policy.And(r.constraints(node, "refinement", where)...)
	source := r.takeOne(node, "source")
	if source == nil {
		r.checkNotShared(e)
		return r.plainName(e), condition
	}
	r.take(node, "uid")
	r.checkType(node, "a collection", "PartyCollection", "AssetCollection", "Party", "Asset")
	r.close(node, "a collection", collectionKeys)
	return r.plainName(source), condition
}

// checkNotShared refuses a refinement on a thing's own IRI if another rule
// names that IRI: in RDF the refinement would narrow that rule as well.
func (r *reader) checkNotShared(e *edge) {
	uses := 0
	for _, other := range r.into[e.Object] {
		if slices.Contains([]string{"assignee", "target", "action", "source", "value"}, other.key) {
			uses++
		}
	}
	if uses > 1 && e.Object.Kind == vocab.IRIKind {
		r.refuse(e, codeBadValue, "<%s> is refined under its own IRI and used twice; refine a node of its own, which names it with source (for an action, rdf:value)", e.Object.Value)
	}
}

func (r *reader) target(e *edge) (target draft.Target) {
	for _, attribute := range r.takeAll(e.Object, "view") {
		target.View = append(target.View, r.name(attribute))
	}
	if flag := r.takeOne(e.Object, "onMetadata"); flag != nil {
		if target.OnMetadata = flag.Object.Value == "true"; !target.OnMetadata {
			r.refuse(flag, codeBadValue, "%s is true or left out", flag.written())
		}
	}
	target.Name, target.Condition = r.narrowed(e, inAsset)
	return target
}

// actionName returns an action, and the node that has its refinements.
func (r *reader) actionName(e *edge) (draft.Name, vocab.Term) {
	value := r.takeOne(e.Object, "value")
	if value == nil {
		if r.has(e.Object, "refinement") {
			r.checkNotShared(e)
		}
		return r.plainName(e), e.Object
	}
	r.take(e.Object, "uid")
	r.checkType(e.Object, "an action", "Action")
	r.close(e.Object, "an action", []string{"type", "uid", "value", "refinement"})
	return r.plainName(value), e.Object
}

func (r *reader) action(e *edge) draft.Action {
	name, node := r.actionName(e)
	a := draft.Action{Name: name}
	refinements := r.constraints(node, "refinement", inRule)
	settings := flatten(refinements)
	if !slices.ContainsFunc(settings, isMethod) {
		a.Condition = policy.And(refinements...)
		r.refuseMethods(a.Condition)
		return a
	}
	if local := vocab.Fold(name.Local()); local != "derive" && local != "anonymize" {
		r.refuse(e, codeUnsupported, "only derive and anonymize can have a method, not %s", name)
	}
	// A parameter goes with the method before it; one before all methods, with the first.
	first := slices.IndexFunc(settings, isMethod)
	for _, c := range slices.Concat(settings[first:first+1], settings[:first], settings[first+1:]) {
		if !r.addSetting(&a, c) {
			r.refuseMethods(c)
			a.Condition = policy.And(a.Condition, c)
		}
	}
	return a
}

func flatten(conditions []policy.Condition) (flat []policy.Condition) {
	for _, c := range conditions {
		if c.Op == policy.OpAnd || c.Op == policy.OpSequence {
			flat = append(flat, flatten(c.Parts)...)
		} else {
			flat = append(flat, c)
		}
	}
	return flat
}

func isMethod(c policy.Condition) bool {
	return c.Op == policy.OpEqual && vocab.Unify(c.Left.IRI) == method
}

// addSetting takes a refinement as a method or as a parameter of the last one, if it is either.
func (r *reader) addSetting(a *draft.Action, c policy.Condition) bool {
	iri := vocab.Unify(c.Left.IRI)
	isAssignment := c.Op == policy.OpEqual || c.Op == policy.OpIn || c.Op == policy.OpPartOf
	_, placeErr := strconv.Atoi(strings.TrimPrefix(iri, argumentPrefix))
	parameter := draft.Parameter{Values: c.Right}
	switch {
	case isMethod(c):
		name := draft.Name{Text: c.Right[0].Value, IsIRI: c.Right[0].Kind == policy.KindIRI}
		a.Steps = append(a.Steps, draft.Step{At: c.At, Method: name.Local()})
		return true
	case isAssignment && strings.HasPrefix(iri, vocab.MOSAICrOWN) && iri != method:
		parameter.Name = vocab.LocalName(iri)
	case !isAssignment || placeErr != nil:
		return false
	}
	last := &a.Steps[len(a.Steps)-1]
	last.Parameters = append(last.Parameters, parameter)
	return true
}

// refuseMethods keeps a misplaced method from turning an ingestion rule into a grant of access.
func (r *reader) refuseMethods(c policy.Condition) {
	for leaf := range c.Leaves() {
		if vocab.Unify(leaf.Left.IRI) == method {
			r.problems = append(r.problems, policy.Problem{Position: leaf.At, Code: codeUnsupported,
				Message: "a method is supported only as a refinement of derive or anonymize, with eq, alone or under and"})
		}
	}
}
