package rewrite

import (
	"strings"

	"example.com/tessera/engine/internal/source"
)

const (
	// MaxQueryBytes is the length of the longest query.
	MaxQueryBytes = 64 << 10
	maxBrackets   = 50
	// maxConnectives bounds the depth of the parser's tree, each level of which
	// takes a keyword, an operator or a bracket. The parser does not guard its
	// stack, and overflows it between 5,000 and 10,000 levels.
	maxConnectives = 3000
	maxTreeDepth   = 250
	// maxResultColumns is the width of PostgreSQL's widest table.
	maxResultColumns = 1600
	// maxWork bounds the bytes written and the names compared, which * and joins multiply.
	maxWork = 16 << 20
	// workPerColumn is about the bytes that a column in scope takes.
	workPerColumn = 64
)

// checkTokens refuses what would nest too deeply for the parser.
func (r *report) checkTokens(tokens []token) {
	brackets, connectives := 0, 0
	for _, token := range tokens {
		first := r.text[token.start]
		switch first {
		case '(', '[':
			brackets++
		case ')', ']':
			brackets--
		}
		if token.isKeyword || strings.IndexByte("([+-*/<>=~!@#%^&|`?:", first) >= 0 {
			connectives++
		}
		switch {
		case brackets > maxBrackets:
			r.refuseAt(token.start, source.CodeLimit, "brackets nest more than %d deep", maxBrackets)
			return
		case connectives > maxConnectives:
			r.refuseAt(token.start, source.CodeLimit, "the query has more than %d keywords, operators and brackets", maxConnectives)
			return
		}
	}
}

// spend counts work, and reports whether the translation goes on.
func (t *translator) spend(at *node, work int) bool {
	if t.work += work; t.work > maxWork {
		t.stop(at, source.CodeLimit, "the query is too large once each * and each join is written out")
	}
	return !t.stopped
}
