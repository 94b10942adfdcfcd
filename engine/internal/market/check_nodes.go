package market

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/hours"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// checkNodes checks every node that the write may have changed.
func (w *write) checkNodes() {
	for _, n := range w.touched {
		if n.kind != "" {
			w.checkKind(n)
			w.checkName(n)
			w.warnOfNamesake(n)
			w.warnOfEditorsTies(n)
		}
		for _, t := range n.up {
			w.checkEdge(n, t)
		}
		for _, t := range n.same {
			w.checkEquivalence(n, t)
		}
		w.checkAttributes(n)
		w.checkOwnership(n)
		w.checkPredicate(n)
		if n.iri == schema.Market {
			w.checkSettings(n)
		}
	}
	w.checkCycles()
}

// place returns where the node is declared, in a document of this write if it is in one.
func (w *write) place(n *node) policy.Position {
	facts := slices.Concat(n.factsOf(schema.Identifier), n.facts)
	for _, t := range slices.Concat(n.up, n.attributeOf) {
		facts = append(facts, t.fact)
	}
	i := slices.IndexFunc(facts, func(f *fact) bool { return w.incoming[f.document.name] == f.document })
	return facts[max(i, 0)].position()
}

func (w *write) checkKind(n *node) {
	if _, clash := n.declaredKind(); clash != nil {
		w.refuse(clash.position(), codeWrongKind, "%s cannot be both %s and %s; give each its own IRI",
			n.label(), n.kind.WithArticle(), kindOfType[clash.object.Value].WithArticle())
	}
	if strings.HasPrefix(n.iri, "file:") && !strings.HasPrefix(n.iri, "file:///") {
		// Fuseki would rewrite it.
		w.refuse(w.place(n), codeBadValue, "<%s> must start with file:///", n.iri)
	}
	for _, f := range n.facts {
		if other := w.nodes[f.object.Value]; f.predicate == vocab.Type && other != nil && other.kind == n.kind.Parent() {
			w.warn(f.position(), codeNoEffect, "rdf:type does not put %s under %s; use odrl:partOf or skos:broader", n.name, other.name)
		}
	}
}

func (w *write) checkIdentifier(n *node) {
	identifiers := n.factsOf(schema.Identifier)
	for _, f := range identifiers {
		switch {
		case f.object.Kind != vocab.LiteralKind:
			w.refuse(f.position(), codeBadValue, "the dct:identifier of <%s> must be text", n.iri)
		case f.object.Value != identifiers[0].object.Value:
			w.refuse(w.place(n), codeAmbiguous, "<%s> has two identifiers, %q and %q", n.iri, identifiers[0].object.Value, f.object.Value)
		case n.isBuiltIn() && n.name != vocab.LocalName(n.iri):
			w.refuse(f.position(), codeReserved, "<%s> is built in, and cannot be renamed", n.iri)
		}
	}
	if strings.TrimSpace(n.name) == "" || strings.ContainsRune(n.name, 0) {
		w.refuse(w.place(n), codeBadValue, "<%s> has no usable name; give it a dct:identifier", n.iri)
	}
}

func (w *write) checkName(n *node) {
	w.checkIdentifier(n)
	if isReserved(n) {
		w.refuse(w.place(n), codeReserved, "%s cannot be named %q, which has a meaning of its own; give <%s> another dct:identifier",
			n.kind.WithArticle(), n.name, n.iri)
	}
	// A request may give a name or an IRI, so one thing's name must not be another's IRI.
	for _, other := range slices.Concat(w.named[n.listedAs], w.named[vocab.Fold(n.iri)], w.spelledLike(n)) {
		if other == nil || other == n || !clashes(n, other) {
			continue
		}
		at, otherAt := w.place(n), w.place(other)
		if isStored := w.incoming[otherAt.Document] == nil; isStored || n.iri > other.iri {
			w.conflict = w.conflict || isStored
			w.refuse(at, codeDuplicateName, "the %s %s has the name of the %s %s (%s)", n.kind, n.label(), other.kind, other.label(), otherAt)
			return
		}
	}
}

// spelledLike returns the things whose IRI a request could take a node's name for.
func (w *write) spelledLike(n *node) []*node {
	if !n.kind.IsFolded() || n.name == n.iri || !vocab.HasScheme(n.name) {
		return []*node{w.nodes[n.name]}
	}
	if w.foldedIRIs == nil {
		w.foldedIRIs = map[string][]*node{}
		for iri, other := range w.nodes {
			if other.kind.IsFolded() {
				w.foldedIRIs[vocab.Fold(iri)] = append(w.foldedIRIs[vocab.Fold(iri)], other)
			}
		}
	}
	return w.foldedIRIs[vocab.Fold(n.name)]
}

func isReserved(n *node) bool {
	// A request takes such a name for an IRI in another namespace.
	if alias := vocab.Unify(strings.ToLower(n.name)); alias != strings.ToLower(n.name) && vocab.Unify(n.name) != n.iri {
		return true
	}
	switch n.kind {
	case schema.Subject, schema.Group:
		return schema.IsAny(n.name) || schema.IsAnonymous(n.name)
	case schema.Dataset:
		object, err := notation.ParseObject(n.name)
		return schema.IsAny(n.name) || n.listedAs == "dataset" || (err == nil && (object.OnMetadata || object.View != nil))
	}
	return schema.IsAny(n.name)
}

