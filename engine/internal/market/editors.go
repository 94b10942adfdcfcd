package market

import (
	"cmp"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// state is the market before or after a write.
type state func(*node) derived

// above returns the names of a node and of all above it, by their IRIs.
func (m *Market) above(s state, iris ...string) map[string]string {
	found := map[string]string{}
	for len(iris) > 0 {
		iri := iris[len(iris)-1]
		iris = iris[:len(iris)-1]
		if _, seen := found[iri]; seen {
			continue
		}
		if found[iri] = ""; m.nodes[iri] != nil {
			d := s(m.nodes[iri])
			found[iri], iris = d.name, append(iris, d.under...)
		}
	}
	return found
}

// editorCheck finds what in an editor's write needs the admin: a change in
// which stored rules reach an existing term, or in what a condition means.
type editorCheck struct {
	*write
	dependence
	old, new state
}

func (w *write) checkEditorsEffect(links map[*document]linked) {
	c := editorCheck{write: w, dependence: w.dependence(), new: func(n *node) derived { return n.derived }}
	c.old = func(n *node) derived {
		if was, changed := w.before[n]; changed {
			return was.derived
		}
		return n.derived
	}
	formerly := map[string]*node{}
	for _, n := range w.touched {
		formerly[w.before[n].key] = n
	}
	for _, n := range w.touched {
		// A request knows a term by its name, so one that takes over another's name takes its place too.
		if was := formerly[n.key]; n.kind != "" && was != nil && was != n && n.key != n.kind.Key("") {
			c.checkReach(was, n)
		}
		if n.kind != "" && w.before[n].kind != "" {
			c.checkReach(n, n)
		}
		c.checkAction(n)
		c.checkValue(n)
		c.checkGeneralized(n)
	}
	c.checkOverlaps()
	c.checkNamesOfValues()
	for d, link := range links {
		for i, rule := range link.rules {
			if w.incoming[d.name] == nil && (i >= len(d.rules) || d.rules[i].Condition.String() != rule.Condition.String()) {
				c.needsAdmin(nil, "changes what the condition of the rule at %s means", rule.Source)
			}
		}
	}
}

func (c editorCheck) needsAdmin(n *node, format string, args ...any) {
	at := policy.Position{Document: sortedKeys(c.incoming)[0]}
	if n != nil && len(n.facts)+len(n.up) > 0 && c.incoming[c.place(n).Document] != nil {
		at = c.place(n)
	}
	c.refuse(at, CodeForbidden, "this needs the admin, since it "+format, args...)
}

// reach returns the rules on a term and above it, by what they name.
func (c editorCheck) reach(s state, n *node) map[string]*schema.Rule {
	rules := map[string]*schema.Rule{}
	for iri, name := range c.above(s, n.iri) {
		if rule := c.named[iri]; rule != nil {
			rules[iri] = rule
		}
		if rule := cmp.Or(c.categoryWords[""], c.categoryWords[iri], c.categoryWords[name]); rule != nil && s(n).kind.Parent() == schema.Category {
			rules[iri+" "+name] = rule
		}
	}
	return rules
}

// difference returns a key that only one of two maps has.
func difference[V any](a, b map[string]V) (key string, value V, found bool) {
	for _, pair := range [][2]map[string]V{{a, b}, {b, a}} {
		for _, key := range sortedKeys(pair[0]) {
			if _, inBoth := pair[1][key]; !inBoth {
				return key, pair[0][key], true
			}
		}
	}
	return "", value, false
}

func (c editorCheck) checkReach(was, is *node) {
	if _, rule, changed := difference(c.reach(c.old, was), c.reach(c.new, is)); changed {
		c.needsAdmin(is, "changes whether the rule at %s reaches %s", rule.Source, is.label())
	}
}

// checkAction looks at an operation whose IRI, or whose name if that is an IRI, a request took for a built-in action until now.
func (c editorCheck) checkAction(n *node) {
	was := c.before[n]
	for text, isNew := range map[string]bool{n.iri: was.kind != n.kind, n.name: was.key != n.key} {
		if action := c.actions[vocab.Fold(vocab.LocalName(text))]; n.kind == schema.Operation && isNew && vocab.HasScheme(text) && action != nil {
			c.checkReach(action, n)
		}
	}
}

// checkOverlaps looks for two terms that come to overlap, or cease to, through a third under both.
// A term that overlaps a prohibited one must also keep its name, or a second write could put that name elsewhere.
func (c editorCheck) checkOverlaps() {
	overlaps := func(s state) map[string]*schema.Rule {
		pairs := map[string]*schema.Rule{}
		for _, n := range c.nodes {
			if kind := s(n).kind; kind != schema.Purpose && kind != schema.Operation {
				continue
			}
			above := c.above(s, n.iri)
			for used := range above {
				for iri := range above {
					if term := c.nodes[iri]; c.overlapped[used] != nil && c.old(term).kind != "" {
						pairs[iri+" "+used] = c.overlapped[used]
					}
				}
			}
		}
		return pairs
	}
	before := overlaps(c.old)
	for _, pair := range sortedKeys(before) {
		iri, _, _ := strings.Cut(pair, " ")
		if term := c.nodes[iri]; c.old(term).key != term.key {
			c.needsAdmin(nil, "renames or removes %s <%s>, which the rule at %s bears on", c.old(term).name, iri, before[pair].Source)
			return
		}
	}
	if pair, rule, changed := difference(before, overlaps(c.new)); changed {
		iri, used, _ := strings.Cut(pair, " ")
		c.needsAdmin(nil, "changes whether %s overlaps %s, which the rule at %s names", c.nodes[iri].label(), c.nodes[used].label(), rule.Source)
	}
}
