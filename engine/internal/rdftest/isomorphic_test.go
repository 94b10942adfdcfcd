package rdftest

import (
	"strings"
	"testing"

	"example.com/tessera/vocab"
)

// edges turns "ab bC" into two triples; capitals are IRIs and the rest blank.
func edges(text string) []vocab.Triple {
	node := func(name string) vocab.Term {
		if name == strings.ToUpper(name) {
			return vocab.IRI("urn:" + name)
		}
		return vocab.Blank(name)
	}
	var triples []vocab.Triple
	for _, edge := range strings.Fields(text) {
		triples = append(triples, vocab.Triple{Subject: node(edge[:1]), Predicate: node("P"), Object: node(edge[1:])})
	}
	return triples
}

func TestIsomorphic(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"", "", true},
		{"ab bC ab", "yC xy", true},
		{"ab bc ca de ed", "xy yx uv vw wu", true},
		{"AB", "AC", false},
		{"aB", "AB", false},
		{"aa", "ab", false},
		{"ab", "ab cd", false},
		{"ab bc ca de ef fd", "ab bc cd de ef fa", false},
	} {
		if got := Isomorphic(edges(c.a), edges(c.b)); got != c.want {
			t.Errorf("%q and %q: got %v", c.a, c.b, got)
		}
	}
}
