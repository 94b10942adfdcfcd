package protect

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/policy"
)

// Column is a column of the output.
type Column struct {
	Name string
	// Changed is false only if each row's cell passes exactly as it came.
	Changed bool
}

// Shape gives the columns that Run would emit, or every fault of the steps
// that shows without rows and keys.
func Shape(columns []string, steps []Step) ([]Column, error) {
	p, err := newPlan(columns, steps)
	if err != nil {
		return nil, err
	}
	shape := make([]Column, len(p.output))
	for i, s := range p.output {
		shape[i] = Column{Name: s.name, Changed: s.changed}
	}
	return shape, nil
}

// slot is a place in the working row: a column of the source, a tuple or the
// count. It keeps its index whatever the steps remove. Its flags describe it
// after the steps that are planned so far.
type slot struct {
	name  string
	index int

	removed bool
	changed bool
	// wrapped says that Unwrap can open the cell.
	wrapped bool
	// hidden says that the cell is encrypted at random or is always *, so that it sets no rows apart.
	hidden bool
	// lastStep is the last step that changed this cell by itself.
	lastStep Step

	// tuple is the slot that this one is folded into, and members are those folded into this one.
	tuple   *slot
	members []*slot
}

func (s *slot) inOutput() bool { return !s.removed && s.tuple == nil }

// operation is a step as it applies to slots.
type operation struct {
	Step
	// target is the slot that is written; k-anonymity and l-diversity have none.
	target *slot
	// layered says that the target is already wrapped.
	layered bool
	// groups are those of a method for whole tables.
	groups *groups
}

// plan is what Shape and Run share, so that they cannot disagree.
type plan struct {
	slots      []*slot
	sources    map[string]*slot
	output     []*slot
	operations []operation
	// keyNames are all the keys that the steps name.
	keyNames []string
	tuples   int
	// count is set if the output is differentially private.
	count *slot
	// promised is what k-anonymity and l-diversity promise of the output, if anything.
	promised *groups
	problems policy.Problems
}

func newPlan(columns []string, steps []Step) (*plan, error) {
	p := &plan{sources: map[string]*slot{}}
	for _, name := range columns {
		if p.sources[name] != nil {
			p.refuse("the column %q is there twice", name)
		}
		p.sources[name] = p.newSlot(name)
	}
	p.output = slices.Clone(p.slots)
	for _, step := range steps {
		p.add(step)
	}
	p.checkOutput()
	if p.problems != nil {
		return nil, p.problems
	}
	return p, nil
}

func (p *plan) newSlot(name string) *slot {
	s := &slot{name: name, index: len(p.slots)}
	p.slots = append(p.slots, s)
	return s
}

func (p *plan) refuse(format string, args ...any) {
	p.problems = append(p.problems, problem(CodeBadPlan, format, args...)...)
}

func (p *plan) add(step Step) {
	step, problems := step.recheck()
	if problems != nil {
		p.problems = append(p.problems, problems...)
		return
	}
	if key := step.text("key"); key != "" && !slices.Contains(p.keyNames, key) {
		p.keyNames = append(p.keyNames, key)
	}
	selected := p.find(step, step.Attributes)
	// A rule on the whole dataset reaches the count too, though it cannot name it.
	if p.count != nil && len(selected) == len(p.sources) {
		selected = append(selected, p.count)
	}
	switch step.Method {
	case drop:
		p.remove(selected)
	case keep:
		p.remove(without(p.slots[:len(p.sources)], selected))
	case tupleEncryption:
		p.addTuple(step, selected)
	case kAnonymity, lDiversity:
		p.addAnonymity(step)
	case differentialPrivacy:
		p.addCounts(step, selected)
	default:
		for _, s := range selected {
			p.addCell(step, s)
		}
	}
}

// find gives the source's slots of these names in the source's order, even those that are removed.
func (p *plan) find(step Step, names []string) []*slot {
	var found []*slot
	for _, name := range names {
		if s := p.sources[name]; s != nil {
			found = append(found, s)
		} else {
			p.problems = append(p.problems, problem(table.CodeMissingColumn, "%s: there is no column %q", step.Method, name)...)
		}
	}
	return union(found, nil)
}

// remove takes slots out of the output, or out of the tuple that holds them.
func (p *plan) remove(slots []*slot) {
	for _, s := range slots {
		for ; s != nil && !s.removed; s = s.tuple {
			s.removed = true
			if s.tuple != nil && slices.ContainsFunc(s.tuple.members, isPresent) {
				break
			}
		}
	}
	p.output = filter(p.output, isPresent)
}

func (p *plan) addCell(step Step, s *slot) {
	// Two rules that ask for the same token must not break joins with a dataset that has one such rule.
	repeated := (step.Method == tokenization || step.Method == hashing) &&
		step.Method == s.lastStep.Method && step.text("key") == s.lastStep.text("key")
	if s.removed || repeated {
		return
	}
	if s.wrapped && step.text("key") == "" {
		// A masked ciphertext means nothing, and Unwrap would take it for a damaged one.
		step = Step{Method: suppression}
	}
	if step.Method == distortion && p.promised != nil && isVisible(s) && slices.Contains(p.promised.by, s) {
		p.refuse("distortion of %q would split the groups of %s; distort first", s.name, p.promised.method)
	}
	// A step on a folded attribute runs just before the folding, so that it binds the key's holder too.
	at := len(p.operations)
	if s.tuple != nil {
		at = slices.IndexFunc(p.operations, func(o operation) bool { return o.target == s.tuple })
	}
	p.operations = slices.Insert(p.operations, at, operation{Step: step, target: s, layered: s.wrapped})

	blank := step.Method == suppression && step.integer("first")+step.integer("last") == 0
	s.hidden = s.hidden || blank || step.Method == encryption
	s.wrapped = step.Method == encryption || step.Method == tokenization
	s.changed, s.lastStep = true, step
}

func (p *plan) checkOutput() {
	if len(p.output) == 0 {
		p.refuse("the steps leave no column")
	}
	for _, made := range p.slots[len(p.sources):] {
		clashes := func(s *slot) bool { return s != made && strings.EqualFold(s.name, made.name) }
		if made.inOutput() && slices.ContainsFunc(p.output, clashes) {
			p.refuse("the new column %q has the name of another; choose a name with the parameter column", made.name)
		}
	}
}

func isPresent(s *slot) bool { return !s.removed }

func isVisible(s *slot) bool { return s.inOutput() && !s.hidden }

func filter(slots []*slot, wanted func(*slot) bool) []*slot {
	return slices.DeleteFunc(slices.Clone(slots), func(s *slot) bool { return !wanted(s) })
}

func without(slots, unwanted []*slot) []*slot {
	return filter(slots, func(s *slot) bool { return !slices.Contains(unwanted, s) })
}

// union gives each slot of a and b once, in the order of the working row.
func union(a, b []*slot) []*slot {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(s, t *slot) int { return s.index - t.index })
	return slices.Compact(all)
}

func indexes(slots []*slot) []int {
	result := make([]int, len(slots))
	for i, s := range slots {
		result[i] = s.index
	}
	return result
}
