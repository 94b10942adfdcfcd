package protect

import (
	"strings"
	"unicode"
)

// star stands for a value, or a part of one, that is withheld.
const star = "*"

// suppress keeps the first and last characters around a single star, which
// hides the length. If no letter or digit would be hidden, it keeps nothing.
func suppress(value string, first, last int) string {
	if first+last == 0 {
		return star
	}
	value = strings.TrimSpace(value)
	// An accent belongs to the character before it.
	starts := make([]int, 0, 64)
	for i, r := range value {
		if i == 0 || !unicode.IsMark(r) {
			starts = append(starts, i)
		}
	}
	length := len(starts)
	if length <= first+last {
		return star
	}
	starts = append(starts, len(value))
	from, to := starts[first], starts[length-last]
	if !strings.ContainsFunc(value[from:to], isAlphanumeric) {
		return star
	}
	return value[:from] + star + value[to:]
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }
