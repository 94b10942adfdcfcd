package engine

import (
	"errors"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store"
)

// The kinds of error, for errors.Is. An error about input also holds
// policy.Problems, for errors.As, with the place and the cause of each fault.
var (
	// ErrUnreadable is for input that is not in the format that it claims.
	ErrUnreadable = errors.New("unreadable input")
	// ErrInvalid is for input that can be read but means nothing valid.
	ErrInvalid = errors.New("invalid input")
	// ErrLimit is for input that is past a stated limit.
	ErrLimit = errors.New("input past a limit")
	// ErrConflict is for a write that is at odds with what is stored, or with another writer.
	ErrConflict = errors.New("conflict with what is stored")
	// ErrNotFound is for a document that is not stored.
	ErrNotFound = errors.New("no such document")
	// ErrPrecondition is for a write whose Precondition does not hold.
	ErrPrecondition = errors.New("the document has changed")
	// ErrReadOnly is for a write to an engine that was opened with ReadOnly.
	ErrReadOnly = errors.New("this Tessera is read-only")
	// ErrUnauthenticated is for a token that is unknown, revoked or expired.
	ErrUnauthenticated = errors.New("the token is not valid")
	// ErrForbidden is for what the caller's role does not allow.
	ErrForbidden = errors.New("not allowed for this role")
	// ErrCutOff is for a query of the catalog that took too long.
	ErrCutOff = errors.New("the query was cut off")
	// ErrUnavailable is for a store that is down, slow or answers in part. No decision comes with it.
	ErrUnavailable = store.ErrUnavailable
)

// kindError gives an error one of the kinds above, and keeps its message.
type kindError struct{ kind, cause error }

func (e kindError) Error() string   { return e.cause.Error() }
func (e kindError) Unwrap() []error { return []error{e.kind, e.cause} }

// refusal returns the error for one problem.
func refusal(kind error, at policy.Position, code, format string, args ...any) error {
	return kindError{kind, policy.Problems{{Position: at, Code: code, Message: fmt.Sprintf(format, args...)}}}
}

// classify gives the error of an inner package its kind.
func classify(err error) error {
	var known kindError
	var refused *market.Refusal
	var problems policy.Problems
	switch {
	case err == nil, errors.As(err, &known), errors.Is(err, ErrUnavailable):
		return err
	case errors.Is(err, ledger.ErrSecondWriter):
		return kindError{ErrConflict, err}
	case errors.Is(err, ledger.ErrTooLarge):
		return kindError{ErrLimit, err}
	case errors.Is(err, ledger.ErrFormat):
		return kindError{ErrUnavailable, err}
	case errors.As(err, &refused) && refused.Forbidden:
		return kindError{ErrForbidden, refused.Problems}
	case refused != nil && refused.Conflict:
		return kindError{ErrConflict, refused.Problems}
	case refused != nil:
		return classify(refused.Problems)
	case !errors.As(err, &problems):
		return err
	}
	switch {
	case slices.ContainsFunc(problems, func(p policy.Problem) bool { return p.Code == source.CodeSyntax }):
		return kindError{ErrUnreadable, problems}
	case problems[0].Code == source.CodeLimit:
		return kindError{ErrLimit, problems}
	}
	return kindError{ErrInvalid, problems}
}
