package evaluate

import (
	"slices"

	"example.com/tessera/engine/policy"
)

// maxSettleSteps bounds the search of settle. Past it the filter stays as it
// is, which releases the same rows.
const maxSettleSteps = 200_000

// settle returns FALSE if no row can pass the filter, TRUE if every row must,
// and otherwise the filter.
func settle(filter policy.Condition) policy.Condition {
	if filter.IsTrue() || filter.IsFalse() {
		return filter
	}
	s := &search{byName: map[string]*variable{}}
	s.passes = s.compile(filter)
	for _, v := range s.variables {
		v.samples = samples(v.literals)
	}
	switch {
	case !s.mayFind(isTrue, s.variables):
		return constant(false)
	case !s.mayFind(isFalse, s.variables):
		return constant(true)
	}
	return filter
}

// search tries one sample from each class of cell that a filter can tell
// apart. It takes a cell's text as independent of its number and time, and so
// also tries cells that cannot exist: it may miss a proof but never makes one up.
type search struct {
	variables []*variable
	byName    map[string]*variable
	// passes is unknown while it depends on a variable that has no sample yet.
	passes func() truth
	steps  int
}

type variable struct {
	literals, samples []reading
	// current is nil while the variable is open. An empty Text is an empty cell.
	current *reading
}

// mayFind is false only if no row gives the filter the wanted result.
func (s *search) mayFind(wanted truth, open []*variable) bool {
	if s.steps > maxSettleSteps {
		return true
	}
	if result := s.passes(); result != isUnknown {
		return result == wanted
	}
	v := open[0]
	defer func() { v.current = nil }()
	for i := range v.samples {
		if v.current = &v.samples[i]; s.mayFind(wanted, open[1:]) {
			return true
		}
	}
	return false
}

func (s *search) compile(filter policy.Condition) func() truth {
	switch filter.Op {
	case policy.OpNot:
		return s.compileTest(filter.Parts[0], isFalse)
	case policy.OpAnd, policy.OpOr:
		parts := make([]func() truth, len(filter.Parts))
		for i, part := range filter.Parts {
			parts[i] = s.compile(part)
		}
		return func() truth { return until(truthOf(filter.Op == policy.OpOr), parts) }
	}
	return s.compileTest(filter, isTrue)
}

func (s *search) compileTest(test policy.Condition, wanted truth) func() truth {
	name := test.Left.String()
	if comparesCells(test) || readsContext(test) {
		// A comparison of two columns, or a test of the context, is a variable of its own, with three values.
		name = test.String()
		test = policy.Condition{Op: policy.OpEqual, Right: []policy.Operand{{Kind: policy.KindText, Value: "true"}}}
	}
	v := s.byName[name]
	if v == nil {
		v = &variable{}
		s.byName[name], s.variables = v, append(s.variables, v)
	}
	for _, literal := range test.Right {
		v.literals = append(v.literals, readLiteral(literal))
	}
	value := compileLeaf(test, func(string) func() (reading, bool) {
		return func() (reading, bool) { return *v.current, v.current.Text != "" }
	})
	return func() truth {
		s.steps += 1 + len(test.Right)
		if v.current == nil {
			return isUnknown
		}
		return truthOf(value() == wanted)
	}
}

// samples returns the empty cell, each literal, and cells in every gap between the literals.
func samples(literals []reading) []reading {
	// A string followed by NUL sorts right after it; NUL alone before all others.
	const next = "\x00"
	all := []reading{{}}
	texts, numbers, times := []string{next}, []string{next}, []string{next}
	for _, literal := range literals {
		all = append(all, readValue(literal.Value))
		if literal.kind == policy.KindText || literal.kind == policy.KindValue {
			texts = append(texts, literal.Text+next)
		}
		if literal.kind != policy.KindText && literal.number != "" {
			numbers = append(numbers, literal.number, literal.number+next)
		}
		if literal.kind != policy.KindText && literal.time != "" {
			times = append(times, literal.time, literal.time+next)
		}
	}
	for _, text := range distinct(texts) {
		value := policy.Value{Text: text}
		all = append(all, reading{Value: value})
		for _, number := range numbers {
			all = append(all, reading{Value: value, number: number})
		}
		for _, time := range times {
			all = append(all, reading{Value: value, time: time})
		}
		if len(all) > maxSettleSteps {
			// More samples than steps: the search gives up before it could miss one.
			break
		}
	}
	return all
}

func distinct(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}
