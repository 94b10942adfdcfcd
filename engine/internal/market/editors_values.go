package market

import (
	"cmp"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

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

// The properties that GENERALIZE reads: queries/values.rq.
var (
	valueEdges  = []string{vocab.SKOS + "broader", vocab.SKOS + "narrower"}
	valueLabels = []string{schema.Identifier, vocab.SKOS + "prefLabel", vocab.SKOS + "altLabel", vocab.SKOS + "notation", vocab.RDFS + "label"}
)

// checkGeneralized looks at what GENERALIZE makes of a cell. Any value may be in one, so every hierarchy of values counts.
func (c editorCheck) checkGeneralized(n *node) {
	if c.generalizing == nil {
		return
	}
	isInHierarchy := slices.ContainsFunc(slices.Concat(n.up, n.down), func(t *tie) bool { return slices.Contains(valueEdges, t.predicate) })
	said := func(s state) map[string]bool {
		statements := map[string]bool{}
		for _, f := range s(n).live {
			isOfValue := s(n).kind == "" && (slices.Contains(valueEdges, f.predicate) || (isInHierarchy && slices.Contains(valueLabels, f.predicate)))
			if isOfValue || (f.isRestriction() && slices.Contains(slices.Concat(valueEdges, valueLabels), n.iri)) {
				statements[f.predicate+" "+f.object.Value] = true
			}
		}
		return statements
	}
	if !maps.Equal(said(c.old), said(c.new)) {
		c.needsAdmin(n, "changes a hierarchy of values at %s, and the rule at %s generalizes along those", n.label(), c.generalizing.Source)
	}
}
