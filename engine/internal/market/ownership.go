package market

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// CodeForbidden marks something that its author's role may not say.
const CodeForbidden = "forbidden"

func (f *fact) givesKind() bool { return f.predicate == vocab.Type && kindOfType[f.object.Value] != "" }

func (f *fact) isRestriction() bool {
	return f.predicate == vocab.Type && f.object.Value == schema.Restricted
}

func (f *fact) author() schema.Author { return f.document.author }

// String writes the triple for a message.
func (f *fact) String() string {
	term := func(t vocab.Term) string {
		switch {
		case t.Kind == vocab.LiteralKind:
			return strconv.Quote(t.Value[:min(len(t.Value), 100)])
		case isBlank(t.Value):
			return "[]"
		}
		return "<" + t.Value + ">"
	}
	return term(vocab.IRI(f.subject.iri)) + " <" + f.predicate + "> " + term(*f.object)
}

// deriveOwners gives a dataset to the owner who declares it, and an attribute to its dataset's.
func (w *write) deriveOwners() {
	for i := 0; i < len(w.touched); i++ {
		n, owner := w.touched[i], ""
		for _, f := range n.facts {
			if f.givesKind() && n.kind == schema.Dataset {
				owner = max(owner, f.author().Owner())
			}
		}
		if n.owner = owner; owner != w.before[n].owner {
			for _, f := range n.facts {
				if f.predicate == schema.Attribute {
					w.touch(w.node(f.object.Value))
				}
			}
		}
	}
	for _, n := range w.touched {
		if n.kind != schema.Dataset && len(n.attributeOf) > 0 && n.attributeOf[0].other.kind == schema.Dataset {
			n.owner = n.attributeOf[0].other.owner
		}
		if n.live = n.facts; slices.ContainsFunc(n.facts, isIdle) {
			n.live = slices.DeleteFunc(slices.Clone(n.facts), isIdle)
		}
	}
}

// isIdle is true of what an owner or an editor says of a thing that is not
// theirs to describe. They may have said it before the IRI was declared, to
// lie in wait, and so decisions never see it.
func isIdle(f *fact) bool {
	switch f.author().Role {
	case schema.Owner:
		return f.subject.owner != f.author().Name
	case schema.Editor:
		return !f.subject.isVocabulary()
	}
	return false
}

// isVocabulary reports whether an editor may describe the node.
func (n *node) isVocabulary() bool {
	return n.kind.Parent() != schema.Group && n.kind != schema.Dataset && len(n.attributeOf) == 0
}

// forbid refuses a fact. If it is in a stored document, the write is in conflict with that.
func (w *write) forbid(f *fact, why string) {
	if w.incoming[f.document.name] == f.document {
		w.refuse(f.position(), CodeForbidden, "%s may not say %s: %s", f.author(), f, why)
	} else {
		w.refuse(f.position(), codeOwned, "after this write, %s could no longer say %s: %s", f.author(), f, why)
	}
}

// checkOwnership holds for every state of the market.
func (w *write) checkOwnership(n *node) {
	for _, f := range n.facts {
		switch author := f.author(); {
		case author.Role == schema.Owner && (f.givesKind() || relations[f.predicate] != unrelated):
			w.checkOwnersStructure(f)
		case author.Role == schema.Editor && (f.givesKind() || relations[f.predicate] != unrelated):
			other := w.nodes[f.object.Value]
			if !n.isVocabulary() || (!f.givesKind() && other != nil && !other.isVocabulary()) {
				w.forbid(f, onlyVocabulary)
			}
		}
	}
	if n.owner == "" && !slices.ContainsFunc(n.attributeOf, func(t *tie) bool { return t.other.owner != "" }) {
		return
	}
	// claims are the facts that make the node someone's. They must all make it the same one's.
	claims := slices.DeleteFunc(slices.Clone(n.facts), func(f *fact) bool { return !f.givesKind() })
	owners := map[string]bool{}
	for _, f := range claims {
		owners[f.author().Owner()] = true
	}
	for _, t := range n.attributeOf {
		claims, owners[t.other.owner] = append(claims, t.fact), true
	}
	if len(owners) > 1 || (n.kind != "" && n.kind != schema.Dataset && n.owner != "") {
		claim := claims[max(0, slices.IndexFunc(claims, func(f *fact) bool { return w.incoming[f.document.name] == f.document }))]
		if claim.author() != (schema.Author{}) {
			w.forbid(claim, "someone else has declared <"+n.iri+">")
		} else {
			w.conflict = true
			w.refuse(claim.position(), codeOwned, "<%s> belongs to the owner %s", n.iri, cmp.Or(n.owner, w.before[n].owner))
		}
	}
}

