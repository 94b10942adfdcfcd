package notation

import (
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
)

var (
	openings = []string{"⟨", "〈", "\u2329", "<"}
	closings = []string{"⟩", "〉", "\u232a", ">"}
)

func seesTuple(text string) bool {
	for _, opening := range openings {
		if strings.HasPrefix(text, opening) {
			return true
		}
	}
	return false
}

// startsTuple tells the "<" of a rule from that of an IRI on a continued line.
func startsTuple(line string) bool {
	inner, isASCII := strings.CutPrefix(line, "<")
	if !isASCII {
		return seesTuple(line)
	}
	iri, _, _ := strings.Cut(inner, ">")
	return strings.Contains(inner, ",") && !draft.NameOf(iri).IsIRI
}

// tuple reads the rules in angle brackets that start on this line.
func (p *parser) tuple() {
	end := p.endOfEntry(func(line string) bool { return startsTuple(line) || startsField(line) })
	p.readUpTo(end, func() {
		for !p.atEnd() {
			p.current().Rules = append(p.current().Rules, p.tupleRule())
		}
	})
}

// tupleRule reads ⟨subject, object, operation, purpose, [condition], sign⟩ or
// ⟨subject, object, transformation, purpose, output⟩.
func (s *scanner) tupleRule() *draft.Rule {
	rule := &draft.Rule{At: s.here(), Sign: policy.Permission}
	if !s.take(openings...) {
		s.expected(`"⟨" or "<" to open a rule`)
	}
	rule.Assignees = []draft.Party{s.party()}
	s.need(",")
	rule.Targets = []draft.Target{s.target()}
	s.need(",")
	transforms := s.seesMethod()
	if transforms {
		rule.Actions = []draft.Action{s.transformation()}
	} else {
		rule.Actions = []draft.Action{s.action()}
	}
	s.need(",")
	rule.Purposes = []draft.Name{s.purpose()}
	s.need(",")
	switch {
	case transforms:
		rule.Outputs = []draft.Name{s.output()}
	case s.seesLastSign():
		rule.Sign = s.sign()
	default:
		rule.Condition = s.optionalCondition()
		if !s.take(",") {
			s.expected(`AND, OR, or "," and the sign`)
		}
		rule.Sign = s.sign()
	}
	if !s.take(closings...) {
		s.expected(`"⟩" or ">" to close the rule`)
	}
	return rule
}

// lookAhead reports whether read succeeds and returns true, and consumes nothing.
func (s *scanner) lookAhead(read func() bool) (found bool) {
	s.here()
	saved := *s
	s.attempt(func() { found = read() })
	*s = saved
	return found
}

func (s *scanner) seesMethod() bool {
	return s.lookAhead(func() bool { s.name(""); return s.sees("(") })
}

func (s *scanner) seesLastSign() bool {
	return s.lookAhead(func() bool { s.sign(); return s.take(closings...) || s.atEnd() })
}
