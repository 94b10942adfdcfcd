package rewrite

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/source"
)

// group is a part of the query in brackets, or between CASE and END. It is a
// list of items, such as the operands of AND.
type group struct {
	isCase bool
	// links counts what nests the items in one another, such as JOIN.
	links int
	// operators counts the keywords and operators of the current item, and inner is the depth of its deepest group.
	operators, inner int
	deepestItem      int
}

func (g *group) endItem() {
	g.deepestItem = max(g.deepestItem, g.operators+g.inner)
	g.operators, g.inner = 0, 0
}

func (g *group) depth() int { return 1 + g.links + max(g.deepestItem, g.operators+g.inner) }

// nesting estimates the depth of a parse tree from its tokens. It holds the open groups, outermost first.
type nesting []group

func (n *nesting) top() *group { return &(*n)[len(*n)-1] }

func (n *nesting) closeGroup() {
	if len(*n) > 1 {
		depth := n.top().depth()
		*n = (*n)[:len(*n)-1]
		n.top().inner = max(n.top().inner, depth)
	}
}

// add takes a keyword in lower case, an operator or a punctuation mark.
func (n *nesting) add(word string) {
	switch word {
	case "(", "[", "case":
		*n = append(*n, group{isCase: word == "case"})
	case ")", "]":
		n.closeGroup()
	case "end":
		if n.top().isCase {
			n.closeGroup()
		}
	case "join", "union", "intersect", "except", "between":
		n.top().links++
		n.top().endItem()
	case ",", "and", "or", "when", "then", "else":
		n.top().endItem()
	default:
		n.top().operators++
	}
}

// checkNesting keeps deep trees from the parser. One that it survives still
// grows its stack for good, which slows every later query thirtyfold.
func (r *report) checkNesting(tokens []token) {
	open, connectives, previous := nesting{{}}, 0, ""
	for _, token := range tokens {
		word := r.text[token.start:token.end]
		if strings.HasPrefix(word, "--") || strings.HasPrefix(word, "/*") {
			continue
		}
		isName := previous == "."
		previous = word
		if !token.isKeyword && strings.IndexAny(word, ",()[]+-*/<>=~!@#%^&|`?:") != 0 {
			continue
		}
		if !isName {
			open.add(strings.ToLower(word))
		}
		if word != "," && word != ")" && word != "]" {
			connectives++
		}
		switch {
		case len(open) > maxBrackets+1:
			r.refuseAt(token.start, source.CodeLimit, "brackets nest more than %d deep", maxBrackets)
		case open.depth() > maxTreeDepth:
			r.refuseDepth(token.start)
		case connectives > maxConnectives:
			r.refuseAt(token.start, source.CodeLimit, "the query has more than %d keywords, operators and brackets", maxConnectives)
		default:
			continue
		}
		return
	}
}

func (n *nesting) depth() (depth int) {
	for _, g := range slices.Backward(*n) {
		g.inner = max(g.inner, depth)
		depth = g.depth()
	}
	return depth
}
