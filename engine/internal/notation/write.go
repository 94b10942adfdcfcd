package notation

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Write returns policies in the notation. What only describes them becomes comments.
func Write(policies []*draft.Policy) string {
	w := &writer{names: map[string]bool{}}
	for _, p := range policies {
		if p.Type != "" {
			w.head(p)
		}
		for _, rule := range p.Rules {
			w.rule(rule)
		}
	}
	return strings.TrimPrefix(w.String(), "\n")
}

type writer struct {
	strings.Builder
	names map[string]bool
}

func (w *writer) line(key, value string) {
	if value != "" {
		fmt.Fprintf(w, "%-10s %s\n", key+":", value)
	}
}

func (w *writer) start(descriptions []draft.Description) {
	w.WriteString("\n")
	for _, d := range descriptions {
		fmt.Fprintf(w, "# %s: %s\n", scalar.Spell(vocab.LocalName(d.Predicate)), strconv.Quote(d.Value.Value))
	}
}

func (w *writer) head(p *draft.Policy) {
	w.start(p.Descriptions)
	w.line("policy", cmp.Or(iri(p.UID), "_"))
	if p.Type != draft.TypeSet {
		w.line("type", p.Type)
	}
	w.line("inherits", list(p.Inherits, draft.Name.String))
	w.parts(p.Parts, p.Notes, "obligation")
}

func (w *writer) rule(r *draft.Rule) {
	w.start(r.Descriptions)
	if r.Name != "" {
		// Labels in ODRL may repeat, and names in the notation may not.
		name := r.Name
		for i := len(w.names); w.names[name]; i++ {
			name = fmt.Sprintf("%s-%d", r.Name, i+1)
		}
		w.names[name] = true
		w.line("rule", scalar.Spell(name))
	}
	w.line("uid", iri(r.UID))
	if r.Sign == policy.Permission {
		w.parts(r.Parts, r.Notes, "duty")
	} else {
		w.parts(r.Parts, r.Notes, "remedy")
	}
	w.line("sign", string(r.Sign))
}

func (w *writer) parts(p draft.Parts, notes []draft.Note, dutyKey string) {
	for _, key := range noteKeys {
		ofKey := slices.DeleteFunc(slices.Clone(notes), func(note draft.Note) bool { return note.Key != key })
		w.line(key, list(ofKey, func(note draft.Note) string { return note.Value.String() }))
	}
	w.line("subject", list(p.Assignees, func(party draft.Party) string { return narrowed(party.String(), party.Condition) }))
	w.line("object", list(p.Targets, target))
	var operations, transformations []string
	for _, action := range p.Actions {
		if len(action.Steps) == 0 {
			operations = append(operations, narrowed(action.String(), action.Condition))
		} else {
			transformations = append(transformations, narrowed(transformation(action.Steps), action.Condition))
		}
	}
	w.line("operation", strings.Join(operations, ", "))
	w.line("transformation", strings.Join(transformations, ", "))
	w.line("purpose", list(p.Purposes, draft.Name.String))
	w.line("output", list(p.Outputs, draft.Name.String))
	if !p.Condition.IsTrue() {
		w.line("condition", p.Condition.String())
	}
	for _, d := range p.Duties {
		w.line(dutyKey, duty(d))
	}
}

func narrowed(text string, condition policy.Condition) string {
	if condition.IsTrue() {
		return text
	}
	return "(" + text + ", " + condition.String() + ")"
}

func target(t draft.Target) string {
	text := t.String()
	if t.OnMetadata {
		text = "META(" + text + ")"
	}
	if len(t.View) > 0 {
		text += ".{" + list(t.View, draft.Name.String) + "}"
	}
	return narrowed(text, t.Condition)
}

func transformation(steps []draft.Step) string {
	calls := make([]string, len(steps))
	for i, step := range steps {
		calls[i] = scalar.Spell(step.Method) + "(" + list(step.Parameters, func(p draft.Parameter) string {
			values := list(p.Values, policy.Operand.String)
			switch {
			case p.Name == "":
				return values
			case len(p.Values) != 1:
				values = "(" + values + ")"
			}
			return scalar.Spell(p.Name) + " = " + values
		}) + ")"
	}
	return strings.Join(calls, " THEN ")
}

func duty(d policy.Duty) string {
	var details []string
	if d.UID != "" {
		details = append(details, "uid: "+iri(d.UID))
	}
	for _, c := range d.Constraints {
		key := "constraint: "
		if c.Refines {
			key = "refinement: "
		}
		details = append(details, key+c.Tree.String())
	}
	for _, role := range slices.Sorted(maps.Keys(d.Roles)) {
		for _, who := range d.Roles[role] {
			details = append(details, role+": "+draft.NameOf(who).String())
		}
	}
	for _, consequence := range d.Consequences {
		details = append(details, "consequence: "+duty(consequence))
	}
	action := cmp.Or(iri(d.ActionIRI), scalar.Spell(d.Action))
	if len(details) == 0 {
		return action
	}
	return action + " {" + strings.Join(details, ", ") + "}"
}

func iri(text string) string {
	if text == "" {
		return ""
	}
	return "<" + text + ">"
}

func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}
