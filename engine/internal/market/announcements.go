package market

import (
	"cmp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// announced has the outputs that ingestion rules name and that are not yet in
// the catalog. Their nodes are in no index, and serve only to link rules.
type announced struct {
	byIRI, byName map[string]*node
	attributes    map[*node]map[string]*node
}

// mayAnnounce reports whether the document can have ingestion rules.
func (d *document) mayAnnounce() bool {
	return d != nil && slices.ContainsFunc(d.policies, func(p *draft.Policy) bool {
		return len(p.Inherits)+len(p.Outputs) > 0 || slices.ContainsFunc(p.Rules, func(r *draft.Rule) bool { return len(r.Outputs) > 0 })
	})
}

// ingestionRules links a document only to learn what it announces. An output that is merely announced announces no other.
func (w *write) ingestionRules(d *document) []*schema.Rule {
	scratch := *w
	scratch.report, scratch.outputs = report{}, &announced{}
	return slices.DeleteFunc(scratch.link(d).rules, func(r *schema.Rule) bool { return r.Transformation == nil })
}

// announced works out the outputs when a rule first names something that is not declared.
func (w *write) announced() *announced {
	if w.outputs != nil {
		return w.outputs
	}
	w.outputs = &announced{map[string]*node{}, map[string]*node{}, map[*node]map[string]*node{}}
	type announcement struct {
		schema.Output
		rule *schema.Rule
		from *node
	}
	var all []announcement
	for _, name := range sortedKeys(w.documents) {
		if d := w.documents[name]; d.mayAnnounce() {
			for _, rule := range w.ingestionRules(d) {
				for _, from := range w.datasetsUnder(w.nodes[rule.Object]) {
					for _, output := range rule.Transformation.Outputs {
						if made := output.For(from.iri, from.name); (rule.Owner == "" || rule.Owner == from.owner) && w.datasetLike(made) == nil {
							all = append(all, announcement{made, rule, from})
						}
					}
				}
			}
		}
	}
	// As in a plan, an output is known by its name, and has the greatest IRI that a rule gives it.
	slices.SortStableFunc(all, func(a, b announcement) int { return cmp.Compare(b.IRI, a.IRI) })
	for _, a := range all {
		w.announce(a.Output, a.from, a.rule.Transformation.Steps)
	}
	return w.outputs
}

func (w *write) announce(made schema.Output, from *node, steps []schema.Step) {
	a := w.outputs
	n := a.byName[vocab.Fold(made.Name)]
	if n == nil {
		n = &node{iri: cmp.Or(made.IRI, source.IRIOf(made.Name)), derived: derived{kind: schema.Dataset, name: made.Name, owner: from.owner}}
		a.byName[vocab.Fold(n.name)], a.byIRI[n.iri], a.attributes[n] = n, n, map[string]*node{}
	}
	attribute := func(iri, name string) {
		made := &node{iri: schema.OutputAttribute(n.iri, from.iri, iri, name), derived: derived{name: name, datasets: []*node{n}}}
		if a.attributes[n][name] == nil {
			a.attributes[n][name], a.byIRI[made.iri] = made, made
		}
	}
	for _, f := range from.factsOf(schema.Attribute) {
		attribute(f.object.Value, w.nodes[f.object.Value].name)
	}
	for _, step := range steps {
		if name := protect.NewColumn(step.Method, step.Parameters); name != "" {
			attribute("", name)
		}
	}
}

func (m *Market) datasetsUnder(top *node) (datasets []*node) {
	seen, open := map[*node]bool{}, []*node{top}
	if top.iri == vocab.Any {
		for _, n := range m.nodes {
			if n.kind == schema.Dataset {
				open = append(open, n)
			}
		}
	}
	for ; len(open) > 0; open = open[1:] {
		if n := open[0]; n.kind == schema.Dataset && !seen[n] {
			datasets = append(datasets, n)
		} else if !seen[n] {
			open = append(open, m.equivalents(n)...)
			for _, t := range n.down {
				open = append(open, t.other)
			}
		}
		seen[open[0]] = true
	}
	slices.SortFunc(datasets, byIRI)
	return datasets
}

// datasetLike returns the declared dataset that has an output's IRI or its name, or nil.
func (m *Market) datasetLike(output schema.Output) *node {
	for _, n := range slices.Concat([]*node{m.nodes[output.IRI]}, m.named[vocab.Fold(output.Name)]) {
		if n != nil && n.kind == schema.Dataset && (n.iri == output.IRI || n.name == output.Name) {
			return n
		}
	}
	return nil
}

// find returns the node of an IRI, which may be an announced output or an attribute of one.
func (l *linker) find(iri string) *node {
	n := l.nodes[iri]
	if (n == nil || (n.kind == "" && len(n.datasets) == 0)) && !strings.HasPrefix(iri, vocab.Tessera) {
		if output := l.announced().byIRI[iri]; output != nil {
			l.awaits = true
			return output
		}
	}
	return n
}

// findOutput returns the announced output that a name or an IRI stands for, or nil.
func (l *linker) findOutput(text string) *node {
	n := cmp.Or(l.announced().byIRI[vocab.Unify(text)], l.announced().byName[vocab.Fold(text)])
	if n == nil || n.kind != schema.Dataset {
		return nil
	}
	l.awaits = true
	return n
}
