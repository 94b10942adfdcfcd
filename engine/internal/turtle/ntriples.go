package turtle

import (
	"strings"

	"example.com/tessera/vocab"
)

// nTriplesLine reads one line, or skips what is left of it after a problem.
func (p *parser) nTriplesLine() {
	// From here on, a token that starts a line is past the end of this one.
	p.token.startsLine = false
	if p.nTriple() && !p.atLineEnd() {
		p.expected("the end of the line after a triple")
	}
	for !p.atLineEnd() {
		p.advance()
	}
}

func (p *parser) nTriple() bool {
	subject, ok := p.nNode("a subject (an IRI in < > or a blank node)")
	if !ok {
		return false
	}
	predicate, ok := p.nIRI("a predicate (an IRI in < >)")
	if !ok {
		return false
	}
	start := p.token.start
	object, ok := p.nObject()
	if !ok {
		return false
	}
	if p.atLineEnd() || !p.accept(".") {
		return p.expectedOnLine(`"." after the object`)
	}
	p.emit(subject, predicate, object, start)
	return true
}

func (p *parser) nObject() (vocab.Term, bool) {
	if !p.onLine(tokenString) {
		return p.nNode("an object (an IRI in < >, a blank node or a string)")
	}
	if written := p.written(); written[0] != '"' || strings.HasPrefix(written, `"""`) {
		p.report(p.token.start, `expected a string between one " and another; other quotes are for Turtle`)
		return vocab.Term{}, false
	}
	text := p.token.value
	p.advance()
	switch {
	case p.onLine(tokenAtWord):
		language := p.token.value
		p.advance()
		return vocab.Tagged(text, language), true
	case !p.atLineEnd() && p.accept("^^"):
		datatype, ok := p.nIRI(`a datatype (an IRI in < >) after "^^"`)
		return vocab.Typed(text, datatype.Value), ok
	}
	return vocab.Text(text), true
}

func (p *parser) nNode(wanted string) (vocab.Term, bool) {
	if p.onLine(tokenBlank) {
		return p.labelledBlank(), true
	}
	return p.nIRI(wanted)
}

func (p *parser) nIRI(wanted string) (vocab.Term, bool) {
	if !p.onLine(tokenIRI) {
		return vocab.Term{}, p.expectedOnLine(wanted)
	}
	iri := p.token.value
	if !vocab.HasScheme(iri) {
		return vocab.Term{}, p.expected("an absolute IRI")
	}
	p.advance()
	return vocab.IRI(iri), true
}

func (p *parser) atLineEnd() bool { return p.token.startsLine || p.token.kind == tokenEnd }

func (p *parser) onLine(kind tokenKind) bool { return p.token.kind == kind && !p.token.startsLine }

func (p *parser) expectedOnLine(wanted string) bool {
	if p.atLineEnd() {
		p.report(p.previousEnd, "expected %s, found the end of the line", wanted)
		return false
	}
	return p.expected(wanted)
}
