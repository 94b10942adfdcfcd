// Package schema is what the writer of the store and its readers agree on:
// the graphs, the kinds of thing, and the triples of a stored rule.
package schema

import (
	"fmt"
	"net/url"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/vocab"
)

// FormatVersion is the version of the layout in the store.
const FormatVersion = "1"

// MarketGraphPrefix starts the name of the graph that has all that decisions
// read: one graph, since a property path stays inside one. The head says which.
const MarketGraphPrefix = vocab.Tessera + "graph:market:"

// Graphs has something for each of the three graphs that follow from the documents.
type Graphs[T any] [3]T

// The places in Graphs.
const (
	// ForDecisions is the market's graph.
	ForDecisions = iota
	// ForCatalog has what every role may browse.
	ForCatalog
	// ForVocabulary is the part of that which an ontology editor gets back, as it was stated.
	ForVocabulary
)

// GraphsOf returns the names of a market's graph and of those that go with it.
func GraphsOf(market string) Graphs[string] {
	return Graphs[string]{market, market + ":catalog", market + ":vocabulary"}
}

// Delta is a change of one graph.
type Delta struct{ Delete, Insert []vocab.Triple }

// IRIs that both sides use.
const (
	Under        = vocab.Tessera + "under"
	Key          = vocab.Tessera + "key"
	Attribute    = vocab.Tessera + "attribute"
	Market       = vocab.Tessera + "market"
	WorkingHours = vocab.Tessera + "workingHours"
	TimeZone     = vocab.Tessera + "timeZone"
	Identifier   = vocab.DCT + "identifier"
	OwnedBy      = vocab.Tessera + "owner"
	Means        = vocab.Tessera + "means"
	Restricted   = vocab.Tessera + "Restricted"
	// BlankPrefix starts the IRI that stands for a document's blank node.
	BlankPrefix = vocab.Tessera + "blank:"
)

// Kind is what a thing in one of the four hierarchies is.
type Kind string

// The kinds.
const (
	Subject   Kind = "subject"
	Group     Kind = "group"
	Dataset   Kind = "dataset"
	Category  Kind = "category"
	Operation Kind = "operation"
	Purpose   Kind = "purpose"
	// Predicate is a named condition, which is in no hierarchy.
	Predicate Kind = "predicate"
)

// Class returns the rdf:type of things of this kind.
func (k Kind) Class() string {
	if k == Dataset {
		return vocab.DCAT + "Dataset"
	}
	return vocab.Tessera + strings.ToUpper(string(k[:1])) + string(k[1:])
}

// Parent returns the kind that things of this kind lie under.
func (k Kind) Parent() Kind {
	switch k {
	case Subject:
		return Group
	case Dataset:
		return Category
	}
	return k
}

// Key returns the t:key of the thing of this kind that has a name.
func (k Kind) Key(name string) string {
	if k.IsFolded() {
		return string(k) + ":" + vocab.Fold(name)
	}
	return string(k) + ":" + norm.NFC.String(name)
}

// IsFolded reports whether names of this kind match in any letter case.
func (k Kind) IsFolded() bool { return k == Operation || k == Purpose || k == Predicate }

// WithArticle returns "a group", "an operation" and so on.
func (k Kind) WithArticle() string {
	if k == Operation {
		return "an " + string(k)
	}
	return "a " + string(k)
}

// KindOf returns the kind in a t:key.
func KindOf(key string) Kind {
	kind, _, _ := strings.Cut(key, ":")
	return Kind(kind)
}

// IsAny reports whether a name or an IRI means the root of the hierarchies.
func IsAny(text string) bool { return strings.EqualFold(text, "Any") || text == vocab.Any }

// IsAnonymous reports whether a name or an IRI means the unregistered subject.
func IsAnonymous(text string) bool { return text == "anonymous" || text == vocab.Anonymous }

// Name returns a thing's name, given its dct:identifier if it has one.
func Name(iri string, identifier vocab.Term) string {
	if identifier.Kind == vocab.LiteralKind {
		return norm.NFC.String(vocab.Canonical(identifier).Value)
	}
	return vocab.LocalName(iri)
}

// PropertyNames returns the names under which conditions read a predicate.
func PropertyNames(predicate string) []string {
	switch predicate {
	case vocab.Type, Under, Key, Attribute, OwnedBy:
		return nil
	case vocab.MOSAICrOWN + "semanticType":
		return []string{"semanticType", "type"}
	}
	return []string{vocab.LocalName(predicate)}
}

// DocumentIRI returns the IRI of a document, which is also the policy that has its rules.
func DocumentIRI(name string) string { return vocab.Tessera + "document:" + url.PathEscape(name) }

// CheckIRI returns an error for an IRI that is not valid, or that the stores
// would not keep apart from another: Fuseki removes dot segments.
func CheckIRI(iri string) error {
	if err := vocab.CheckIRI(iri); err != nil {
		return err
	}
	path, _, _ := strings.Cut(iri, "#")
	path, _, _ = strings.Cut(path, "?")
	if strings.Contains(path, "/.") && (strings.Contains(path+"/", "/./") || strings.Contains(path+"/", "/../")) {
		return fmt.Errorf(`<%s> has a "." or ".." segment; write the IRI without it`, iri)
	}
	return nil
}

// Prefixes are those that Turtle is written with.
var Prefixes = map[string]string{
	"odrl": vocab.ODRL, "t": vocab.Tessera, "mosaicrown": vocab.MOSAICrOWN, "xsd": vocab.XSD, "rdf": vocab.RDF,
	"rdfs": vocab.RDFS, "dct": vocab.DCT, "dcat": vocab.DCAT, "skos": vocab.SKOS, "owl": vocab.OWL, "prov": vocab.PROV,
}