const (
	onlyVocabulary = "an editor declares only purposes, operations, categories, hierarchies of values and conditions"
	onlyDatasets   = "an owner describes only its own datasets and their attributes"
)

func (w *write) checkOwnersStructure(f *fact) {
	n, object := f.subject, w.nodes[f.object.Value]
	isOwn := func(n *node) bool { return n != nil && n.owner == f.author().Name }
	var allowed bool
	switch relation := relations[f.predicate]; {
	case f.givesKind():
		allowed = kindOfType[f.object.Value] == schema.Dataset
	case n.kind == schema.Dataset:
		allowed = isOwn(n) && relation != isAbove
	default:
		allowed = isOwn(n) && relation == isUnder && isOwn(object)
	}
	if !allowed {
		w.forbid(f, onlyDatasets)
	}
}

// checkAuthorship holds when a document is written: it may speak only of what is its author's then.
func (w *write) checkAuthorship(d *document) {
	if d.author.Role == schema.Editor {
		for _, p := range d.policies {
			w.refuse(cmp.Or(p.At, firstRuleOf(p)), CodeForbidden, "%s may not write rules: %s", d.author, onlyVocabulary)
		}
		for _, f := range d.facts {
			if isIdle(f) || f.predicate == schema.WorkingHours || f.predicate == schema.TimeZone {
				w.forbid(f, onlyVocabulary)
			}
		}
		return
	}
	for _, p := range d.policies {
		// A bare word such as "policy-1" is no one's in particular.
		taken := func(other *draft.Policy) bool { return w.documents[other.At.Document].author != d.author }
		if !strings.HasPrefix(p.UID, source.Base) && slices.ContainsFunc(w.policies[p.UID], taken) {
			w.refuse(p.At, CodeForbidden, "%s may not declare the policy <%s>: someone else has", d.author, p.UID)
		}
	}
	described := w.describedBy(d)
	for _, f := range d.facts {
		switch {
		case f.givesKind() && f.subject.owner == d.author.Name:
			w.checkClaim(f, f.subject)
		case f.predicate == schema.Attribute && !isIdle(f):
			w.checkClaim(f, w.nodes[f.object.Value])
		case isIdle(f) && !f.isRestriction() && (!described[f.subject] || f.subject.hasPlace()):
			w.forbid(f, onlyDatasets)
		}
	}
}

func firstRuleOf(p *draft.Policy) (at policy.Position) {
	if len(p.Rules) > 0 {
		at = p.Rules[0].At
	}
	return at
}

// describedBy returns what an owner's document may describe for the catalog's
// sake: what its datasets and restricted properties point at, such as a
// distribution, and the envelopes of its policies.
func (w *write) describedBy(d *document) map[*node]bool {
	var roots []*node
	for _, f := range d.facts {
		if !isIdle(f) || f.isRestriction() || d.envelopes[f.subject.iri] {
			roots = append(roots, f.subject)
		}
	}
	return w.reachable(d, roots, func(*fact) bool { return true })
}

// hasPlace reports whether the node has a place in the market, and so is no mere description.
func (n *node) hasPlace() bool {
	return n.kind != "" || len(n.attributeOf)+len(n.up)+len(n.down) > 0 || strings.HasPrefix(n.iri, vocab.Tessera) && !isBlank(n.iri)
}

// checkClaim refuses to make an IRI an owner's dataset or attribute if others already speak of it.
func (w *write) checkClaim(f *fact, n *node) {
	owner := f.author().Name
	if w.before[n].owner == owner || n.owner != owner {
		return
	}
	byOthers := slices.ContainsFunc(n.facts, func(other *fact) bool { return other.author().Role != schema.Owner }) ||
		slices.ContainsFunc(slices.Concat(n.up, n.down, n.same), func(t *tie) bool { return t.author() != f.author() })
	around := w.datasetAround(n.iri)
	if byOthers || (around != nil && around.owner != owner) {
		w.forbid(f, "someone else has declared <"+n.iri+">, or the dataset that it lies in")
	}
}
