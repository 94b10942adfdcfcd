package rdftest

import (
	"hash/maphash"
	"maps"
	"slices"
	"testing"

	"example.com/tessera/vocab"
)

// SameGraph fails the test unless got and want are isomorphic.
func SameGraph(t testing.TB, got, want []vocab.Triple) {
	t.Helper()
	if !Isomorphic(got, want) {
		const shown = 20
		t.Errorf("the graphs differ\ngot %d triples: %v\nwant %d triples: %v",
			len(got), got[:min(len(got), shown)], len(want), want[:min(len(want), shown)])
	}
}

// Isomorphic reports whether two graphs are the same but for the order and
// repetition of triples and the labels of blank nodes.
func Isomorphic(a, b []vocab.Triple) bool {
	first, firstColours := newGraph(a)
	second, secondColours := newGraph(b)
	return len(first) == len(second) && match(first, second, firstColours, secondColours)
}

type graph map[vocab.Triple]bool

// colouring gives blank nodes the same number until something tells them apart.
type colouring map[vocab.Term]uint64

var seed = maphash.MakeSeed()

func newGraph(triples []vocab.Triple) (graph, colouring) {
	g, colours := graph{}, colouring{}
	for _, triple := range triples {
		g[triple] = true
		for _, term := range []vocab.Term{triple.Subject, triple.Object} {
			if term.Kind == vocab.BlankKind {
				colours[term] = 0
			}
		}
	}
	return g, colours
}

// match pairs nodes of one colour, and tries each choice where there are several.
func match(a, b graph, aColours, bColours colouring) bool {
	aColours, bColours = a.refine(aColours), b.refine(bColours)
	if !slices.Equal(slices.Sorted(maps.Values(aColours)), slices.Sorted(maps.Values(bColours))) {
		return false
	}
	classes := bColours.classes()
	for node, colour := range aColours {
		if len(classes[colour]) == 1 {
			continue
		}
		return slices.ContainsFunc(classes[colour], func(partner vocab.Term) bool {
			return match(a, b, aColours.singleOut(node), bColours.singleOut(partner))
		})
	}
	rename := func(term vocab.Term) vocab.Term {
		if term.Kind == vocab.BlankKind {
			return classes[aColours[term]][0]
		}
		return term
	}
	for t := range a {
		if !b[vocab.Triple{Subject: rename(t.Subject), Predicate: t.Predicate, Object: rename(t.Object)}] {
			return false
		}
	}
	return true
}

// refine mixes each node's colour with its neighbours' until no class splits.
func (g graph) refine(colours colouring) colouring {
	for {
		next := colouring{}
		for t := range g {
			edge := [3]uint64{colours.of(t.Subject), colours.of(t.Predicate), colours.of(t.Object)}
			for side, term := range []vocab.Term{t.Subject, t.Object} {
				if term.Kind == vocab.BlankKind {
					next[term] += maphash.Comparable(seed, [4]uint64{edge[0], edge[1], edge[2], uint64(side)})
				}
			}
		}
		if len(next.classes()) <= len(colours.classes()) {
			return next
		}
		colours = next
	}
}

func (c colouring) of(term vocab.Term) uint64 {
	if term.Kind == vocab.BlankKind {
		return c[term]
	}
	return maphash.Comparable(seed, term)
}

func (c colouring) classes() map[uint64][]vocab.Term {
	classes := map[uint64][]vocab.Term{}
	for node, colour := range c {
		classes[colour] = append(classes[colour], node)
	}
	return classes
}

func (c colouring) singleOut(node vocab.Term) colouring {
	changed := maps.Clone(c)
	changed[node]++
	return changed
}
