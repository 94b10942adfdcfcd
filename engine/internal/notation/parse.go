// Package notation reads and writes the rule notation.
package notation

import (
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// Parse reads a file of rules. With an error, which lists every problem, it
// still returns the rules that it could read, so that their names can be checked.
func Parse(document, text string) (*draft.Document, error) {
	p := &parser{scanner: newScanner(lineEnds.Replace(text)), ruleLines: map[string]int{}}
	p.known.Document = document
	p.document.Policies = []*draft.Policy{{}}
	for len(p.problems) < source.MaxProblems {
		if p.end = len(p.text); p.atEnd() {
			break
		}
		if seesTuple(p.rest()) {
			p.tuple()
		} else {
			p.block()
		}
	}
	if len(p.document.Policies[0].Rules) == 0 {
		p.document.Policies = p.document.Policies[1:]
	}
	if p.document.Warnings = p.warnings; len(p.problems) > 0 {
		return &p.document, p.problems
	}
	return &p.document, nil
}

// ParseCondition reads a condition that stands alone.
func ParseCondition(text string) (policy.Condition, error) {
	return parseWhole(text, (*scanner).disjunction)
}

// ParseObject reads the object of a request: "Name", "Name.{a,b}" or "META(Name)".
func ParseObject(text string) (draft.Target, error) { return parseWhole(text, (*scanner).object) }

func parseWhole[T any](text string, read func(*scanner) T) (result T, err error) {
	s := newScanner(text)
	if problem := s.attempt(func() { result = read(s); s.needEnd() }); problem != nil {
		return result, policy.Problems{*problem}
	}
	return result, nil
}

func (s *scanner) needEnd() {
	if !s.atEnd() {
		s.expected("nothing more")
	}
}

type parser struct {
	*scanner
	document draft.Document
	problems policy.Problems
	// ruleLines has the line of each named rule.
	ruleLines map[string]int
}

// current is the policy that rules now go to.
func (p *parser) current() *draft.Policy { return p.document.Policies[len(p.document.Policies)-1] }

// readUpTo runs read on the text up to end, notes its problem, and goes on from end.
func (p *parser) readUpTo(end int, read func()) bool {
	p.end = end
	problem := p.attempt(read)
	if p.offset, p.end = end, len(p.text); problem != nil {
		p.problems = append(p.problems, *problem)
	}
	return problem == nil
}

// endOfEntry returns the end of the line at the offset, and of the lines that
// continue it: up to a blank line, or one that starts something new.
func (p *parser) endOfEntry(startsAnew func(line string) bool) int {
	end, offset := p.offset, p.offset
	for line := range strings.Lines(p.text[p.offset:]) {
		trimmed := strings.TrimSpace(line)
		if offset > p.offset && (trimmed == "" || startsAnew(trimmed)) {
			break
		}
		if !strings.HasPrefix(trimmed, "#") {
			end = offset + len(strings.TrimSuffix(line, "\n"))
		}
		offset += len(line)
	}
	return end
}
