package market

import (
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// objects resolves a rule's targets. Attributes of one dataset form one view.
func (l *linker) objects(targets []draft.Target) []choice {
	var all []choice
	viewOf := map[string]int{}
	for _, target := range targets {
		c := choice{condition: l.condition(target.Condition), onMetadata: target.OnMetadata}
		dataset, attribute, isAttribute := l.asAttribute(target)
		switch {
		case isAttribute && dataset != nil && !l.mayName(target, dataset):
		case !isAttribute:
			if l.object(target, &c) {
				all = append(all, c)
			}
		case attribute != nil:
			key := dataset.iri + " " + c.condition.String()
			if _, started := viewOf[key]; !started {
				c.iri, viewOf[key] = dataset.iri, len(all)
				all = append(all, c)
			}
			all[viewOf[key]].view = append(all[viewOf[key]].view, attribute.iri)
		}
	}
	for i := range all {
		slices.Sort(all[i].view)
		all[i].view = slices.Compact(all[i].view)
	}
	return distinct(all)
}

// mayName refuses an owner's own rule on another's dataset.
func (l *linker) mayName(target draft.Target, object *node) bool {
	if l.reaches(object) || !l.isBeingWritten() || target.At.Document != l.document.name {
		return true
	}
	l.refuse(target.At, CodeForbidden, "%s may not write a rule on %s, which is not its dataset", l.document.author, object.label())
	return false
}

// asAttribute reads a target as the IRI of an attribute. If it is meant as one and is none, attribute is nil.
func (l *linker) asAttribute(target draft.Target) (dataset, attribute *node, isMeant bool) {
	if !target.IsIRI || target.OnMetadata || target.View != nil {
		return nil, nil, false
	}
	key, n := "dataset of "+target.String(), l.find(vocab.Unify(target.Text))
	switch iri, bound := l.binding(target.At, key); {
	case bound:
		dataset = l.find(iri)
	case n != nil && n.kind != "":
		return nil, nil, false
	case n != nil && len(n.datasets) > 1:
		l.complain(target.At, codeAmbiguous, "%s is an attribute of both %s and %s", target, n.datasets[0].name, n.datasets[1].name)
		return nil, nil, true
	case n != nil && len(n.datasets) == 1:
		dataset = n.datasets[0]
	default:
		dataset = l.datasetAround(target.Text)
	}
	if dataset == nil {
		return nil, nil, false
	}
	l.bind(target.At, key, dataset.iri)
	return l.use(dataset), l.attribute(dataset, target.Name), true
}

// object resolves a dataset or a category and its view, and reports whether it could.
func (l *linker) object(target draft.Target, c *choice) bool {
	n := l.resolve(target.Name, objectRole)
	if n == nil || !l.mayName(target, n) {
		return false
	}
	c.iri = n.iri
	for _, name := range target.View {
		switch {
		case target.OnMetadata:
			c.view = append(c.view, name.Local())
			l.checkMetadataProperty(n, name)
		case n.kind != schema.Dataset:
			l.complain(name.At, codeWrongKind, "only a dataset has a view, and %s is none; select attributes with a_metadata", target.Name)
			return false
		default:
			if attribute := l.attribute(n, name); attribute != nil {
				c.view = append(c.view, attribute.iri)
			}
		}
	}
	return len(c.view) == len(target.View)
}

// checkMetadataProperty only warns, since metadata are tags that a dataset may get later.
func (l *linker) checkMetadataProperty(object *node, name draft.Name) {
	properties := []string{"category"}
	for _, f := range object.facts {
		properties = append(properties, schema.PropertyNames(f.predicate)...)
	}
	if object.kind == schema.Dataset && !slices.Contains(properties, name.Local()) {
		l.warn(name.At, codeUndeclared, "%s has no metadata property %s%s", object.name, name, suggest.Hint(name.Local(), slices.Values(properties)))
	}
}
