package notation

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

func (s *scanner) name(what string) draft.Name {
	name := draft.Name{At: s.here()}
	switch word := s.peekWord(); {
	case s.seesQuote():
		name.Text = s.quoted()
	case s.sees("<"):
		name.Text, name.IsIRI = s.iri(), true
	case word == "" || word == "_":
		s.expected(what)
	default:
		// The dot of "Name.{a}" is no part of the name.
		word = strings.TrimSuffix(word, ".")
		name.Text, s.offset = norm.NFC.String(word), s.offset+len(word)
	}
	if strings.TrimSpace(name.Text) == "" {
		failAt(name.At, "expected %s, found a blank name", what)
	}
	return name
}

// narrowed reads "Name" or "(Name, condition)".
func (s *scanner) narrowed(what string) (name draft.Name, condition policy.Condition) {
	if !s.take("(") {
		return s.name(what), condition
	}
	if name = s.name(what); s.take(",") {
		condition = s.optionalCondition()
	}
	s.closePair()
	return name, condition
}

func (s *scanner) closePair() {
	if !s.take(")") {
		s.expected(`AND, OR or ")"`)
	}
}

func (s *scanner) party() draft.Party {
	name, condition := s.narrowed("a subject or a group")
	return draft.Party{Name: name, Condition: condition}
}

func (s *scanner) action() draft.Action {
	name, condition := s.narrowed("an operation")
	return draft.Action{Name: name, Condition: condition}
}

func (s *scanner) purpose() draft.Name { return s.name("a purpose") }
func (s *scanner) output() draft.Name  { return s.name("an output") }

func (s *scanner) target() draft.Target {
	if !s.take("(") {
		return s.object()
	}
	target := s.object()
	more := s.take(",")
	if more && target.View == nil && s.sees("{") {
		target.View, more = s.view(), s.take(",")
	}
	if more {
		target.Condition = s.optionalCondition()
	}
	s.closePair()
	return target
}

// object reads "Name" or "META(Name)", and its view if it has one.
func (s *scanner) object() draft.Target {
	target := draft.Target{OnMetadata: s.takeCall("META")}
	if target.Name = s.name("a dataset or a category"); target.OnMetadata {
		s.need(")")
	}
	if s.take(".") || s.sees("{") {
		target.View = s.view()
	}
	return target
}

func (s *scanner) view() []draft.Name {
	s.need("{")
	view := commaList(s, func() draft.Name { return s.name("an attribute") })
	if !s.take("}") {
		s.expected(`"," or "}"`)
	}
	return view
}

func (s *scanner) sign() policy.Sign {
	switch {
	case s.take("+"):
		return policy.Permission
	case !s.take("-", "−", "–"):
		s.expected("the sign + or -")
	}
	return policy.Prohibition
}

// transformation reads "METHOD(arguments)", or several joined by THEN, with or without a condition.
func (s *scanner) transformation() draft.Action {
	action := draft.Action{Name: draft.Derive}
	narrowed := s.take("(")
	for action.At = s.here(); len(action.Steps) == 0 || s.takeKeyword("THEN"); {
		method := s.name("a method")
		s.need("(")
		action.Steps = append(action.Steps, draft.Step{At: method.At, Method: method.Text, Parameters: closedList(s, ")", s.parameter)})
	}
	if narrowed {
		s.need(",")
		action.Condition = s.optionalCondition()
		s.closePair()
	}
	return action
}

func (s *scanner) parameter() draft.Parameter {
	first := s.literal()
	switch {
	case !s.take("="):
		return draft.Parameter{Values: []policy.Operand{first}}
	case s.take("("):
		return draft.Parameter{Name: first.Value, Values: closedList(s, ")", s.literal)}
	}
	return draft.Parameter{Name: first.Value, Values: []policy.Operand{s.literal()}}
}

var dutyKeys = append([]string{"uid", "refinement", "constraint", "consequence"}, draft.Roles...)

// duty reads "action" or "action {key: value, ...}".
func (s *scanner) duty() policy.Duty {
	action := s.name("an action")
	duty := policy.Duty{Action: action.Local()}
	if action.IsIRI {
		duty.ActionIRI = action.Text
	}
	for more := s.take("{"); more; more = !s.take("}") {
		s.dutyDetail(&duty)
		if !s.take(",") && !s.sees("}") {
			s.expected(`"," or "}"`)
		}
	}
	return duty
}

func (s *scanner) dutyDetail(duty *policy.Duty) {
	at := s.here()
	key, _, _ := strings.Cut(s.peekWord(), ":")
	if !slices.Contains(dutyKeys, key) {
		failAt(at, "a duty has no %q%s", key, suggest.Hint(key, slices.Values(dutyKeys)))
	}
	s.offset += len(key)
	s.need(":")
	switch key {
	case "uid":
		duty.UID = s.iri()
	case "refinement", "constraint":
		duty.Constraints = append(duty.Constraints, draft.DutyConstraint(s.disjunction(), key == "refinement"))
	case "consequence":
		s.nested(func() { duty.Consequences = append(duty.Consequences, s.duty()) })
	default:
		if duty.Roles == nil {
			duty.Roles = map[string][]string{}
		}
		duty.Roles[key] = append(duty.Roles[key], s.name("a name or an IRI").Text)
	}
}
