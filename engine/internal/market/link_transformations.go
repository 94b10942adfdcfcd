package market

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

var methods = []string{
	"encrypt", "AES encryption", "tuple symmetric encryption", "deterministic tokenization", "k-based hashing", "suppression",
	"distortion", "generalize", "drop", "keep", "k-anonymity", "l-diversity", "differential-privacy",
}

var methodSeparators = strings.NewReplacer(" ", "", "-", "", "_", "")

func (l *linker) checkTransformation(m member, action draft.Action, parts draft.Parts) {
	if m.Sign == policy.Prohibition {
		l.complain(action.At, codeBadValue, "a prohibition cannot have a transformation")
	}
	if len(parts.Targets) > 0 {
		l.warn(m.At, codeNoEffect, "this ingestion rule is stored and grants no access; Tessera does not carry out transformations yet")
	}
	for _, step := range action.Steps {
		written := methodSeparators.Replace(step.Method)
		if !slices.ContainsFunc(methods, func(method string) bool { return strings.EqualFold(methodSeparators.Replace(method), written) }) {
			l.complain(step.At, codeUndeclared, "there is no method %q%s", step.Method, suggest.Hint(step.Method, slices.Values(methods)))
		}
	}
}
