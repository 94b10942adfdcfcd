package policy

import "slices"

func allOf(filters ...Condition) Condition { return combine(true, filters) }
func oneOf(filters ...Condition) Condition { return combine(false, filters) }

// combine joins filters with AND (all) or OR. It folds constants, drops
// repeats and gathers the equalities on one column into an IN.
func combine(all bool, filters []Condition) Condition {
	op := OpOr
	if all {
		op = OpAnd
	}
	var parts []Condition
	for _, filter := range filters {
		switch {
		case filter.IsTrue() || filter.IsFalse():
			if filter.IsTrue() != all {
				return constant(!all)
			}
		case filter.Op == op:
			parts = append(parts, filter.Parts...)
		default:
			parts = append(parts, filter)
		}
	}
	if len(parts) > 1 {
		parts = withoutRepeats(gatherEqualities(parts, all), Condition.String)
	}
	return joined(op, parts)
}

// gatherEqualities makes "a = x OR a = y" one IN, or, negated, "a != x AND a != y".
func gatherEqualities(parts []Condition, negated bool) []Condition {
	var kept []Condition
	placeOf := map[Operand]int{}
	literalsOf := map[Operand][]Operand{}
	for _, part := range parts {
		test := part
		if part.Op == OpNot {
			test = part.Parts[0]
		}
		if (part.Op == OpNot) != negated || (test.Op != OpEqual && test.Op != OpIn) || test.Right[0].Kind == "" {
			kept = append(kept, part)
			continue
		}
		if _, seen := placeOf[test.Left]; !seen {
			placeOf[test.Left] = len(kept)
			kept = append(kept, part)
		}
		literalsOf[test.Left] = append(literalsOf[test.Left], test.Right...)
	}
	for column, literals := range literalsOf {
		if literals = withoutRepeats(literals, func(o Operand) Operand { return o }); len(literals) > 1 {
			kept[placeOf[column]] = cellTest(Condition{Op: OpIn, Left: column, Right: literals}, !negated)
		}
	}
	return kept
}

func withoutRepeats[T any, K comparable](items []T, key func(T) K) []T {
	seen := make(map[K]bool, len(items))
	return slices.DeleteFunc(items, func(item T) bool {
		k := key(item)
		repeat := seen[k]
		seen[k] = true
		return repeat
	})
}
