package evaluate

import (
	"slices"

	"example.com/tessera/engine/policy"
)

func allOf(filters ...policy.Condition) policy.Condition { return combine(true, filters) }
func oneOf(filters ...policy.Condition) policy.Condition { return combine(false, filters) }

// combine joins filters with AND (all) or OR. It folds constants, drops
// repeats and gathers the equalities on one column into an IN.
func combine(all bool, filters []policy.Condition) policy.Condition {
	op := policy.OpOr
	if all {
		op = policy.OpAnd
	}
	var parts []policy.Condition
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
		parts = withoutRepeats(gatherEqualities(parts, all), policy.Condition.String)
	}
	return joined(op, parts)
}

// gatherEqualities makes "a = x OR a = y" one IN, or, negated, "a != x AND a != y".
func gatherEqualities(parts []policy.Condition, negated bool) []policy.Condition {
	var kept []policy.Condition
	placeOf := map[policy.Operand]int{}
	literalsOf := map[policy.Operand][]policy.Operand{}
	for _, part := range parts {
		test := part
		if part.Op == policy.OpNot {
			test = part.Parts[0]
		}
		if (part.Op == policy.OpNot) != negated || (test.Op != policy.OpEqual && test.Op != policy.OpIn) || test.Right[0].Kind == "" {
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
		if literals = withoutRepeats(literals, func(o policy.Operand) policy.Operand { return o }); len(literals) > 1 {
			kept[placeOf[column]] = cellTest(policy.Condition{Op: policy.OpIn, Left: column, Right: literals}, !negated)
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

func joined(op policy.Op, parts []policy.Condition) policy.Condition {
	switch len(parts) {
	case 0:
		return constant(op == policy.OpAnd)
	case 1:
		return parts[0]
	}
	return policy.Condition{Op: op, Parts: parts}
}

func constant(value bool) policy.Condition {
	if value {
		return policy.Condition{Op: policy.OpTrue}
	}
	return policy.Condition{Op: policy.OpFalse}
}
