package evaluate

import (
	"example.com/tessera/engine/internal/origin"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
)

// call evaluates a predicate. One that cannot be evaluated is unknown.
func (f *Facts) call(c policy.Condition) truth {
	switch c.Predicate {
	case policy.PredicateWorkingHours:
		return anyOf(valuesOf(f.Context, "time"), f.isWorkingTime)
	case policy.PredicateOrigin:
		return anyOf(c.Right, func(place policy.Operand) truth {
			return anyOf(valuesOf(f.Context, "origin"), func(from policy.Value) truth {
				within, known := origin.Within(from.Text, place.Value)
				return truthIf(known, within)
			})
		})
	case policy.PredicatePurpose:
		return anyOf(c.Right, func(purpose policy.Operand) truth {
			under := f.Purpose.Above.Has(purpose.Value)
			return truthIf(under || !f.Purpose.Meets(purpose.Value), under)
		})
	}
	if f.Answer == nil {
		return isUnknown
	}
	holds, known := f.Answer(c)
	return truthIf(known, holds)
}

func (f *Facts) isWorkingTime(value policy.Value) truth {
	instant, ok := scalar.Instant(value.Text)
	if !ok || f.IsWorkingTime == nil {
		return isUnknown
	}
	return truthOf(f.IsWorkingTime(instant))
}

func truthIf(known, value bool) truth {
	if !known {
		return isUnknown
	}
	return truthOf(value)
}

// anyOf is the OR of test over items, and unknown if there are none.
func anyOf[T any](items []T, test func(T) truth) truth {
	if len(items) == 0 {
		return isUnknown
	}
	result := isFalse
	for _, item := range items {
		result = max(result, test(item))
	}
	return result
}
