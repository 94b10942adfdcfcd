package protect

import (
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

// Parse checks a method and its arguments, and gives them in canonical form.
// Names match whatever their case, spaces, hyphens and underscores. The error
// is a policy.Problems without positions.
func Parse(method string, parameters []Parameter) (Step, error) {
	step, problems := parse(method, parameters)
	if problems != nil {
		return Step{}, problems
	}
	return step, nil
}

func parse(name string, arguments []Parameter) (Step, policy.Problems) {
	m, found := findMethod(name)
	if !found {
		known := make([]string, len(methods))
		for i, m := range methods {
			known[i] = m.name
		}
		return Step{}, problem(CodeUnknownMethod, "unknown method %q%s", name, hint(name, known))
	}
	step := Step{Method: m.name, Parameters: map[string][]string{}}
	var problems policy.Problems
	given := map[string]bool{}
	position := 0
	for _, argument := range arguments {
		p, unknown := m.parameterFor(argument.Name, position)
		if argument.Name == "" {
			position++
		}
		switch {
		case unknown != nil:
			problems = append(problems, unknown...)
		case given[p.name] && !p.isList():
			problems = append(problems, problem(CodeBadParameter, "%s: %s is given twice", m.name, p.name)...)
		default:
			given[p.name] = true
			problems = append(problems, step.set(p, argument.Values)...)
		}
	}
	for _, p := range m.parameters {
		switch {
		case given[p.name]:
		case p.required:
			problems = append(problems, problem(CodeBadParameter, "%s needs the parameter %s", m.name, p.name)...)
		case p.fallback != "":
			step.Parameters[p.name] = []string{p.fallback}
		}
	}
	return step, problems
}

// parameterFor finds the parameter of a name, or of a position if the name is "".
func (m method) parameterFor(name string, position int) (parameter, policy.Problems) {
	if len(m.parameters) == 0 {
		return parameter{}, problem(CodeBadParameter, "%s takes no parameters", m.name)
	}
	var known []string
	for i, p := range m.parameters {
		// A list is never positional: KANONYMITY(5, age) would not say which list is meant.
		if fold(name) == fold(p.name) || (name == "" && i == position && !p.isList()) {
			return p, nil
		}
		known = append(known, p.name)
	}
	if name == "" {
		return parameter{}, problem(CodeBadParameter, "%s: too many parameters without a name; it takes %s",
			m.name, strings.Join(known, ", "))
	}
	return parameter{}, problem(CodeBadParameter, "%s has no parameter %q%s", m.name, name, hint(name, known))
}

func (s Step) set(p parameter, values []string) policy.Problems {
	if p.isList() {
		if len(values) == 0 || slices.Contains(values, "") {
			return problem(CodeBadParameter, "%s: %s must name attributes", s.Method, p.name)
		}
		for _, value := range values {
			if !slices.Contains(s.Parameters[p.name], value) {
				s.Parameters[p.name] = append(s.Parameters[p.name], value)
			}
		}
		return nil
	}
	if len(values) != 1 {
		return problem(CodeBadParameter, "%s: %s takes one value, not %d", s.Method, p.name, len(values))
	}
	value, err := p.read(strings.TrimSpace(values[0]))
	if err != nil {
		return problem(CodeBadParameter, "%s: %s %v", s.Method, p.name, err)
	}
	s.Parameters[p.name] = []string{value}
	return nil
}

// recheck parses a step again, since it may have been stored or edited after Parse.
func (s Step) recheck() (Step, policy.Problems) {
	var arguments []Parameter
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		if values := s.Parameters[name]; len(values) > 0 {
			arguments = append(arguments, Parameter{Name: name, Values: values})
		}
	}
	checked, problems := parse(s.Method, arguments)
	if problems == nil && checked.Method != s.Method {
		// Cost and PerRow know a method only by its canonical name.
		problems = problem(CodeUnknownMethod, "the method %q must be given as %q", s.Method, checked.Method)
	}
	checked.Attributes = s.Attributes
	return checked, problems
}

// hint ends a message with the known names that are near to name, or else with all of them.
func hint(name string, known []string) string {
	spelling := map[string]string{}
	for _, k := range known {
		spelling[fold(k)] = k
	}
	var near []string
	for _, folded := range suggest.Near(fold(name), slices.Values(slices.Sorted(maps.Keys(spelling)))) {
		near = append(near, spelling[folded])
	}
	if near == nil {
		return "; there are: " + strings.Join(known, ", ")
	}
	return suggest.Question(near)
}
