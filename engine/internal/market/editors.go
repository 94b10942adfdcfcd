package market

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// dependence is what the stored rules take from the vocabulary. Each map gives a rule that depends on the IRI.
type dependence struct {
	// named has the terms that rules are on, overlapped those for which overlap counts too.
	named, overlapped map[string]*schema.Rule
	// wholes and parts are on the right of PARTOF or ISA, and of HASPART.
	wholes, parts map[string]*schema.Rule
	// categoryWords are what d_metadata.category is compared with; "" stands for anything.
	categoryWords map[string]*schema.Rule
}

func (m *Market) dependence() dependence {
	newMap := func() map[string]*schema.Rule { return map[string]*schema.Rule{} }
	d := dependence{newMap(), newMap(), newMap(), newMap(), newMap()}
	for _, name := range sortedKeys(m.documents) {
		for _, rule := range m.documents[name].rules {
			d.named[rule.Object], d.named[rule.Operation], d.named[rule.Purpose] = rule, rule, rule
			if rule.Sign == policy.Prohibition || len(rule.Steps) > 0 {
				d.overlapped[rule.Operation], d.overlapped[rule.Purpose] = rule, rule
			}
			for leaf := range rule.Condition.Leaves() {
				d.addLeaf(rule, leaf)
			}
		}
	}
	delete(d.named, vocab.Any)
	delete(d.overlapped, vocab.Any)
	return d
}

func (d dependence) addLeaf(rule *schema.Rule, leaf policy.Condition) {
	isCategory := func(o policy.Operand) bool { return o.Scope == policy.ScopeDatasetMetadata && o.Name == "category" }
	for _, right := range leaf.Right {
		switch {
		case leaf.Predicate == policy.PredicatePurpose:
			d.named[right.Value], d.overlapped[right.Value] = rule, rule
		case leaf.Op == policy.OpHasPart:
			d.parts[right.Value] = rule
		case leaf.Op.UsesHierarchy():
			d.wholes[right.Value] = rule
		}
		switch isPlain := !leaf.Op.IsOrdering() && (right.Kind == policy.KindText || right.Kind == policy.KindIRI); {
		case isCategory(leaf.Left) && isPlain:
			d.categoryWords[right.Value], d.categoryWords[vocab.LocalName(right.Value)] = rule, rule
		case isCategory(leaf.Left) || isCategory(right):
			d.categoryWords[""] = rule
		}
	}
}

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
		c.checkValue(n)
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

// checkOverlaps looks for two terms that come to overlap, or cease to, through a third under both.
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
					if term := c.nodes[iri]; c.overlapped[used] != nil && term.kind != "" && c.old(term).kind != "" {
						pairs[iri+" "+used] = c.overlapped[used]
					}
				}
			}
		}
		return pairs
	}
	if pair, rule, changed := difference(overlaps(c.old), overlaps(c.new)); changed {
		iri, used, _ := strings.Cut(pair, " ")
		c.needsAdmin(nil, "changes whether %s overlaps %s, which the rule at %s names", c.nodes[iri].label(), c.nodes[used].label(), rule.Source)
	}
}

// checkValue looks at what PARTOF, ISA and HASPART are true of. There a new member is a change too.
func (c editorCheck) checkValue(n *node) {
	wholes := func(s state) map[string]*schema.Rule {
		starts, rules := []string{n.iri}, map[string]*schema.Rule{}
		for _, f := range s(n).live {
			if f.predicate == vocab.Type {
				starts = append(starts, f.object.Value)
			}
		}
		for iri := range c.above(s, starts...) {
			if rule := c.wholes[iri]; rule != nil && iri != n.iri {
				rules[iri+" "+s(n).name] = rule
			}
		}
		return rules
	}
	if _, rule, changed := difference(wholes(c.old), wholes(c.new)); changed {
		c.needsAdmin(n, "changes what the condition of the rule at %s says of %s", rule.Source, n.label())
	}
}

// checkNamesOfValues looks at what lies above the right side of HASPART, and at
// the names of things that profiles and metadata have as values.
func (c editorCheck) checkNamesOfValues() {
	for iri, rule := range c.parts {
		if !maps.Equal(c.above(c.old, iri), c.above(c.new, iri)) {
			c.needsAdmin(nil, "changes what the condition of the rule at %s means", rule.Source)
		}
	}
	renamed, unrestricted := map[string]*node{}, map[string]*node{}
	for _, n := range c.touched {
		was, local := c.before[n], vocab.LocalName(n.iri)
		if cmp.Or(was.name, local) != cmp.Or(n.name, local) {
			renamed[n.iri] = n
		}
		marketWide := func(f *fact) bool { return f.isRestriction() && f.author().Owner() == "" }
		if slices.ContainsFunc(was.facts, marketWide) && !slices.ContainsFunc(n.facts, marketWide) {
			unrestricted[n.iri] = n
		}
	}
	if len(renamed)+len(unrestricted) == 0 {
		return
	}
	for _, d := range c.documents {
		for _, f := range d.facts {
			switch {
			case d.author.Role == schema.Editor:
			case renamed[f.object.Value] != nil && relations[f.predicate] == unrelated && !f.subject.isVocabulary():
				c.needsAdmin(renamed[f.object.Value], "renames <%s>, which conditions read as a value of <%s>", f.object.Value, f.predicate)
			case unrestricted[f.predicate] != nil && f.shown == 0 && f.subject.kind.Parent() != schema.Group:
				c.needsAdmin(nil, "puts the restricted property <%s> into the catalog", f.predicate)
			}
		}
	}
}
