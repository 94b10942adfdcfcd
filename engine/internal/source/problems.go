package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/tessera/engine/policy"
)

// Arrange sorts problems by their place, drops repeats, and counts those past MaxProblems in a last one.
func Arrange(problems policy.Problems) policy.Problems {
	slices.SortFunc(problems, func(a, b policy.Problem) int {
		return cmp.Or(cmp.Compare(a.Document, b.Document), cmp.Compare(a.Line, b.Line),
			cmp.Compare(a.Column, b.Column), cmp.Compare(a.Message, b.Message))
	})
	problems = slices.Compact(problems)
	if extra := len(problems) - MaxProblems; extra > 1 {
		problems = append(problems[:MaxProblems], policy.Problem{Code: CodeLimit, Message: fmt.Sprintf("and %d more", extra)})
	}
	return problems
}

// In returns the problems of a reader's error, placed in a document.
func In(document string, err error) policy.Problems {
	if err == nil {
		return nil
	}
	var problems policy.Problems
	if !errors.As(err, &problems) {
		problems = policy.Problems{{Code: CodeSyntax, Message: err.Error()}}
	}
	for i := range problems {
		problems[i].Document = document
	}
	return problems
}
