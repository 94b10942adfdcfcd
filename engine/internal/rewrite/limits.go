package rewrite

import "example.com/tessera/engine/internal/source"

const (
	// MaxQueryBytes is the length of the longest query.
	MaxQueryBytes = 64 << 10
	maxBrackets   = 50
	// maxConnectives bounds the depth of the parser's tree even if its estimate is
	// wrong: each level takes a keyword, an operator or a bracket. The parser does
	// not guard its stack, and overflows it between 5,000 and 10,000 levels.
	maxConnectives = 3000
	maxTreeDepth   = 250
	// maxResultColumns is the width of PostgreSQL's widest table.
	maxResultColumns = 1600
	// maxWork bounds the bytes written and the names compared, which * and joins multiply.
	maxWork = 16 << 20
	// workPerColumn is about the bytes that a column in scope takes.
	workPerColumn = 64
)

// spend counts work, and reports whether the translation goes on.
func (t *translator) spend(at *node, work int) bool {
	if t.work += work; t.work > maxWork {
		t.stop(at, source.CodeLimit, "the query is too large once each * and each join is written out")
	}
	return !t.stopped
}
