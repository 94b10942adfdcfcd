package turtle

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// Each production here returns false once it has reported a problem that
// spoils the rest of the statement.

var (
	rdfType  = vocab.IRI(vocab.Type)
	rdfFirst = vocab.IRI(vocab.RDF + "first")
	rdfRest  = vocab.IRI(vocab.RDF + "rest")
	rdfNil   = vocab.IRI(vocab.RDF + "nil")
)

// slot is a subject and predicate that wait for their object. The zero slot
// stands for the place of a statement's subject.
type slot struct{ subject, predicate vocab.Term }

func (p *parser) fill(s *slot, object vocab.Term, offset int) {
	if s.subject.Kind != vocab.Unbound {
		p.emit(s.subject, s.predicate, object, offset)
	}
}

func (p *parser) turtleStatement() {
	if p.atDirective() {
		p.directive()
	} else if !p.triples() || !p.endStatement() {
		p.skipStatement()
	}
}

func (p *parser) triples() bool {
	var subject vocab.Term
	ok := true
	switch {
	case p.at("["):
		var described bool
		if subject, described, ok = p.propertyList(&slot{}); ok && described && !p.atPredicate() {
			return true
		}
	case p.at("("):
		subject, ok = p.collection(&slot{})
	case p.token.kind == tokenBlank:
		subject = p.labelledBlank()
	case p.atIRI():
		subject = p.iri()
	default:
		return p.expected("a subject (an IRI, a prefixed name or a blank node) or a directive")
	}
	return ok && p.predicatesAndObjects(subject)
}

func (p *parser) endStatement() bool {
	return p.accept(".") || p.expected(`".", ";" or "," after the object`)
}

func (p *parser) atIRI() bool { return p.token.kind == tokenIRI || p.token.kind == tokenName }

func (p *parser) atWord(word string) bool { return p.token.kind == tokenWord && p.token.value == word }

func (p *parser) atPredicate() bool { return p.atIRI() || p.atWord("a") }

func (p *parser) predicatesAndObjects(subject vocab.Term) bool {
	for {
		s := slot{subject, rdfType}
		switch {
		case p.atIRI():
			s.predicate = p.iri()
		case p.atWord("a"):
			p.advance()
		default:
			return p.expected(`a predicate (an IRI, a prefixed name or "a")`)
		}
		for more := true; more; more = p.accept(",") {
			if !p.object(&s, "an object (an IRI, a prefixed name, a blank node or a literal)") {
				return false
			}
		}
		if !p.at(";") {
			return true
		}
		for p.at(";") {
			p.advance()
		}
		if p.at(".") || p.at("]") {
			return true
		}
	}
}

func (p *parser) object(s *slot, wanted string) bool {
	var object vocab.Term
	start, ok := p.token.start, true
	switch {
	case p.stopped:
		return false
	case p.atIRI():
		object = p.iri()
	case p.token.kind == tokenString:
		object, ok = p.literal()
	case p.token.kind == tokenBlank:
		object = p.labelledBlank()
	case p.token.kind == tokenNumber:
		object = vocab.Typed(p.written(), p.token.value)
		p.advance()
	case p.atWord("true"), p.atWord("false"):
		object = vocab.Typed(p.token.value, vocab.XSD+"boolean")
		p.advance()
	case p.at("["):
		_, _, ok = p.propertyList(s)
		return ok
	case p.at("("):
		_, ok = p.collection(s)
		return ok
	default:
		return p.expected(wanted)
	}
	p.fill(s, object, start)
	return ok
}

func (p *parser) literal() (vocab.Term, bool) {
	text := p.token.value
	p.advance()
	switch {
	case p.token.kind == tokenAtWord && (!p.token.startsLine || !p.atDirective()):
		language := p.token.value
		p.advance()
		return vocab.Tagged(text, language), true
	case !p.accept("^^"):
		return vocab.Text(text), true
	case p.atIRI():
		return vocab.Typed(text, p.iri().Value), true
	}
	return vocab.Term{}, p.expected(`a datatype after "^^"`)
}

// propertyList reads [ ... ], and tells whether anything stood inside.
func (p *parser) propertyList(s *slot) (node vocab.Term, described, ok bool) {
	node = p.newBlank()
	p.fill(s, node, p.token.start)
	if !p.open() {
		return node, false, false
	}
	described = !p.at("]")
	if described && !p.predicatesAndObjects(node) {
		return node, described, false
	}
	if !p.accept("]") {
		return node, described, p.expected(`"]", ";" or "," after the object`)
	}
	p.depth--
	return node, described, true
}

// collection reads ( ... ) and returns its first cell.
func (p *parser) collection(s *slot) (head vocab.Term, ok bool) {
	link, start := *s, p.token.start
	if !p.open() {
		return head, false
	}
	head = rdfNil
	for !p.at(")") {
		cell := p.newBlank()
		if head == rdfNil {
			head = cell
		}
		p.fill(&link, cell, start)
		if !p.object(&slot{cell, rdfFirst}, `an item of the list or ")"`) {
			return head, false
		}
		link, start = slot{cell, rdfRest}, p.token.start
	}
	p.fill(&link, rdfNil, start)
	p.depth--
	p.advance()
	return head, true
}

func (p *parser) open() bool {
	if p.depth == source.MaxNesting {
		p.record(source.CodeLimit, p.token.start, fmt.Sprintf("brackets nest more than %d deep", source.MaxNesting))
		return false
	}
	p.depth++
	p.advance()
	return true
}

func (p *parser) newBlank() vocab.Term {
	p.blanks++
	return vocab.Blank("_" + strconv.Itoa(p.blanks))
}

func (p *parser) labelledBlank() vocab.Term {
	label := p.token.value
	p.advance()
	if strings.HasPrefix(label, "_") {
		label = "_" + label
	}
	return vocab.Blank(label)
}
