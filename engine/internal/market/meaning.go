package market

import (
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// relation is what a predicate says of its subject and its object.
type relation int

const (
	unrelated relation = iota
	isUnder
	isAbove
	isSame
	hasAttribute
)

var relations = map[string]relation{
	vocab.SKOS + "broader":             isUnder,
	vocab.SKOS + "narrower":            isAbove,
	vocab.RDFS + "subClassOf":          isUnder,
	vocab.ODRL + "partOf":              isUnder,
	vocab.ODRL + "includedIn":          isUnder,
	vocab.DCAT + "theme":               isUnder,
	vocab.MOSAICrOWN + "belongsTo":     isUnder,
	vocab.MOSAICrOWN + "declinationOf": isUnder,
	vocab.OWL + "equivalentClass":      isSame,
	vocab.OWL + "sameAs":               isSame,
	vocab.SKOS + "exactMatch":          isSame,
	schema.Attribute:                   hasAttribute,
}

var kindOfType = map[string]schema.Kind{
	vocab.Tessera + "Subject":      schema.Subject,
	vocab.Tessera + "Group":        schema.Group,
	vocab.Tessera + "Category":     schema.Category,
	vocab.Tessera + "Purpose":      schema.Purpose,
	vocab.Tessera + "Operation":    schema.Operation,
	vocab.Tessera + "Predicate":    schema.Predicate,
	vocab.DCAT + "Dataset":         schema.Dataset,
	vocab.ODRL + "Party":           schema.Subject,
	vocab.ODRL + "PartyCollection": schema.Group,
	vocab.ODRL + "Asset":           schema.Dataset,
	vocab.ODRL + "AssetCollection": schema.Category,
	vocab.ODRL + "Action":          schema.Operation,
	vocab.DPV + "Purpose":          schema.Purpose,
	vocab.DPVOWL + "Purpose":       schema.Purpose,
}

// isWideType is true of the types that ODRL's collections have as well.
func isWideType(iri string) bool { return iri == vocab.ODRL+"Party" || iri == vocab.ODRL+"Asset" }

// isRoot reports whether an edge to the IRI is an edge to Any.
func isRoot(iri string) bool {
	switch iri {
	case vocab.Any, vocab.OWL + "Thing", vocab.RDFS + "Resource", vocab.SKOS + "Concept":
		return true
	}
	return kindOfType[iri] != ""
}

// isCollection reports whether things of a kind can have others under them.
func isCollection(kind schema.Kind) bool { return kind != "" && kind == kind.Parent() }

// kindBelow returns the kind that an untyped node under n has.
func (n *node) kindBelow() schema.Kind {
	if kind := kindOfType[n.iri]; kind != "" {
		return kind.Parent()
	}
	if isCollection(n.kind) {
		return n.kind
	}
	return ""
}

// declaredKind returns the kind that the node's types give it and, if they disagree, one that does.
func (n *node) declaredKind() (kind schema.Kind, clash *fact) {
	if isRoot(n.iri) {
		return "", nil
	}
	for _, f := range n.facts {
		stated := kindOfType[f.object.Value]
		if f.predicate == vocab.Type && stated != "" && (kind == "" || stated == kind.Parent()) {
			kind = stated
		}
	}
	for _, f := range n.facts {
		stated := kindOfType[f.object.Value]
		if f.predicate == vocab.Type && stated != "" && stated != kind && (!isWideType(f.object.Value) || stated.Parent() != kind) {
			return kind, f
		}
	}
	return kind, nil
}

// Edge returns the lower and the upper end of a triple that says "is under".
func Edge(t vocab.Triple) (child, parent vocab.Term, isEdge bool) {
	switch relations[vocab.Unify(t.Predicate.Value)] {
	case isUnder:
		return t.Subject, t.Object, true
	case isAbove:
		return t.Object, t.Subject, true
	}
	return child, parent, false
}

// Declares reports whether a triple gives its subject a kind, or attributes.
func Declares(t vocab.Triple) bool {
	return t.Predicate.Value == schema.Attribute || (t.Predicate.Value == vocab.Type && kindOfType[t.Object.Value] != "")
}

// IsBuiltIn reports whether an edge to the IRI needs no declaration of it.
func IsBuiltIn(iri string) bool { return isRoot(iri) || iri == vocab.Anonymous }

// Relates reports whether a predicate is an edge, an equivalence or the link to an attribute.
func Relates(predicate string) bool { return relations[predicate] != unrelated }
