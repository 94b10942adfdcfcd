package rewrite

import (
	"fmt"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// The codes of problems, beside source.CodeSyntax and source.CodeLimit.
const (
	CodeUnknownTable    = "unknown-table"
	CodeUnknownColumn   = "unknown-column"
	CodeAmbiguousTable  = "ambiguous-table"
	CodeAmbiguousColumn = "ambiguous-column"
	// CodeInvalid is for a query that parses, but that PostgreSQL would refuse.
	CodeInvalid = "invalid-query"

	CodeStatement = "unsupported-statement"
	CodeFunction  = "unsupported-function"
	CodeOperator  = "unsupported-operator"
	CodeType      = "unsupported-type"
	// CodeUnsupported is for any other construct that is not allowed.
	CodeUnsupported = "unsupported-construct"
	// CodeDialect is for what only another dialect can express.
	CodeDialect = "unsupported-in-dialect"
)

const maxProblems = 20

// report collects the problems of one query.
type report struct {
	text     string
	problems policy.Problems
	// stopped is set once any further problem may only follow from an earlier one.
	stopped bool
}

// refuseAt adds a problem at a byte offset, which is negative if it is not known.
func (r *report) refuseAt(offset int, code, format string, args ...any) {
	if r.stopped {
		return
	}
	problem := policy.Problem{Code: code, Message: fmt.Sprintf(format, args...)}
	if offset >= 0 {
		problem.Position = source.NewLocator(r.text).At(offset)
	}
	r.problems = append(r.problems, problem)
	r.stopped = len(r.problems) >= maxProblems
}

// refuse adds a problem. It returns "", to stand for the SQL that is not written.
func (r *report) refuse(at *node, code, format string, args ...any) string {
	r.refuseAt(at.offset, code, format, args...)
	return ""
}

// stop adds the last problem.
func (r *report) stop(at *node, code, format string, args ...any) {
	r.refuse(at, code, format, args...)
	r.stopped = true
}

func (r *report) err() error {
	if len(r.problems) == 0 {
		return nil
	}
	return source.Arrange(r.problems)
}
