package market

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// role is a place in a rule, and the kinds of thing that can stand in it.
type role struct {
	name, described string
	kinds           []schema.Kind
}

var (
	subjectRole   = role{"subject", "subject or group", []schema.Kind{schema.Subject, schema.Group}}
	objectRole    = role{"object", "dataset or category", []schema.Kind{schema.Dataset, schema.Category}}
	operationRole = role{"operation", "operation", []schema.Kind{schema.Operation}}
	purposeRole   = role{"purpose", "purpose", []schema.Kind{schema.Purpose}}
	// valueRole is the right side of ISA, PARTOF and HASPART.
	valueRole = role{"value", "term", []schema.Kind{"", schema.Subject, schema.Group, schema.Dataset, schema.Category, schema.Purpose, schema.Operation}}
)

// resolve returns the node that a name stands for in a role, or reports why there is none.
func (l *linker) resolve(name draft.Name, r role) *node {
	switch {
	case schema.IsAny(name.Text):
		return l.nodes[vocab.Any]
	case schema.IsAnonymous(name.Text) && r.name == subjectRole.name:
		return l.nodes[vocab.Anonymous]
	}
	found := l.candidates(name, r)
	switch len(found) {
	case 1:
		return found[0]
	case 0:
		l.complain(name.At, codeUndeclared, "%s is not a declared %s%s", name, r.described, l.whyNot(name, r))
	default:
		labels := make([]string, len(found))
		for i, n := range found {
			labels[i] = "the " + cmp.Or(string(n.kind), "term") + " <" + n.iri + ">"
		}
		l.complain(name.At, codeAmbiguous, "%s fits %s; write the IRI", name, strings.Join(labels, " and "))
	}
	return nil
}

// candidates returns what a name may stand for. If that is one thing, the name is bound to it.
func (l *linker) candidates(name draft.Name, r role) []*node {
	key := r.name + " " + name.String()
	var found []*node
	iri, bound := l.binding(name.At, key)
	if bound {
		found = l.fitting(r, l.nodes[iri])
	} else {
		found = l.lookUp(name, r)
	}
	if len(found) == 0 && r.name == objectRole.name {
		if output := l.findOutput(cmp.Or(iri, name.Text)); output != nil {
			found = []*node{output}
		}
	}
	if len(found) == 1 {
		l.use(found[0])
		if found[0].iri != name.Text {
			l.bind(name.At, key, found[0].iri)
		}
	}
	return found
}

func (l *linker) lookUp(name draft.Name, r role) []*node {
	iri, text := vocab.Unify(name.Text), name.Text
	if found := l.fitting(r, l.nodes[iri]); len(found) > 0 {
		return found
	}
	if name.IsIRI {
		// The JSON-LD contexts turn some bare words into IRIs: "archive" into odrl:archive, even as a purpose.
		wasWord := strings.HasPrefix(iri, vocab.ODRL) || strings.HasPrefix(iri, vocab.MOSAICrOWN)
		text = vocab.LocalName(iri)
		isAction := r.name == operationRole.name && l.actions[vocab.Fold(text)] != nil
		if !isAction && (!wasWord || r.name == valueRole.name) {
			return nil
		}
	}
	var found []*node
	for _, n := range l.fitting(r, l.named[vocab.Fold(text)]...) {
		isNew := !slices.ContainsFunc(found, func(other *node) bool { return slices.Contains(l.class(other), n) })
		if isNew && n.kind.Key(n.name) == n.kind.Key(text) {
			found = append(found, n)
		}
	}
	slices.SortFunc(found, byIRI)
	return found
}

// fitting keeps the nodes that can stand in a role, with ODRL's own action for one named like it.
func (m *Market) fitting(r role, nodes ...*node) []*node {
	var fit []*node
	for _, n := range nodes {
		if n != nil && n.isDeclared() && slices.Contains(r.kinds, n.kind) {
			fit = append(fit, cmp.Or(m.actionLike(n), n))
		}
	}
	return fit
}

func (l *linker) whyNot(name draft.Name, r role) string {
	if iri, bound := l.binding(name.At, r.name+" "+name.String()); bound {
		return " any more; this rule is on <" + iri + ">"
	}
	if hint := l.hint(name.Text, name.IsIRI, r.kinds...); hint != "" {
		return hint
	}
	for _, n := range append([]*node{l.nodes[name.Text]}, l.named[vocab.Fold(name.Text)]...) {
		if n != nil && n.kind != "" {
			return "; it is " + n.kind.WithArticle()
		}
	}
	if dataset, attribute, found := strings.Cut(name.Text, "."); found && !name.IsIRI && r.name == objectRole.name {
		return "; an attribute is written " + dataset + ".{" + attribute + "}"
	}
	return ""
}

// hint names the things of some kinds, or of any kind, that are close to a name or an IRI.
func (w *write) hint(text string, isIRI bool, kinds ...schema.Kind) string {
	if !w.wantsHints() {
		return ""
	}
	if isIRI {
		text = vocab.LocalName(text)
	}
	fits := func(n *node) bool {
		return n.kind != "" && (len(kinds) == 0 || slices.Contains(kinds, n.kind)) && (!w.byEditor || n.kind.Parent() != schema.Group)
	}
	near := suggest.Near(text, func(yield func(string) bool) {
		for _, nodes := range w.named {
			for _, n := range nodes {
				if fits(n) && !yield(n.name) {
					return
				}
			}
		}
	})
	for i, name := range near {
		if nodes := w.named[vocab.Fold(name)]; isIRI {
			near[i] = "<" + nodes[slices.IndexFunc(nodes, fits)].iri + ">"
		}
	}
	return suggest.Question(near)
}

// attributes returns a dataset's attributes by their names.
func (l *linker) attributes(dataset *node) map[string]*node {
	if l.nodes[dataset.iri] != dataset {
		return l.announced().attributes[dataset]
	}
	byName := l.attributesOf[dataset]
	if byName == nil {
		byName = map[string]*node{}
		for _, f := range dataset.factsOf(schema.Attribute) {
			attribute := l.nodes[f.object.Value]
			byName[attribute.name] = attribute
		}
		l.attributesOf[dataset] = byName
	}
	return byName
}

func (l *linker) attribute(dataset *node, name draft.Name) *node {
	key := "attribute <" + dataset.iri + "> " + name.String()
	attribute := l.attributes(dataset)[name.Text]
	if iri, bound := l.binding(name.At, key); bound || attribute == nil {
		attribute = l.find(cmp.Or(iri, vocab.Unify(name.Text)))
	}
	if attribute == nil || !slices.Contains(attribute.datasets, dataset) {
		l.complain(name.At, codeUndeclared, "%s has no attribute %s%s", dataset.name, name, l.attributeHint(dataset, name.Local()))
		return nil
	}
	l.bind(name.At, key, attribute.iri)
	return l.use(attribute)
}

func (l *linker) attributeHint(dataset *node, name string) string {
	return suggest.Hint(name, maps.Keys(l.attributes(dataset)))
}

// datasetAround returns the dataset whose attribute an IRI seems meant to be, or nil.
func (m *Market) datasetAround(iri string) *node {
	if n := m.nodes[iri[:max(strings.LastIndexAny(iri, "/#"), 0)]]; n != nil && n.kind == schema.Dataset {
		return n
	}
	return nil
}
