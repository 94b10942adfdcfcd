// Package suggest finds the names that a misspelt one may have meant.
package suggest

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/tessera/vocab"
)

const (
	maxMatches = 3
	maxLength  = 200
)

// Near returns up to three of the candidates that are closest to name, if they are close.
func Near(name string, candidates iter.Seq[string]) []string {
	wanted := []rune(vocab.Fold(name))
	if len(wanted) > maxLength {
		return nil
	}
	allowed := min(1+len(wanted)/5, 3)
	var closest []string
	for candidate := range candidates {
		if gap := utf8.RuneCountInString(candidate) - len(wanted); gap > allowed || -gap > allowed {
			continue
		}
		if d := distance(wanted, []rune(vocab.Fold(candidate))); d < allowed {
			allowed, closest = d, []string{candidate}
		} else if d == allowed {
			closest = append(closest, candidate)
		}
	}
	slices.Sort(closest)
	closest = slices.Compact(closest)
	return closest[:min(len(closest), maxMatches)]
}

// Hint returns "; did you mean X or Y?" to end a message with, or "".
func Hint(name string, candidates iter.Seq[string]) string { return Question(Near(name, candidates)) }

// Question is Hint for matches that are already found.
func Question(near []string) string {
	if len(near) == 0 {
		return ""
	}
	return "; did you mean " + strings.Join(near, " or ") + "?"
}

// distance counts the insertions, deletions, replacements and swaps from a to b.
func distance(a, b []rune) int {
	width := len(b) + 1
	rows := make([]int, 3*width)
	older, previous, current := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
