// Package vocab holds RDF terms and the IRIs that Tessera uses.
package vocab

import "strings"

// TermKind tells IRIs, blank nodes and literals apart.
type TermKind uint8

// The kinds of term. The zero Term is Unbound.
const (
	Unbound TermKind = iota
	IRIKind
	BlankKind
	LiteralKind
)

// Term is an RDF term. Two terms are the same term when they are ==.
type Term struct {
	Kind TermKind
	// Value is the IRI, the blank node's label or the literal's lexical form.
	Value string
	// Datatype is empty for plain and for language-tagged strings.
	Datatype string
	Language string
}

// Triple is an RDF statement.
type Triple struct {
	Subject, Predicate, Object Term
}

// IRI returns the term for an IRI, which it does not check.
func IRI(iri string) Term { return Term{Kind: IRIKind, Value: iri} }

// Blank returns the blank node with a label.
func Blank(label string) Term { return Term{Kind: BlankKind, Value: label} }

// Text returns a plain string literal.
func Text(text string) Term { return Term{Kind: LiteralKind, Value: text} }

// Tagged returns a language-tagged string. Tags have no letter case.
func Tagged(text, language string) Term {
	return Term{Kind: LiteralKind, Value: text, Language: strings.ToLower(language)}
}

// Typed returns a literal of a datatype.
func Typed(lexical, datatype string) Term {
	if datatype == XSD+"string" {
		return Text(lexical)
	}
	return Term{Kind: LiteralKind, Value: lexical, Datatype: datatype}
}
