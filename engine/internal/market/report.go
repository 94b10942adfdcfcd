package market

import (
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// The codes of problems and warnings.
const (
	codeUndeclared    = "undeclared"
	codeAmbiguous     = "ambiguous"
	codeWrongKind     = "wrong-kind"
	codeDuplicateName = "duplicate-name"
	codeReserved      = "reserved"
	codeCycle         = "cycle"
	codeBadValue      = "bad-value"
	codeIncomplete    = "incomplete"
	codeNoEffect      = "no-effect"
	codeOwned         = "owned"
	codeWidened       = "widened"
)

// report gathers what is wrong with a write.
type report struct {
	problems, warnings policy.Problems
	// conflict is set by a problem that is one only because of a stored document.
	conflict bool
}

func problem(at policy.Position, code, format string, args ...any) policy.Problem {
	return policy.Problem{Position: at, Code: code, Message: fmt.Sprintf(format, args...)}
}

func (r *report) refuse(at policy.Position, code, format string, args ...any) {
	r.problems = append(r.problems, problem(at, code, format, args...))
}

func (r *report) warn(at policy.Position, code, format string, args ...any) {
	r.warnings = append(r.warnings, problem(at, code, format, args...))
}

// wantsHints is false once there are more problems than are shown: a hint searches the whole market.
func (r *report) wantsHints() bool { return len(r.problems)+len(r.warnings) < source.MaxProblems }

func (r *report) refusal(written map[string]*document) error {
	if len(r.problems) == 0 {
		return nil
	}
	// What else is wrong could tell of things that the author may not know.
	if forbidden := slices.DeleteFunc(slices.Clone(r.problems), func(p policy.Problem) bool { return p.Code != CodeForbidden }); len(forbidden) > 0 {
		return &Refusal{Problems: source.Arrange(forbidden), Forbidden: true}
	}
	inStored := slices.ContainsFunc(r.problems, func(p policy.Problem) bool { return written[p.Document] == nil })
	return &Refusal{Problems: source.Arrange(r.problems), Conflict: r.conflict || inStored}
}

func (r *report) warningsIn(written map[string]*document) policy.Problems {
	return source.Arrange(slices.DeleteFunc(r.warnings, func(p policy.Problem) bool { return written[p.Document] == nil }))
}
