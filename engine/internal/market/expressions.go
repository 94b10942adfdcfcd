package market

import (
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// edgesOfExpressions returns the edges that OWL's class expressions imply
// outright: a class that is under or equal to an intersection is under each
// named class in it, and each named class in a union is under its equal.
func (r *factReader) edgesOfExpressions(statements []source.Statement) (edges []source.Statement) {
	type key struct {
		subject   vocab.Term
		predicate string
	}
	objects := map[key]vocab.Term{}
	for _, s := range statements {
		if s.Subject.Kind == vocab.BlankKind {
			objects[key{s.Subject, s.Predicate.Value}] = s.Object
		}
	}
	steps := 4 * len(statements)
	var members func(expression vocab.Term, operator string) []vocab.Term
	members = func(expression vocab.Term, operator string) (named []vocab.Term) {
		for cell := objects[key{expression, vocab.OWL + operator}]; cell.Kind == vocab.BlankKind && steps > 0; cell = objects[key{cell, vocab.RDF + "rest"}] {
			steps--
			if member := objects[key{cell, vocab.RDF + "first"}]; member.Kind == vocab.IRIKind {
				named = append(named, member)
			} else {
				named = append(named, members(member, operator)...)
			}
		}
		return named
	}
	for _, s := range statements {
		isEquivalence := s.Predicate.Value == vocab.OWL+"equivalentClass"
		if s.Subject.Kind != vocab.IRIKind || s.Object.Kind != vocab.BlankKind || (!isEquivalence && s.Predicate.Value != vocab.RDFS+"subClassOf") {
			continue
		}
		add := func(child, parent vocab.Term) {
			edge := s
			edge.Triple = vocab.Triple{Subject: child, Predicate: vocab.IRI(vocab.RDFS + "subClassOf"), Object: parent}
			edges = append(edges, edge)
		}
		for _, parent := range members(s.Object, "intersectionOf") {
			add(s.Subject, parent)
		}
		if isEquivalence {
			for _, child := range members(s.Object, "unionOf") {
				add(child, s.Subject)
			}
			r.warn(s.Position(r.document.name), codeNoEffect, "Tessera does no reasoning: of this definition of <%s>, only the named classes count", s.Subject.Value)
		}
	}
	if steps <= 0 && len(statements) > 0 {
		r.refuse(statements[0].Position(r.document.name), source.CodeLimit, "the class expressions of this document contain themselves, or share too much")
	}
	return edges
}
