package evaluate

import "example.com/tessera/engine/policy"

// Claim says that a condition on a row has a value, true or false; with Not, that it has another or is unknown.
type Claim struct {
	Condition  policy.Condition
	Value, Not bool
}

// Possible is false only if no row bears out all the claims. Their conditions must read nothing but the row and the context.
func Possible(claims ...Claim) bool {
	e := evaluation{facts: &Facts{Columns: map[string]bool{}, AnyContext: true}}
	s := &search{byName: map[string]*variable{}}
	var tests []func() truth
	for _, claim := range claims {
		for _, column := range claim.Condition.Properties(policy.ScopeRow) {
			e.facts.Columns[column] = true
		}
		switch rows := e.rowsWhere(claim.Condition, claim.Value); {
		case !rows.IsTrue() && !rows.IsFalse() && claim.Not:
			passes := s.compile(rows)
			tests = append(tests, func() truth { return -passes() })
		case !rows.IsTrue() && !rows.IsFalse():
			tests = append(tests, s.compile(rows))
		case rows.IsTrue() == claim.Not:
			return false
		}
	}
	s.passes = func() truth { return until(isFalse, tests) }
	for _, v := range s.variables {
		v.samples = samples(v.literals)
	}
	return s.mayFind(isTrue, s.variables)
}
