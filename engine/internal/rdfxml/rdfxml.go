// Package rdfxml reads RDF 1.1 XML Syntax.
package rdfxml

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Entities, and long namespaces, bases or subjects that are used many times,
// make a small document stand for a huge one. Written out in full, a document
// may take expansionAllowance bytes and expansionFactor times its own size.
const (
	expansionAllowance = 64 << 20
	expansionFactor    = 32
)

// Parse reads an RDF/XML document in the encoding that it marks or declares.
// Statements come in the order of their objects in the text. The error is a
// policy.Problems: it lists the faults of the XML or, if there are none, all
// faults of the RDF in it. Nothing outside the document is ever read.
//
// Relative IRIs and blank nodes are treated as turtle.Parse treats them.
func Parse(content []byte, base string) ([]source.Statement, error) {
	text, err := decode(content)
	if err != nil {
		return nil, err
	}
	out := &output{text: text}
	if root := readTree(out); len(out.faults) == 0 {
		g := &grammar{output: out, ids: map[string]bool{}}
		g.document(root, scope{base: base})
	}
	if len(out.faults) > 0 {
		return nil, out.problems()
	}
	return out.statements(), nil
}

// output gathers triples and faults at their offsets, within their limits.
type output struct {
	text     string
	triples  []placedTriple
	faults   []fault
	expanded int64
	stopped  bool // nothing more can be read
}

type placedTriple struct {
	vocab.Triple
	offset int
}

type fault struct {
	code, message string
	offset        int
}

// emit adds a triple whose object is at an offset.
func (o *output) emit(subject, predicate, object vocab.Term, offset int) {
	size := len(subject.Value) + len(predicate.Value) + len(object.Value) + len(object.Datatype) + len(object.Language)
	if o.spend(size, offset) {
		triple := vocab.Triple{Subject: subject, Predicate: predicate, Object: object}
		o.triples = append(o.triples, placedTriple{triple, offset})
	}
}

// spend counts expanded bytes, and reports whether reading may go on.
func (o *output) spend(size, offset int) bool {
	o.expanded += int64(size)
	if o.expanded > expansionAllowance+expansionFactor*int64(len(o.text)) {
		o.stop(source.CodeLimit, offset,
			"written out in full, the document takes more than %d MiB plus %d times its own size; shorten its entities and IRIs or split it",
			expansionAllowance>>20, expansionFactor)
	}
	return !o.stopped
}

// report records a fault after which reading goes on.
func (o *output) report(offset int, format string, args ...any) {
	if !o.stopped {
		o.faults = append(o.faults, fault{source.CodeSyntax, fmt.Sprintf(format, args...), offset})
		o.stopped = len(o.faults) == source.MaxProblems
	}
}

// stop records a fault that ends the reading.
func (o *output) stop(code string, offset int, format string, args ...any) {
	if !o.stopped {
		o.faults = append(o.faults, fault{code, fmt.Sprintf(format, args...), offset})
		o.stopped = true
	}
}

func (o *output) problems() policy.Problems {
	slices.SortStableFunc(o.faults, func(a, b fault) int { return cmp.Compare(a.offset, b.offset) })
	locator := source.NewLocator(o.text)
	problems := make(policy.Problems, len(o.faults))
	for i, f := range o.faults {
		problems[i] = policy.Problem{Position: locator.At(f.offset), Code: f.code, Message: f.message}
	}
	return problems
}

func (o *output) statements() []source.Statement {
	slices.SortStableFunc(o.triples, func(a, b placedTriple) int { return cmp.Compare(a.offset, b.offset) })
	locator := source.NewLocator(o.text)
	statements := make([]source.Statement, len(o.triples))
	for i, t := range o.triples {
		at := locator.At(t.offset)
		statements[i] = source.Statement{Triple: t.Triple, Line: at.Line, Column: at.Column}
	}
	return statements
}

// shorten keeps a message short however long the input is.
func shorten(text string) string {
	const most = 100
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return short + "..."
	}
	return text
}
