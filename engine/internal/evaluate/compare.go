package evaluate

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// truth is ordered so that AND is the minimum and OR the maximum.
type truth int8

const (
	isFalse truth = iota - 1
	isUnknown
	isTrue
)

func truthOf(value bool) truth {
	if value {
		return isTrue
	}
	return isFalse
}

// reading is a value in every way that it can be compared.
type reading struct {
	policy.Value
	// number and time are keys of package scalar, or empty.
	number, time string
	// kind is a literal's own kind; a property's values are of KindValue.
	kind policy.Kind
}

func readValue(value policy.Value) reading {
	value.Text = norm.NFC.String(value.Text)
	return reading{Value: value, number: scalar.Number(value.Text), time: scalar.Time(value.Text), kind: policy.KindValue}
}

func readLiteral(literal policy.Operand) reading {
	value := policy.Value{Text: literal.Value, Unit: literal.Unit}
	if literal.Kind == policy.KindIRI {
		value.Text, value.IRI = vocab.LocalName(literal.Value), literal.Value
	}
	return readAs(value, literal.Kind)
}

func readAs(value policy.Value, kind policy.Kind) reading {
	r := readValue(value)
	r.kind = kind
	return r
}

// compare holds one value against another, in the way that the right one's kind asks for.
func compare(op policy.Op, left, right reading) truth {
	if left.Unreadable || right.Unreadable || unitsDiffer(left.Unit, right.Unit) {
		return isUnknown
	}
	if !op.IsOrdering() {
		switch {
		case left.IRI != "" && right.IRI != "":
			return truthOf(left.IRI == right.IRI)
		case left.IRI != "" && left.IRI == right.Text, right.IRI != "" && right.IRI == left.Text:
			return isTrue
		}
	}
	either := right.kind == policy.KindValue
	switch {
	case right.kind == policy.KindNumber, either && left.number != "" && right.number != "":
		return compareKeys(op, left.number, right.number)
	case right.kind == policy.KindTime, either && left.time != "" && right.time != "":
		return compareKeys(op, left.time, right.time)
	}
	return ordered(op, left.Text, right.Text)
}

func compareKeys(op policy.Op, left, right string) truth {
	if left == "" || right == "" {
		return isUnknown
	}
	return ordered(op, left, right)
}

func ordered(op policy.Op, left, right string) truth {
	order := strings.Compare(left, right)
	switch op {
	case policy.OpLess:
		return truthOf(order < 0)
	case policy.OpLessEqual:
		return truthOf(order <= 0)
	case policy.OpGreater:
		return truthOf(order > 0)
	case policy.OpGreaterEqual:
		return truthOf(order >= 0)
	}
	return truthOf(order == 0)
}

// unitsDiffer takes a value that states no unit to be in the other's. Units are never converted.
func unitsDiffer(a, b string) bool {
	return a != "" && b != "" && a != b && a != vocab.LocalName(b) && b != vocab.LocalName(a)
}

// compareAny is true if true for one pair, else unknown if unknown for one, else false.
func compareAny(op policy.Op, lefts, rights []reading) truth {
	if len(lefts) == 0 || len(rights) == 0 {
		return isUnknown
	}
	result := isFalse
	for _, left := range lefts {
		for _, right := range rights {
			if result = max(result, compare(op, left, right)); result == isTrue {
				return result
			}
		}
	}
	return result
}
