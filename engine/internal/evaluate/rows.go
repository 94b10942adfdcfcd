package evaluate

import (
	"slices"

	"example.com/tessera/engine/policy"
)

// RowTest returns the function that says whether a row passes a filter. Columns name the row's cells.
func RowTest(f *policy.Filter, columns []string) func(row []string) bool {
	var row []string
	test := compile(f.Tree, func(column string) func() (reading, bool) {
		i := slices.Index(columns, column)
		return func() (reading, bool) {
			if i < 0 || i >= len(row) {
				return reading{Value: policy.Value{Unreadable: true}}, true
			}
			return readValue(policy.Value{Text: row[i]}), row[i] != ""
		}
	})
	return func(cells []string) bool {
		row = cells
		return test() == isTrue
	}
}

// compile turns a filter into a function. A filter has no XONE and no predicate.
func compile(filter policy.Condition, reader cellReader) func() truth {
	parts := make([]func() truth, len(filter.Parts))
	for i, part := range filter.Parts {
		parts[i] = compile(part, reader)
	}
	switch filter.Op {
	case policy.OpTrue, policy.OpFalse:
		return func() truth { return truthOf(filter.Op == policy.OpTrue) }
	case policy.OpNot:
		return func() truth { return -parts[0]() }
	case policy.OpAnd:
		return func() truth { return until(isFalse, parts) }
	case policy.OpOr:
		return func() truth { return until(isTrue, parts) }
	}
	return compileLeaf(filter, reader)
}

// until evaluates parts up to the first that has the deciding value.
func until(deciding truth, parts []func() truth) truth {
	result := -deciding
	for _, part := range parts {
		switch part() {
		case deciding:
			return deciding
		case isUnknown:
			result = isUnknown
		}
	}
	return result
}

// cellReader gives the function that reads a column's cell and says whether it has a value.
type cellReader func(column string) func() (reading, bool)

func compileLeaf(leaf policy.Condition, reader cellReader) func() truth {
	left := reader(leaf.Left.Name)
	if leaf.Op == policy.OpHas {
		return func() truth {
			value, present := left()
			return truthIf(!value.Unreadable, present)
		}
	}
	if leaf.Op != policy.OpEqual && leaf.Op != policy.OpIn && !leaf.Op.IsOrdering() {
		return func() truth { return isUnknown }
	}
	if comparesCells(leaf) {
		right := reader(leaf.Right[0].Name)
		return func() truth {
			a, hasA := left()
			b, hasB := right()
			if !hasA || !hasB {
				return isUnknown
			}
			return compare(leaf.Op, a, b)
		}
	}
	literals := make([]reading, len(leaf.Right))
	for i, literal := range leaf.Right {
		literals[i] = readLiteral(literal)
	}
	return func() truth {
		value, present := left()
		if !present {
			return isUnknown
		}
		return compareAny(leaf.Op, []reading{value}, literals)
	}
}

func comparesCells(leaf policy.Condition) bool {
	return len(leaf.Right) == 1 && leaf.Right[0].Scope != ""
}
