package turtle

import (
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// A long prefix, base or subject that is used many times makes a small
// document stand for a huge one. Written out in full, a document may take
// expansionAllowance bytes and expansionFactor times its own size.
const (
	expansionAllowance = 64 << 20
	expansionFactor    = 32
)

// output gathers statements and problems, within their limits.
type output struct {
	statements []source.Statement
	problems   policy.Problems
	locator    *source.Locator
	textSize   int
	expanded   int64
	stopped    bool // a limit was reached, so nothing more is read
}

func newOutput(text string) output {
	return output{locator: source.NewLocator(text), textSize: len(text)}
}

// emit adds a statement whose object is at an offset.
func (o *output) emit(subject, predicate, object vocab.Term, offset int) {
	size := len(subject.Value) + len(predicate.Value) + len(object.Value) + len(object.Datatype)
	if !o.spend(size, offset) || len(o.problems) > 0 {
		return
	}
	if len(o.statements) == cap(o.statements) {
		o.grow(offset)
	}
	at := o.locator.At(offset)
	o.statements = append(o.statements, source.Statement{
		Triple: vocab.Triple{Subject: subject, Predicate: predicate, Object: object},
		Line:   at.Line,
		Column: at.Column,
	})
}

// grow makes room for the statements that the rest of the text seems to hold.
// With append's small steps, copying would take longer than parsing.
func (o *output) grow(offset int) {
	count := float64(len(o.statements))
	expected := count * float64(o.textSize-offset) / float64(offset+1)
	o.statements = slices.Grow(o.statements, 16+int(min(expected+count/8, 8*count)))
}

// spend counts expanded bytes, and reports whether they are within the limit.
func (o *output) spend(size, offset int) bool {
	o.expanded += int64(size)
	if o.expanded <= expansionAllowance+expansionFactor*int64(o.textSize) {
		return true
	}
	o.record(source.CodeLimit, offset, fmt.Sprintf(
		"written out in full, the document takes more than %d MiB plus %d times its own size; shorten its IRIs or split it",
		expansionAllowance>>20, expansionFactor))
	o.stopped = true
	return false
}

func (o *output) report(offset int, format string, args ...any) {
	o.record(source.CodeSyntax, offset, fmt.Sprintf(format, args...))
}

func (o *output) record(code string, offset int, message string) {
	if o.stopped {
		return
	}
	o.problems = append(o.problems, policy.Problem{Position: o.locator.At(offset), Code: code, Message: message})
	o.stopped = len(o.problems) == source.MaxProblems
}

// shorten keeps a message short however long the input is.
func shorten(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return short + "..."
	}
	return text
}
