// Package turtle reads RDF 1.1 Turtle and N-Triples, and writes Turtle.
package turtle

import (
	"strings"
	"unicode/utf8"

	"example.com/tessera/engine/internal/source"
)

// Parse reads a Turtle document. Statements come in the order of their objects
// in the text. The error is a policy.Problems that lists all that is wrong.
//
// Relative IRIs are resolved against base, and are an error where there is
// none. IRIs are checked only as far as the grammar goes. Blank nodes without
// a label are named _1, _2 and so on; a written label that starts with "_"
// gains another, so the two kinds never meet.
func Parse(text, base string) ([]source.Statement, error) {
	return parse(text, base, (*parser).turtleStatement)
}

// ParseNTriples reads an N-Triples document as Parse reads Turtle.
func ParseNTriples(text string) ([]source.Statement, error) {
	return parse(text, "", (*parser).nTriplesLine)
}

type parser struct {
	lexer
	output
	scope
	depth  int // brackets open in this statement
	blanks int // labels generated so far
}

func parse(text, base string, statement func(*parser)) ([]source.Statement, error) {
	if !utf8.ValidString(text) {
		var err error
		if text, err = source.Decode([]byte(text)); err != nil {
			return nil, err
		}
	}
	text = strings.TrimPrefix(text, "\uFEFF")
	p := &parser{lexer: lexer{text: text}, output: newOutput(text), scope: newScope(base)}
	for p.advance(); p.token.kind != tokenEnd && !p.stopped; {
		statement(p)
	}
	if len(p.problems) > 0 {
		return nil, p.problems
	}
	return p.statements, nil
}
