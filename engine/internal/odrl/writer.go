package odrl

import (
	"maps"
	"net/url"
	"slices"
	"strconv"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Writer gathers the triples of the parts of a policy.
type Writer struct {
	triples []vocab.Triple
	newNode func() vocab.Term
	// scope is whose property a plain left operand is, where constraints are being written.
	scope policy.Scope
}

// NewWriter returns a Writer that takes its unnamed nodes from newNode.
func NewWriter(newNode func() vocab.Term) *Writer {
	return &Writer{newNode: newNode, scope: policy.ScopeContext}
}

// Triples returns what has been written.
func (w *Writer) Triples() []vocab.Triple { return w.triples }

// Add writes one triple.
func (w *Writer) Add(subject vocab.Term, predicate string, object vocab.Term) {
	w.triples = append(w.triples, vocab.Triple{Subject: subject, Predicate: vocab.IRI(predicate), Object: object})
}

// child writes a triple whose object is a new node, and returns that.
func (w *Writer) child(subject vocab.Term, predicate string) vocab.Term {
	node := w.newNode()
	w.Add(subject, predicate, node)
	return node
}

// list writes an RDF list, whose items are added by item.
func (w *Writer) list(subject vocab.Term, predicate string, length int, item func(i int, cell vocab.Term, first string)) {
	for i := range length {
		subject, predicate = w.child(subject, predicate), vocab.RDF+"rest"
		item(i, subject, vocab.RDF+"first")
	}
	w.Add(subject, predicate, vocab.IRI(vocab.RDF+"nil"))
}

// Names writes IRIs as IRIs and names as text, which every processor keeps.
func (w *Writer) Names(subject vocab.Term, predicate string, names []draft.Name) {
	for _, name := range names {
		w.Add(subject, predicate, nameTerm(name))
	}
}

func nameTerm(name draft.Name) vocab.Term {
	if name.IsIRI {
		return vocab.IRI(name.Text)
	}
	return vocab.Text(name.Text)
}

// Action writes a rule's action with its refinements or its methods.
func (w *Writer) Action(rule vocab.Term, a draft.Action) {
	if a.Condition.IsTrue() && len(a.Steps) == 0 {
		w.Add(rule, action, nameTerm(a.Name))
		return
	}
	node := w.child(rule, action)
	w.Add(node, rdfValue, nameTerm(a.Name))
	w.Constraints(node, refinement, a.Condition)
	if len(a.Steps) == 0 {
		return
	}
	var settings []policy.Condition
	for _, step := range a.Steps {
		settings = append(settings, setting(method, policy.Operand{Kind: policy.KindText, Value: step.Method}))
		for i, parameter := range step.Parameters {
			name := vocab.MOSAICrOWN + url.PathEscape(parameter.Name)
			if parameter.Name == "" {
				name = argumentPrefix + strconv.Itoa(i+1)
			}
			settings = append(settings, setting(name, parameter.Values...))
		}
	}
	if len(settings) > 1 {
		settings = []policy.Condition{{Op: policy.OpSequence, Parts: settings}}
	}
	w.constraint(w.child(node, refinement), settings[0])
}

func setting(iri string, values ...policy.Operand) policy.Condition {
	c := policy.Condition{Op: policy.OpEqual, Left: policy.Operand{IRI: iri}, Right: values}
	if len(values) != 1 {
		c.Op = policy.OpPartOf
	}
	return c
}

// Duty writes a duty of a rule or a policy.
func (w *Writer) Duty(subject vocab.Term, predicate string, duty policy.Duty) {
	node := w.child(subject, predicate)
	w.Add(node, vocab.Type, vocab.IRI(vocab.ODRL+"Duty"))
	if duty.UID != "" {
		w.Add(node, uid, vocab.IRI(duty.UID))
	}
	a := draft.Action{Name: draft.Name{Text: duty.Action}}
	if duty.ActionIRI != "" {
		a.Name = draft.Name{Text: duty.ActionIRI, IsIRI: true}
	}
	for _, c := range duty.Constraints {
		if c.Refines {
			a.Condition = policy.And(a.Condition, c.Tree)
		}
	}
	w.Action(node, a)
	for _, c := range duty.Constraints {
		if !c.Refines {
			w.Constraints(node, constraint, c.Tree)
		}
	}
	for _, role := range slices.Sorted(maps.Keys(duty.Roles)) {
		for _, who := range duty.Roles[role] {
			w.Add(node, vocab.ODRL+role, nameTerm(draft.NameOf(who)))
		}
	}
	for _, next := range duty.Consequences {
		w.Duty(node, consequence, next)
	}
}
