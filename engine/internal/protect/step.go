// Package protect applies the methods of ingestion rules to rows: it wraps
// cells under named keys, masks them, and sanitizes whole tables.
//
// Faults of the input are policy.Problems, and never quote a cell.
package protect

import (
	"fmt"
	"math/big"
	"slices"

	"example.com/tessera/engine/policy"
)

// Codes of the problems that this package reports, beside source.CodeLimit
// and table.CodeMissingColumn.
const (
	// CodeUnknownMethod marks a name that is no method's.
	CodeUnknownMethod = "unknown-method"
	// CodeBadParameter marks a parameter that is unknown, missing or out of range.
	CodeBadParameter = "bad-parameter"
	// CodeBadPlan marks steps that cannot be carried out on these columns or in this order.
	CodeBadPlan = "bad-plan"
	// CodeMissingKey marks a key that does not exist.
	CodeMissingKey = "missing-key"
	// CodeBadKey marks a key that cannot be read, created or rotated.
	CodeBadKey = "bad-key"
	// CodeGuarantee marks a k or an l that the rows cannot meet.
	CodeGuarantee = "guarantee"
	// CodeBadValue marks a row of the wrong length, or a cell that does not unwrap.
	CodeBadValue = "bad-value"
	// CodeNotWrapped marks a file in which there is nothing to unwrap.
	CodeNotWrapped = "not-wrapped"
)

// Parameter is an argument of a method, as a rule gives it.
type Parameter struct {
	// Name is "" if the argument is positional.
	Name   string
	Values []string
}

// Step is one use of a method.
type Step struct {
	// Method is the canonical name, such as "k-anonymity".
	Method string
	// Attributes are the columns that the rule selects. Parse leaves it empty.
	Attributes []string
	// Parameters has every parameter by its canonical name, defaults included.
	// Those of ListParameters must hold column names for Shape and Run.
	Parameters map[string][]string
}

// ListParameters says which of "identifier", "quasi-identifier" and
// "sensitive" the step's method takes.
func (s Step) ListParameters() []string {
	m, _ := findMethod(s.Method)
	var names []string
	for _, p := range m.parameters {
		if p.isList() {
			names = append(names, p.name)
		}
	}
	return names
}

// Cost adds up the ε and δ that the steps spend on their source.
func Cost(steps []Step) (epsilon, delta *big.Rat) {
	epsilon, delta = new(big.Rat), new(big.Rat)
	for _, s := range steps {
		if s.Method == differentialPrivacy {
			epsilon.Add(epsilon, s.rational("epsilon"))
			delta.Add(delta, s.rational("delta"))
		}
	}
	return epsilon, delta
}

// PerRow reports whether all the steps work row by row, so that they stream.
func PerRow(steps []Step) bool {
	return !slices.ContainsFunc(steps, func(s Step) bool { return needsWholeTable(s.Method) })
}

func needsWholeTable(method string) bool {
	return method == kAnonymity || method == lDiversity || method == differentialPrivacy
}

// text gives the value of a parameter, or "" if it has none.
func (s Step) text(name string) string {
	if values := s.Parameters[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

// rational gives the value of a numeric parameter, or 0 if it has none.
func (s Step) rational(name string) *big.Rat {
	number, ok := readDecimal(s.text(name))
	if !ok {
		return new(big.Rat)
	}
	return number.rational()
}

func (s Step) integer(name string) int { return int(s.rational(name).Num().Int64()) }

func problem(code, format string, args ...any) policy.Problems {
	return policy.Problems{{Code: code, Message: fmt.Sprintf(format, args...)}}
}
