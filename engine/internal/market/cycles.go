package market

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/source"
)

// MaxDepth is how many levels a hierarchy may have. Fuseki follows a path by recursion.
const MaxDepth = 1000

// checkCycles refuses a cycle, and a chain of more than MaxDepth nodes, through
// any node whose edges changed. Equivalent nodes count as one.
func (w *write) checkCycles() {
	up := &walk{write: w, ties: func(n *node) []*tie { return n.up }, length: map[*node]int{}}
	down := &walk{write: w, ties: func(n *node) []*tie { return n.down }, length: map[*node]int{}}
	var moved []*node
	for _, n := range w.touched {
		if len(n.up)+len(n.down)+len(n.same) > 0 && (!slices.Equal(w.before[n].under, n.under) || len(n.same) > 0) {
			moved = append(moved, n)
			up.longest(n)
		}
	}
	for _, n := range moved {
		if up.foundCycle {
			return
		}
		if up.longest(n)+down.longest(n)-1 > MaxDepth && n.isDeclared() {
			w.refuse(w.place(n), source.CodeLimit, "the hierarchy through %s has more than %d levels", n.label(), MaxDepth)
			return
		}
	}
}

// walk goes one way through the hierarchies, and visits each node once.
type walk struct {
	*write
	ties func(*node) []*tie
	// length is 0 for a node that is on the path, and then that of the longest chain from it.
	length     map[*node]int
	path       []*tie
	foundCycle bool
}

func (k *walk) longest(n *node) int {
	if len(k.ties(n))+len(n.same) == 0 && k.actionLike(n) == nil {
		return 1
	}
	if length, seen := k.length[n]; seen {
		if length == 0 {
			k.reportCycle(n)
		}
		return length
	}
	if len(k.path) > MaxDepth {
		return 1
	}
	members := k.class(n)
	for _, member := range members {
		k.length[member] = 0
	}
	longest := 0
	for _, member := range members {
		for _, t := range k.ties(member) {
			if !isRoot(t.other.iri) && (t.other == member || !slices.Contains(members, t.other)) {
				k.path = append(k.path, t)
				longest = max(longest, k.longest(t.other))
				k.path = k.path[:len(k.path)-1]
			}
		}
	}
	for _, member := range members {
		k.length[member] = longest + 1
	}
	return longest + 1
}

// reportCycle is called when the path has come back to n.
func (k *walk) reportCycle(n *node) {
	if k.foundCycle = true; len(k.problems) > source.MaxProblems {
		return
	}
	members := k.class(n)
	start := len(k.path) - 1
	for start > 0 && !slices.Contains(members, k.path[start-1].other) {
		start--
	}
	at, names := k.path[start].position(), []string{n.name}
	for _, t := range k.path[start:] {
		if names = append(names, t.other.name); k.incoming[t.document.name] == t.document {
			at = t.position()
		}
	}
	k.refuse(at, codeCycle, "this closes a cycle: %s", strings.Join(names, " is under "))
}