func clashes(a, b *node) bool {
	switch {
	case a.kind.Parent() != b.kind.Parent():
	case a.kind.Key(a.name) == a.kind.Key(b.iri) || a.kind.Key(b.name) == a.kind.Key(a.iri):
		return true
	case a.kind == schema.Subject && b.kind == schema.Subject:
		return a.name == b.name
	case a.kind == schema.Dataset || b.kind == schema.Dataset:
		return a.listedAs == b.listedAs
	}
	return false
}

func (w *write) checkEdge(child *node, edge *tie) {
	parent, at := edge.other, edge.position()
	wanted := child.kind.Parent()
	switch kind := parent.kindBelow(); {
	case isRoot(parent.iri) && kind == "", kind != "" && kind == wanted:
	case kind != "":
		w.refuse(at, codeWrongKind, "%s is %s, and cannot lie under %s, which is for %s",
			child.label(), child.kind.WithArticle(), parent.label(), kind.WithArticle())
	case parent.kind != "" && len(child.attributeOf) == 0:
		w.refuse(at, codeWrongKind, "%s lies under %s, which is %s; only %s has members",
			child.label(), parent.label(), parent.kind.WithArticle(), parent.kind.Parent().WithArticle())
	case child.kind == "" && parent.isDeclared():
	case child.kind == schema.Purpose:
		w.warn(at, codeUndeclared, "the purpose %s lies under <%s>, which is not a declared purpose%s", child.name, parent.iri, w.hint(parent.iri, true, wanted))
	case child.kind == "" && len(child.factsOf(vocab.Type)) > 0:
		// Vocabularies point outside themselves, and no rule or member can depend on this node.
		w.warn(at, codeUndeclared, "%s lies under <%s>, which is not declared%s", child.label(), parent.iri, w.hint(parent.iri, true))
	case child.kind == "":
		w.refuse(at, codeUndeclared, "%s lies under <%s>, which is not declared%s", child.label(), parent.iri, w.hint(parent.iri, true))
	default:
		w.refuse(at, codeUndeclared, "the %s %s lies under <%s>, which is not a declared %s%s",
			child.kind, child.name, parent.iri, wanted, w.hint(parent.iri, true, wanted))
	}
}

func (w *write) checkEquivalence(n *node, t *tie) {
	switch other := t.other; {
	case other == n || isRoot(n.iri):
	case isRoot(other.iri):
		w.refuse(t.position(), codeWrongKind, "%s cannot be the same as <%s>; put it under it", n.label(), other.iri)
	case n.kind == "" || (other.kind == n.kind && isCollection(n.kind)):
	case other.kind != "":
		first, second := t.subject, w.nodes[t.object.Value]
		w.refuse(t.position(), codeWrongKind, "the %s %s cannot be the same as the %s %s; only two groups, categories, operations or purposes can",
			first.kind, first.label(), second.kind, second.label())
	case isCollection(n.kind):
		w.warn(t.position(), codeUndeclared, "%s is the same as <%s>, which counts only once that is declared", n.name, other.iri)
	}
}

func (w *write) checkAttributes(n *node) {
	if len(n.attributeOf) > 0 {
		w.checkIdentifier(n)
	}
	byName := map[string]*node{}
	for _, f := range n.live {
		if n.kind != schema.Dataset && (f.predicate == schema.EpsilonBudget || f.predicate == schema.DeltaBudget) {
			w.refuse(f.position(), codeUndeclared, "<%s> has a budget, but is not declared as a dcat:Dataset", n.iri)
		}
	}
	for _, f := range n.factsOf(schema.Attribute) {
		if n.kind != schema.Dataset {
			w.refuse(f.position(), codeWrongKind, "%s has attributes, but is not declared as a dcat:Dataset", n.label())
			return
		}
		// Tables and SQL match columns in any letter case.
		attribute := w.nodes[f.object.Value]
		if other := byName[vocab.Fold(attribute.name)]; other != nil && other != attribute {
			w.refuse(f.position(), codeDuplicateName, "%s has two attributes of one name, %s and %s", n.name, other.label(), attribute.label())
		}
		byName[vocab.Fold(attribute.name)] = attribute
	}
}

func (w *write) checkSettings(market *node) {
	for _, f := range market.factsOf(schema.WorkingHours) {
		if _, err := hours.Parse(f.object.Value); err != nil {
			w.refuse(f.position(), codeBadValue, "%v", err)
		}
	}
	zones := market.factsOf(schema.TimeZone)
	for _, f := range zones {
		if _, err := hours.Zone(f.object.Value); err != nil {
			w.refuse(f.position(), codeBadValue, "%v", err)
		} else if *f.object != *zones[0].object {
			w.refuse(f.position(), codeAmbiguous, "the market's time zone is already %q (%s)", zones[0].object.Value, zones[0].position())
		}
	}
}
