package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
)

// checkLineage holds an output against its source, whose prohibitions it depends on.
func (l *linker) checkLineage(f *fact) {
	output, from := l.use(f.subject), l.nodes[f.object.Value]
	if from == nil || from.kind != schema.Dataset || output.kind != schema.Dataset {
		l.refuse(f.position(), codeUndeclared, "<%s> relates two declared datasets, and <%s> or <%s> is none", f.predicate, output.iri, f.object.Value)
		return
	}
	own, given := l.attributes(output), l.attributes(l.use(from))
	switch {
	case from.owner != output.owner && l.isBeingWritten() && f.author().Role == schema.Owner:
		l.forbid(f, onlyDatasets)
	case from.owner != output.owner:
		l.refuse(f.position(), codeOwned, "%s and its source %s must have one owner", output.name, from.name)
	case slices.ContainsFunc(output.lineage(), func(other *fact) bool { return other.predicate != f.predicate || *other.object != *f.object }):
		l.refuse(f.position(), codeAmbiguous, "%s is an output of one source, and either materialized or virtual", output.name)
	case len(own) == 0, f.predicate == schema.VirtualOf && len(given) == 0:
		l.refuse(f.position(), codeIncomplete, "an output lists its attributes, and so does the source of a virtual one")
	case f.predicate == schema.VirtualOf && len(from.factsOf(schema.VirtualOf)) > 0:
		l.refuse(f.position(), codeBadValue, "%s is virtual itself, and has no rows of its own", from.name)
	}
	for depth := 0; len(from.lineage()) > 0; depth++ {
		if from = l.nodes[from.lineage()[0].object.Value]; from == nil {
			break
		} else if l.use(from); depth >= schema.MaxLineage-1 {
			l.refuse(f.position(), codeCycle, "the sources of %s close a cycle, or are more than %d in a line", output.name, schema.MaxLineage)
			break
		}
	}
	for name, attribute := range own {
		marks := slices.DeleteFunc(l.use(attribute).factsOf(schema.Changed), func(mark *fact) bool { return mark.object.Value != "true" })
		isHere := func(other *fact) bool { return other.document == f.document }
		if given[name] != nil {
			l.use(given[name])
		}
		switch {
		case f.predicate == schema.VirtualOf:
		case len(marks) == 0 && given[name] == nil:
			l.refuse(f.position(), codeUndeclared, "%s has the attribute %s unchanged, and its source has none of that name; delete this entry before the source loses one", output.name, name)
		case len(marks) > 0 && !slices.ContainsFunc(marks, isHere) && slices.ContainsFunc(attribute.facts, isHere):
			l.refuse(f.position(), codeAmbiguous, "this has %s.%s unchanged, and %s has it changed", output.name, name, marks[0].position())
		}
	}
}

func (n *node) lineage() []*fact {
	return slices.Concat(n.factsOf(schema.OutputOf), n.factsOf(schema.VirtualOf))
}

// bearsOnLineage reports whether checkLineage may have something else to say after any change of the node.
func (n *node) bearsOnLineage() bool {
	isOutput := func(n *node) bool { return len(n.lineage()) > 0 }
	return (n.kind == schema.Dataset && isOutput(n)) || slices.ContainsFunc(n.datasets, isOutput)
}
