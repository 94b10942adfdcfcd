package protect

import (
	"cmp"
	"slices"
	"strconv"
)

// groups are the sets of rows that agree in some slots, and what is asked of each set.
type groups struct {
	method    string
	by        []*slot
	sensitive []*slot
	k, l      int
}

// addTuple folds the selected slots into one, along with any tuple that holds one of them.
func (p *plan) addTuple(step Step, selected []*slot) {
	var members []*slot
	for _, s := range filter(selected, isPresent) {
		for s.tuple != nil {
			s = s.tuple
		}
		members = append(members, s)
	}
	if members == nil {
		return
	}
	name := "tuple"
	if p.tuples++; p.tuples > 1 {
		name += strconv.Itoa(p.tuples)
	}
	tuple := p.newSlot(cmp.Or(step.text("column"), name))
	tuple.members = union(members, nil)
	tuple.changed, tuple.wrapped, tuple.hidden = true, true, true
	for _, member := range tuple.members {
		member.tuple = tuple
	}
	p.output[slices.IndexFunc(p.output, func(s *slot) bool { return s.tuple == tuple })] = tuple
	p.output = filter(p.output, (*slot).inOutput)
	p.operations = append(p.operations, operation{Step: step, target: tuple})
}

func (p *plan) addAnonymity(step Step) {
	if len(step.Parameters[quasiIdentifiers]) == 0 {
		p.refuse("%s has no quasi-identifier: list some in the rule, or give attributes that type", step.Method)
	}
	if step.Method == lDiversity && len(step.Parameters[sensitive]) == 0 {
		p.refuse("%s has no sensitive attribute: list some in the rule, or give attributes that type", step.Method)
	}
	p.remove(p.find(step, step.Parameters[identifiers]))
	g := &groups{
		method:    step.Method,
		by:        filter(p.find(step, step.Parameters[quasiIdentifiers]), (*slot).inOutput),
		sensitive: filter(p.find(step, step.Parameters[sensitive]), isVisible),
		k:         max(step.integer("k"), step.integer("l")),
		l:         step.integer("l"),
	}
	// New groups could split those of an earlier step, so they take on its demands.
	if earlier := p.promised; earlier != nil {
		g.by = union(g.by, filter(earlier.by, isVisible))
		g.sensitive = union(g.sensitive, filter(earlier.sensitive, isVisible))
		g.k, g.l = max(g.k, earlier.k), max(g.l, earlier.l)
		// With nothing in between, one pass serves both and loses less.
		if last := len(p.operations) - 1; p.operations[last].groups == earlier {
			p.operations = p.operations[:last]
		}
	}
	for _, s := range g.by {
		if slices.Contains(g.sensitive, s) {
			p.refuse("%s: %q cannot be both a quasi-identifier and sensitive", step.Method, s.name)
		}
		*s = slot{name: s.name, index: s.index, changed: true}
	}
	p.promised = g
	p.operations = append(p.operations, operation{Step: step, groups: g})
}

// addCounts plans differential privacy, which leaves only what it groups by and the count.
func (p *plan) addCounts(step Step, selected []*slot) {
	// The noise hides a change of one row, but in these cases one person's row changes many.
	if p.promised != nil {
		p.refuse("%s cannot follow %s, whose groups depend on all rows; use generalize before it",
			step.Method, p.promised.method)
	}
	if p.count != nil {
		p.refuse("%s cannot be applied twice to one output, since a row of counts is not one person", step.Method)
	}
	if names := step.Parameters[quasiIdentifiers]; len(names) > 0 {
		selected = p.find(step, names)
	}
	selected = without(selected, p.find(step, step.Parameters[identifiers]))
	if len(selected) == 0 {
		p.refuse("%s has no attribute to count by, once the identifiers are removed", step.Method)
	}
	by := filter(selected, (*slot).inOutput)
	p.remove(without(p.slots, by))
	p.count = p.newSlot(cmp.Or(step.text("column"), "count"))
	p.output = append(p.output, p.count)
	for _, s := range p.output {
		s.changed = true
	}
	p.operations = append(p.operations, operation{Step: step, target: p.count, groups: &groups{by: by}})
}
