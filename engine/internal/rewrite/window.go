package rewrite

import (
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// The bits of a window's frameOptions, as PostgreSQL's parsenodes.h has them.
// Each bound's bit is for the start of the frame; the next bit is for its end.
const (
	frameIsStated           = 0x00001
	frameRange              = 0x00002
	frameRows               = 0x00004
	frameGroups             = 0x00008
	frameUnboundedPreceding = 0x00020
	frameUnboundedFollowing = 0x00080
	frameCurrentRow         = 0x00200
	frameOffsetPreceding    = 0x00800
	frameOffsetFollowing    = 0x02000
	frameExcludeCurrentRow  = 0x08000
	frameExcludeGroup       = 0x10000
	frameExcludeTies        = 0x20000
)

var (
	frameUnits      = map[int]string{frameRange: "RANGE", frameRows: "ROWS", frameGroups: "GROUPS"}
	frameExclusions = map[int]string{frameExcludeCurrentRow: "CURRENT ROW", frameExcludeGroup: "GROUP", frameExcludeTies: "TIES"}
	frameBounds     = map[int]string{
		frameUnboundedPreceding: "UNBOUNDED PRECEDING", frameUnboundedFollowing: "UNBOUNDED FOLLOWING", frameCurrentRow: "CURRENT ROW",
		frameOffsetPreceding: " PRECEDING", frameOffsetFollowing: " FOLLOWING",
	}
)

func windowName(name string) string { return sql.Quote(vocab.Fold(name)) }

// over writes what follows OVER.
func (t *translator) over(n *node, s *scope) string {
	switch {
	case n == nil:
		return ""
	case n.text("name") != "":
		return windowName(n.text("name"))
	}
	return t.window(n, s)
}

func (t *translator) window(n *node, s *scope) string {
	written := ""
	if base := n.text("refname"); base != "" {
		written = windowName(base)
	}
	written += clause("PARTITION BY", t.expressions(n.list("partitionClause"), s)) + t.orderByExpressions(n.list("orderClause"), s)
	for _, offset := range []*node{n.child("startOffset"), n.child("endOffset")} {
		if offset != nil && !offset.is("A_Const") {
			t.needs(sql.PostgreSQL, offset, "a frame's offset that is not a constant")
		}
	}
	if options := n.number("frameOptions"); options&frameIsStated != 0 {
		written += " " + chosen(frameUnits, options) +
			" BETWEEN " + t.operand(n.child("startOffset"), s) + chosen(frameBounds, options) +
			" AND " + t.operand(n.child("endOffset"), s) + chosen(frameBounds, options>>1) +
			clause("EXCLUDE", chosen(frameExclusions, options))
	}
	return "(" + strings.TrimPrefix(written, " ") + ")"
}

// chosen returns the words for the one bit of a group that is set.
func chosen(group map[int]string, options int) string {
	for bit, words := range group {
		if options&bit != 0 {
			return words
		}
	}
	return ""
}
