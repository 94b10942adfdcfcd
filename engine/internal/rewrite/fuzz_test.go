package rewrite

import (
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/sql"
)

// FuzzRewrite reads each rewritten query again: it must touch the columns that were decided, and no others.
func FuzzRewrite(f *testing.F) {
	for query := range touching {
		f.Add(query)
	}
	for _, queries := range refused {
		for query := range queries {
			f.Add(query)
		}
	}
	// The parser's start would count against the time that an input may take.
	if _, err := Parse("SELECT 1"); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, query string) {
		q, uses, err := resolve(query, school)
		if err != nil {
			if problems := problemsOf(t, err); strings.Contains(problems.Error(), "the parser failed") {
				t.Fatal(problems)
			}
			return
		}
		for _, dialect := range sql.Dialects {
			rewritten, err := q.Rewrite(dialect, everyRowOf(school...))
			if err != nil {
				if code := problemsOf(t, err)[0].Code; code != CodeDialect && code != "limit" {
					t.Fatalf("a resolved query is refused: %v", err)
				}
				continue
			}
			_, again, err := resolve(rewritten, school)
			if err != nil && isBeyondRereading(problemsOf(t, err)[0].Message) {
				continue
			}
			if err != nil || describeUses(again) != describeUses(uses) {
				t.Fatalf("%s\ntouches %v, not %v: %v", rewritten, again, uses, err)
			}
		}
	})
}

// isBeyondRereading reports whether a refusal is for something that only a rewritten query has.
func isBeyondRereading(message string) bool {
	return slices.ContainsFunc([]string{"must have an alias", "more than", "the limit is", "too large"}, func(part string) bool {
		return strings.Contains(message, part)
	})
}
