package notation

import (
	"regexp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// optionalCondition reads a condition, or "_" or nothing for none.
func (s *scanner) optionalCondition() policy.Condition {
	if s.takeKeyword("_") || s.sees(")") || s.sees(",") {
		return policy.Condition{}
	}
	return s.disjunction()
}

func (s *scanner) disjunction() policy.Condition { return s.chain(policy.OpOr, "∨", s.conjunction) }
func (s *scanner) conjunction() policy.Condition { return s.chain(policy.OpAnd, "∧", s.negation) }

func (s *scanner) chain(op policy.Op, symbol string, part func() policy.Condition) policy.Condition {
	parts := []policy.Condition{part()}
	for s.take(symbol) || s.takeKeyword(string(op)) {
		parts = append(parts, part())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return policy.Condition{Op: op, Parts: parts, At: parts[0].At}
}

func (s *scanner) negation() (c policy.Condition) {
	at := s.here()
	switch {
	case s.take("¬") || s.takeKeyword("NOT"):
		s.nested(func() { c = policy.Not(s.negation()) })
	case s.take("("):
		s.nested(func() { c = s.disjunction() })
		if !s.take(")") {
			s.expected(`AND, OR or ")"`)
		}
	case s.takeCall("XONE"):
		c = s.logical(policy.OpXone)
	case s.takeCall("SEQUENCE"):
		c = s.logical(policy.OpSequence)
	case s.takeKeyword("TRUE"):
		c.Op = policy.OpTrue
	case s.takeKeyword("FALSE"):
		c.Op = policy.OpFalse
	case s.takeKeyword("HAS"):
		if c = (policy.Condition{Op: policy.OpHas, Left: s.operand()}); c.Left.Scope == "" {
			failAt(at, "HAS takes a property, such as subject.dob")
		}
	default:
		c = s.callOrComparison()
	}
	c.At = at
	return c
}

func (s *scanner) logical(op policy.Op) policy.Condition {
	c := policy.Condition{Op: op}
	s.nested(func() { c.Parts = commaList(s, s.disjunction) })
	s.need(")")
	return c
}

func (s *scanner) callOrComparison() policy.Condition {
	if name := s.peekWord(); name != "" && !scalar.IsKeyword(name) && s.takeCall(name) {
		return policy.Condition{Op: policy.OpCall, Predicate: name, Right: closedList(s, ")", s.literal)}
	}
	at := s.here()
	if s.peekWord() == "" && !s.seesQuote() && !s.sees("<") && !s.sees("−") {
		s.expected("a condition")
	}
	left := s.operand()
	op, negated := s.operator()
	c := policy.Condition{Op: op, Left: left, At: at}
	if (op == policy.OpIn || op.UsesHierarchy()) && (s.sees("(") || s.sees("{")) {
		c.Right = s.operandList()
	} else {
		c.Right = []policy.Operand{s.operand()}
	}
	if c = propertyFirst(c); negated {
		return policy.Not(c)
	}
	return c
}

func (s *scanner) operandList() []policy.Operand {
	closing := "}"
	if s.take("(") {
		closing = ")"
	} else {
		s.need("{")
	}
	operands := commaList(s, s.operand)
	if !s.take(closing) {
		s.expected(`"," or "` + closing + `"`)
	}
	return operands
}

// propertyFirst turns "18 <= subject.age" around.
func propertyFirst(c policy.Condition) policy.Condition {
	rightIsProperty := slices.ContainsFunc(c.Right, func(o policy.Operand) bool { return o.Scope != "" })
	switch {
	case c.Op.UsesHierarchy() && rightIsProperty:
		failAt(c.At, "%s takes names or IRIs on its right, not a property", strings.ToUpper(string(c.Op)))
	case c.Left.Scope != "":
	case len(c.Right) == 1 && rightIsProperty:
		c.Left, c.Right[0], c.Op = c.Right[0], c.Left, c.Op.Mirror()
		if c.Op == policy.OpIn {
			c.Op = policy.OpEqual
		}
	case c.Left.Kind == policy.KindIRI:
		// An ODRL left operand: the market knows whether it is an attribute.
		c.Left = policy.Operand{IRI: c.Left.Value}
	default:
		failAt(c.At, "%s is no property; a property starts with subject., dataset., d_metadata., a_metadata. or context.", c.Left)
	}
	return c
}

var operators = []struct {
	symbols []string
	op      policy.Op
	negated bool
}{
	{[]string{"!=", "≠", "<>"}, policy.OpEqual, true},
	{[]string{"<=", "≤"}, policy.OpLessEqual, false},
	{[]string{">=", "≥"}, policy.OpGreaterEqual, false},
	{[]string{"==", "="}, policy.OpEqual, false},
	{[]string{"<"}, policy.OpLess, false},
	{[]string{">"}, policy.OpGreater, false},
	{[]string{"∈"}, policy.OpIn, false},
}

func (s *scanner) operator() (op policy.Op, negated bool) {
	for _, operator := range operators {
		if s.take(operator.symbols...) {
			return operator.op, operator.negated
		}
	}
	negated = s.takeKeyword("NOT")
	for _, op := range []policy.Op{policy.OpIn, policy.OpIsA, policy.OpPartOf, policy.OpHasPart} {
		if s.takeKeyword(string(op)) {
			return op, negated
		}
	}
	s.expected("=, !=, <, <=, >, >= or IN")
	return "", false
}

func (s *scanner) operand() policy.Operand {
	at, word := s.here(), s.peekWord()
	prefix, name, hasDot := strings.Cut(word, ".")
	scope := strings.ToLower(prefix)
	switch {
	case word == string(policy.ScopeSubject):
		// The source text binds the bare keyword to the subject's identifier.
		s.offset += len(word)
		return policy.Operand{Scope: policy.ScopeSubject, Name: "id"}
	case !hasDot:
	case slices.Contains(draft.Scopes, scope):
		s.offset += len(prefix) + len(".")
		return s.property(policy.Scope(scope), name != "")
	default:
		// Read as text, a misspelt property would make a prohibition miss.
		if hint := suggest.Hint(prefix, slices.Values(draft.Scopes)); hint != "" {
			failAt(at, "%q is no property, and as text it needs quotes%s", word, hint)
		}
	}
	return s.literal()
}

func (s *scanner) property(scope policy.Scope, isWord bool) policy.Operand {
	property := policy.Operand{Scope: scope}
	switch next := s.peek(); {
	case isWord:
		property.Name = s.word("a property")
	case closingQuote[next] != 0:
		property.Name = s.quoted()
	case next == '<':
		property.IRI = s.iri()
		property.Name = vocab.LocalName(property.IRI)
	}
	if property.Name == "" {
		failAt(s.position(s.offset), "expected a property's name after %q", scope+".")
	}
	return property
}

var looksLikeDate = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(T.*)?$`)

func (s *scanner) literal() policy.Operand {
	var literal policy.Operand
	switch {
	case s.seesQuote():
		literal = policy.Operand{Kind: policy.KindText, Value: s.quoted()}
	case s.sees("<"):
		literal = policy.Operand{Kind: policy.KindIRI, Value: s.iri()}
	case s.takeCall("VALUE"):
		s.nested(func() { literal = policy.Operand{Kind: policy.KindValue, Value: s.literal().Value} })
		s.need(")")
	default:
		literal = s.bareLiteral()
	}
	if s.takeKeyword("UNIT") {
		literal.Unit = s.name("a unit").Text
	}
	return literal
}

func (s *scanner) bareLiteral() policy.Operand {
	at, sign := s.here(), ""
	if s.take("−") {
		sign = "-"
	}
	if word := strings.ToUpper(s.peekWord()); word == "AND" || word == "OR" || word == "NOT" {
		// OR is also the code of a state, so the message says how to write that.
		s.expected("a value (put it in quotes if it is spelt like a keyword)")
	}
	word := sign + s.word("a value")
	switch {
	case s.peek() == '#':
		failAt(at, `a value with "#" needs quotes, and a comment needs a space before it`)
	case scalar.Number(word) != "":
		return policy.Operand{Kind: policy.KindNumber, Value: word}
	case scalar.Time(word) != "":
		return policy.Operand{Kind: policy.KindTime, Value: word}
	case looksLikeDate.MatchString(word):
		s.warnings = append(s.warnings, policy.Problem{Position: at, Code: "not-a-time",
			Message: word + " is not a valid date of the form 1990-07-01, so it is compared as text"})
	}
	return policy.Operand{Kind: policy.KindText, Value: word}
}
