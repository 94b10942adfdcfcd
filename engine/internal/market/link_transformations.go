package market

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// checkSteps returns an action's steps in canonical form, or nil if one is not valid.
func (l *linker) checkSteps(m member, action draft.Action) (steps []protect.Step) {
	if m.Sign == policy.Prohibition {
		l.complain(action.At, codeBadValue, "a prohibition cannot have a transformation")
	}
	for _, written := range action.Steps {
		parameters := make([]protect.Parameter, len(written.Parameters))
		for i, p := range written.Parameters {
			parameters[i].Name = p.Name
			for _, value := range p.Values {
				parameters[i].Values = append(parameters[i].Values, value.Value)
			}
		}
		step, err := protect.Parse(written.Method, parameters)
		for _, p := range source.In("", err) {
			l.complain(written.At, p.Code, "%s", p.Message)
		}
		if err == nil {
			steps = append(steps, step)
		}
	}
	if len(steps) < len(action.Steps) {
		return nil
	}
	return steps
}

// transformation returns what a rule prescribes for one of its objects, or nil for an access rule.
func (l *linker) transformation(m member, operation, object choice, outputs []draft.Name) *schema.Transformation {
	if len(operation.steps) == 0 {
		return nil
	}
	t, n := &schema.Transformation{}, l.find(object.iri)
	for _, description := range slices.Concat(m.policy.Descriptions, m.Descriptions) {
		if description.Predicate == vocab.DCT+"conformsTo" {
			t.Regulation = description.Value.Value
		}
	}
	for i, step := range operation.checked {
		t.Steps = append(t.Steps, l.step(step, operation.steps[i].At, n))
	}
	switch {
	case object.onMetadata:
		l.refuse(m.At, codeBadValue, "a transformation applies to data, not to META(...)")
	case len(outputs) == 0:
		l.refuse(m.At, codeIncomplete, "this ingestion rule has no output; give it one, such as wrapped/dataset")
	}
	for _, name := range outputs {
		if output := l.output(name, n, object.view); !slices.Contains(t.Outputs, output) {
			t.Outputs = append(t.Outputs, output)
		}
	}
	return t
}

// step binds the attributes in a step's lists, where the rule is on one dataset.
func (l *linker) step(checked protect.Step, at policy.Position, object *node) schema.Step {
	step := schema.Step{Method: checked.Method, Parameters: map[string][]string{}}
	for name, values := range checked.Parameters {
		step.Parameters[name] = slices.Clone(values)
		if object.kind != schema.Dataset || !slices.Contains(checked.ListParameters(), name) {
			continue
		}
		for i, value := range values {
			written := draft.NameOf(value)
			written.At = at
			if attribute := l.attribute(object, written); attribute != nil {
				step.Parameters[name][i] = attribute.iri
			}
		}
	}
	return step
}

// output reads the dataset that a rule makes. The rule may name an attribute of it.
func (l *linker) output(name draft.Name, object *node, view []string) schema.Output {
	text, isIRI := name.Text, name.IsIRI
	if path, isWord := strings.CutPrefix(text, source.Base); isWord && isIRI {
		text, _ = url.PathUnescape(path)
		isIRI = false
	}
	if cut := strings.LastIndexByte(text, '/'); cut > 0 && (!isIRI || strings.Count(text, "/") > 3) {
		last := vocab.Fold(vocab.LocalName(text))
		if slices.ContainsFunc(view, func(iri string) bool {
			return last == vocab.Fold(vocab.LocalName(iri)) || last == vocab.Fold(l.find(iri).name)
		}) {
			text = text[:cut]
		}
	}
	output := schema.Output{Name: text}
	if isIRI {
		output = schema.Output{IRI: vocab.Unify(text)}
		l.checkIRI(name.At, text)
	}
	l.checkOutput(name, output, object)
	return output
}

func (l *linker) checkOutput(written draft.Name, output schema.Output, object *node) {
	made := output.For(object.iri, object.name)
	switch existing := l.datasetLike(made); {
	case strings.HasPrefix(made.IRI, vocab.Tessera) || slices.ContainsFunc(strings.Split(output.For("", "x").Name, "/"), isNoSegment):
		l.refuse(written.At, codeBadValue, `%s cannot name an output: no part of it may be empty, "." or ".."`, written)
	case output.Name == "dataset" || made.IRI == object.iri || (existing == object && l.isBeingWritten()):
		l.refuse(written.At, codeBadValue, "an output is a new dataset, and %s is the source itself; write wrapped/dataset or the like", written)
	case existing == nil || !l.isBeingWritten():
	case !l.reaches(existing) && (object.kind == schema.Dataset || output.IsFixed()):
		l.refuse(written.At, CodeForbidden, "%s may not make an output in the place of %s, which is not its dataset", l.document.author, existing.label())
	case object.kind == schema.Dataset && existing.owner != object.owner:
		l.conflict = true
		l.refuse(written.At, codeOwned, "the output %s would take the place of a dataset of %s", existing.name, cmp.Or(existing.owner, "the admin"))
	}
}

func isNoSegment(part string) bool {
	return strings.TrimSpace(part) == "" || part == "." || part == ".."
}
