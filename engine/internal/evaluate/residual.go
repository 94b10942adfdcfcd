package evaluate

import (
	"slices"

	"example.com/tessera/engine/policy"
)

// evaluation puts the facts of a request, and one of its attributes, into conditions.
type evaluation struct {
	facts     *Facts
	attribute Attribute
}

// rowsWhere returns the filter for the rows on which c has the wanted value,
// true or false. Where c is unknown it has neither, so no unknown is left in
// the filter: only TRUE, FALSE, or ANDs and ORs of tests on cells.
func (e evaluation) rowsWhere(c policy.Condition, wanted bool) policy.Condition {
	if e.facts.AnyContext && readsContext(c) {
		c.At = policy.Position{}
		return cellTest(c, wanted)
	}
	switch c.Op {
	case policy.OpTrue, "":
		return constant(wanted)
	case policy.OpFalse:
		return constant(!wanted)
	case policy.OpNot:
		return e.rowsWhere(c.Parts[0], !wanted)
	case policy.OpAnd, policy.OpSequence:
		return combine(wanted, e.eachWhere(c.Parts, wanted))
	case policy.OpOr:
		return combine(!wanted, e.eachWhere(c.Parts, wanted))
	case policy.OpXone:
		return exactlyOne(e.eachWhere(c.Parts, true), e.eachWhere(c.Parts, false), wanted)
	case policy.OpCall:
		return has(e.facts.call(c), wanted)
	case policy.OpHas:
		if e.isCell(c.Left) {
			return cellTest(policy.Condition{Op: policy.OpHas, Left: cell(c.Left)}, wanted)
		}
		return has(truthOf(len(e.facts.values(c.Left, e.attribute)) > 0), wanted)
	}
	if len(c.Right) == 1 {
		return combine(!wanted, []policy.Condition{e.comparisonWhere(c.Op, c.Left, c.Right[0], wanted)})
	}
	each := make([]policy.Condition, len(c.Right))
	for i, right := range c.Right {
		each[i] = e.comparisonWhere(c.Op, c.Left, right, wanted)
	}
	return combine(!wanted, each)
}

// readsContext is true of a leaf whose value can differ between two requests for the same things.
func readsContext(c policy.Condition) bool {
	return len(c.Parts) == 0 && ((c.Op == policy.OpCall && c.Predicate != policy.PredicatePurpose) || c.Reads(policy.ScopeContext))
}

func (e evaluation) eachWhere(parts []policy.Condition, wanted bool) []policy.Condition {
	each := make([]policy.Condition, len(parts))
	for i, part := range parts {
		each[i] = e.rowsWhere(part, wanted)
	}
	return each
}

// exactlyOne is true where one part is true and the others false, and false
// where all are false or two are true.
func exactlyOne(trues, falses []policy.Condition, wanted bool) policy.Condition {
	var cases []policy.Condition
	for i := range trues {
		if wanted {
			cases = append(cases, allOf(slices.Concat(falses[:i], trues[i:i+1], falses[i+1:])...))
		} else {
			cases = append(cases, allOf(trues[i], oneOf(trues[i+1:]...)))
		}
	}
	if !wanted {
		cases = append(cases, allOf(falses...))
	}
	return oneOf(cases...)
}

func (e evaluation) comparisonWhere(op policy.Op, left, right policy.Operand, wanted bool) policy.Condition {
	if e.isMissingTag(left) || e.isMissingTag(right) {
		return has(isFalse, wanted)
	}
	test := op
	if !op.IsOrdering() {
		test = policy.OpEqual
	}
	switch {
	case e.isCell(left) && e.isCell(right):
		return cellTest(policy.Condition{Op: test, Left: cell(left), Right: []policy.Operand{cell(right)}}, wanted)
	case e.isCell(left):
		return cellAgainst(test, cell(left), e.readings(op, right), wanted)
	case e.isCell(right):
		return cellAgainst(test.Mirror(), cell(right), e.readings(test, left), wanted)
	}
	return has(compareAny(test, e.readings(test, left), e.readings(op, right)), wanted)
}

// isMissingTag is true of absent metadata: an untagged thing is not selected.
func (e evaluation) isMissingTag(o policy.Operand) bool {
	isTag := o.Scope == policy.ScopeDatasetMetadata || o.Scope == policy.ScopeAttributeMetadata
	return isTag && len(e.facts.values(o, e.attribute)) == 0
}

func (e evaluation) isCell(o policy.Operand) bool {
	return o.Scope == policy.ScopeRow && e.facts.Columns[o.Name]
}

// readings returns the values of an operand. None means that it is not known.
func (e evaluation) readings(op policy.Op, o policy.Operand) []reading {
	var all []reading
	if o.Kind == "" {
		for _, value := range e.facts.values(o, e.attribute) {
			all = append(all, readValue(value))
		}
		return all
	}
	all = append(all, readLiteral(o))
	if o.Kind == policy.KindIRI && op.UsesHierarchy() {
		related, known := e.facts.Related[Relation{op, o.Value}]
		if !known {
			related = []policy.Value{{Unreadable: true}}
		}
		for _, value := range related {
			all = append(all, readAs(value, policy.KindIRI))
		}
	}
	return all
}

// cellAgainst turns the comparison of a cell with known values into tests against literals.
func cellAgainst(op policy.Op, column policy.Operand, values []reading, wanted bool) policy.Condition {
	if len(values) == 0 {
		return has(isUnknown, wanted)
	}
	var each []policy.Condition
	add := func(literal policy.Operand) {
		each = append(each, cellTest(policy.Condition{Op: op, Left: column, Right: []policy.Operand{literal}}, wanted))
	}
	for _, value := range values {
		if value.Unreadable {
			each = append(each, has(isUnknown, wanted))
			continue
		}
		add(policy.Operand{Kind: value.kindInFilter(op == policy.OpEqual && wanted), Value: value.Text})
		if value.IRI != "" && op == policy.OpEqual {
			add(policy.Operand{Kind: policy.KindText, Value: value.IRI})
		}
	}
	return combine(!wanted, each)
}

// kindInFilter picks the plainest kind of literal that selects the same rows.
// To be equal to a number or a time, a cell must be one.
func (r reading) kindInFilter(mustEqual bool) policy.Kind {
	switch {
	case r.kind == policy.KindNumber || r.kind == policy.KindTime:
		return r.kind
	case r.kind != policy.KindValue || r.number+r.time == "":
		return policy.KindText
	case !mustEqual:
		return policy.KindValue
	case r.number != "":
		return policy.KindNumber
	}
	return policy.KindTime
}

func cell(o policy.Operand) policy.Operand {
	return policy.Operand{Scope: policy.ScopeRow, Name: o.Name}
}

func cellTest(test policy.Condition, wanted bool) policy.Condition {
	if wanted {
		return test
	}
	return policy.Not(test)
}

func has(value truth, wanted bool) policy.Condition { return constant(value == truthOf(wanted)) }
