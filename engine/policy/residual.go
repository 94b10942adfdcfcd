package policy

import "slices"

// evaluation puts the facts of a request, and one of its attributes, into conditions.
type evaluation struct {
	facts     *Facts
	attribute Attribute
}

// rowsWhere returns the filter for the rows on which c has the wanted value,
// true or false. Where c is unknown it has neither, so no unknown is left in
// the filter: only TRUE, FALSE, or ANDs and ORs of tests on cells.
func (e evaluation) rowsWhere(c Condition, wanted bool) Condition {
	if e.facts.AnyContext && c.readsContext() {
		c.At = Position{}
		return cellTest(c, wanted)
	}
	switch c.Op {
	case OpTrue, "":
		return constant(wanted)
	case OpFalse:
		return constant(!wanted)
	case OpNot:
		return e.rowsWhere(c.Parts[0], !wanted)
	case OpAnd, OpSequence:
		return combine(wanted, e.eachWhere(c.Parts, wanted))
	case OpOr:
		return combine(!wanted, e.eachWhere(c.Parts, wanted))
	case OpXone:
		return exactlyOne(e.eachWhere(c.Parts, true), e.eachWhere(c.Parts, false), wanted)
	case OpCall:
		return has(e.facts.call(c), wanted)
	case OpHas:
		if e.isCell(c.Left) {
			return cellTest(Condition{Op: OpHas, Left: cell(c.Left)}, wanted)
		}
		return has(truthOf(len(e.facts.values(c.Left, e.attribute)) > 0), wanted)
	}
	if len(c.Right) == 1 {
		return combine(!wanted, []Condition{e.comparisonWhere(c.Op, c.Left, c.Right[0], wanted)})
	}
	each := make([]Condition, len(c.Right))
	for i, right := range c.Right {
		each[i] = e.comparisonWhere(c.Op, c.Left, right, wanted)
	}
	return combine(!wanted, each)
}

// readsContext is true of a leaf whose value can differ between two requests for the same things.
func (c Condition) readsContext() bool {
	return len(c.Parts) == 0 && ((c.Op == OpCall && c.Predicate != PredicatePurpose) || c.Reads(ScopeContext))
}

func (e evaluation) eachWhere(parts []Condition, wanted bool) []Condition {
	each := make([]Condition, len(parts))
	for i, part := range parts {
		each[i] = e.rowsWhere(part, wanted)
	}
	return each
}

// exactlyOne is true where one part is true and the others false, and false
// where all are false or two are true.
func exactlyOne(trues, falses []Condition, wanted bool) Condition {
	var cases []Condition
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

func (e evaluation) comparisonWhere(op Op, left, right Operand, wanted bool) Condition {
	if e.isMissingTag(left) || e.isMissingTag(right) {
		return has(isFalse, wanted)
	}
	test := op
	if !op.IsOrdering() {
		test = OpEqual
	}
	switch {
	case e.isCell(left) && e.isCell(right):
		return cellTest(Condition{Op: test, Left: cell(left), Right: []Operand{cell(right)}}, wanted)
	case e.isCell(left):
		return cellAgainst(test, cell(left), e.readings(op, right), wanted)
	case e.isCell(right):
		return cellAgainst(test.Mirror(), cell(right), e.readings(test, left), wanted)
	}
	return has(compareAny(test, e.readings(test, left), e.readings(op, right)), wanted)
}

// isMissingTag is true of absent metadata: an untagged thing is not selected.
func (e evaluation) isMissingTag(o Operand) bool {
	isTag := o.Scope == ScopeDatasetMetadata || o.Scope == ScopeAttributeMetadata
	return isTag && len(e.facts.values(o, e.attribute)) == 0
}

func (e evaluation) isCell(o Operand) bool { return o.Scope == ScopeRow && e.facts.Columns[o.Name] }

// readings returns the values of an operand. None means that it is not known.
func (e evaluation) readings(op Op, o Operand) []reading {
	var all []reading
	if o.Kind == "" {
		for _, value := range e.facts.values(o, e.attribute) {
			all = append(all, readValue(value))
		}
		return all
	}
	all = append(all, readLiteral(o))
	if o.Kind == KindIRI && op.UsesHierarchy() {
		related, known := e.facts.Related[Relation{op, o.Value}]
		if !known {
			related = []Value{{Unreadable: true}}
		}
		for _, value := range related {
			all = append(all, readAs(value, KindIRI))
		}
	}
	return all
}

// cellAgainst turns the comparison of a cell with known values into tests against literals.
func cellAgainst(op Op, column Operand, values []reading, wanted bool) Condition {
	if len(values) == 0 {
		return has(isUnknown, wanted)
	}
	var each []Condition
	add := func(literal Operand) {
		each = append(each, cellTest(Condition{Op: op, Left: column, Right: []Operand{literal}}, wanted))
	}
	for _, value := range values {
		if value.Unreadable {
			each = append(each, has(isUnknown, wanted))
			continue
		}
		add(Operand{Kind: value.kindInFilter(op == OpEqual && wanted), Value: value.Text})
		if value.IRI != "" && op == OpEqual {
			add(Operand{Kind: KindText, Value: value.IRI})
		}
	}
	return combine(!wanted, each)
}

// kindInFilter picks the plainest kind of literal that selects the same rows.
// To be equal to a number or a time, a cell must be one.
func (r reading) kindInFilter(mustEqual bool) Kind {
	switch {
	case r.kind == KindNumber || r.kind == KindTime:
		return r.kind
	case r.kind != KindValue || r.number+r.time == "":
		return KindText
	case !mustEqual:
		return KindValue
	case r.number != "":
		return KindNumber
	}
	return KindTime
}

func cell(o Operand) Operand { return Operand{Scope: ScopeRow, Name: o.Name} }

func cellTest(test Condition, wanted bool) Condition {
	if wanted {
		return test
	}
	return Not(test)
}

func has(value truth, wanted bool) Condition { return constant(value == truthOf(wanted)) }
