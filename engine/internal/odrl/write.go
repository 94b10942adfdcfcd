package odrl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Write returns a document's policies as ODRL, followed by its other triples. ODRL wants a policy to have an IRI, so one that has none gets the default.
func Write(document *draft.Document, defaultIRI string) []vocab.Triple {
	blanks := 0
	w := &documentWriter{taken: map[string]bool{}, Writer: NewWriter(func() vocab.Term { blanks++; return vocab.Blank("odrl" + strconv.Itoa(blanks)) })}
	for _, p := range document.Policies {
		w.policy(p, defaultIRI)
	}
	for _, s := range document.Statements {
		for _, term := range []*vocab.Term{&s.Subject, &s.Object} {
			if term.Kind == vocab.BlankKind {
				term.Value = "b" + term.Value
			}
		}
		w.triples = append(w.triples, s.Triple)
	}
	return w.triples
}

type documentWriter struct {
	*Writer
	// taken are the IRIs that already are a node. A second policy or rule with one would merge with the first.
	taken map[string]bool
}

func (w *documentWriter) node(iri string) vocab.Term {
	if iri != "" && !w.taken[iri] {
		w.taken[iri] = true
		return vocab.IRI(iri)
	}
	return w.newNode()
}

func (w *documentWriter) head(node vocab.Term, class, iri string, descriptions []draft.Description, notes []draft.Note) {
	w.Add(node, vocab.Type, vocab.IRI(class))
	if iri != "" && node.Kind == vocab.BlankKind {
		w.Add(node, uid, vocab.IRI(iri))
	}
	for _, description := range descriptions {
		w.Add(node, description.Predicate, description.Value)
	}
	for _, note := range notes {
		w.Add(node, vocab.ODRL+note.Key, nameTerm(note.Value))
	}
}

func (w *documentWriter) policy(p *draft.Policy, defaultIRI string) {
	node, start := w.node(cmp.Or(p.UID, defaultIRI)), len(w.triples)
	w.head(node, vocab.ODRL+cmp.Or(p.Type, draft.TypeSet), p.UID, p.Descriptions, p.Notes)
	afterHead := len(w.triples)
	w.Names(node, vocab.ODRL+"inheritFrom", p.Inherits)
	w.parts(node, p.Parts, vocab.ODRL+"obligation")
	for _, rule := range p.Rules {
		terms, ruleNode, parts := TermsOf(rule.Sign), w.node(rule.UID), rule.Parts
		w.Add(node, terms.Property, ruleNode)
		if rule.Name != "" {
			w.Add(ruleNode, label, vocab.Text(rule.Name))
		}
		w.head(ruleNode, terms.Class, rule.UID, rule.Descriptions, rule.Notes)
		if p.Type == "" {
			parts = plainly(parts)
		}
		w.parts(ruleNode, parts, terms.Duty)
	}
	// A reader that does not know a policy's profile must not evaluate it.
	profile := vocab.Triple{Subject: node, Predicate: vocab.IRI(vocab.ODRL + "profile"), Object: vocab.IRI(vocab.Tessera + "profile")}
	if written := w.triples[start:]; slices.ContainsFunc(written, isBeyondODRL) && !slices.Contains(written, profile) {
		w.triples = slices.Insert(w.triples, afterHead, profile)
	}
}

func isBeyondODRL(t vocab.Triple) bool {
	return t.Predicate.Value == purpose || slices.ContainsFunc([]string{t.Predicate.Value, t.Object.Value, t.Object.Datatype},
		func(iri string) bool { return strings.HasPrefix(iri, vocab.Tessera) })
}

// plainly writes a view of IRIs as the consortium's policies do, with the
// attributes as targets. That means the same only where no policy adds targets.
func plainly(p draft.Parts) draft.Parts {
	if len(p.Targets) != 1 || p.Targets[0].OnMetadata || len(p.Targets[0].View) == 0 {
		return p
	}
	dataset := p.Targets[0]
	var targets []draft.Target
	for _, attribute := range dataset.View {
		if !dataset.IsIRI || !attribute.IsIRI || !strings.HasPrefix(attribute.Text, dataset.Text+"/") {
			return p
		}
		targets = append(targets, draft.Target{Name: attribute})
	}
	p.Targets, p.Condition = targets, policy.And(dataset.Condition, p.Condition)
	return p
}

func (w *documentWriter) parts(node vocab.Term, p draft.Parts, dutyProperty string) {
	for _, party := range p.Assignees {
		if party.Condition.IsTrue() {
			w.Add(node, vocab.ODRL+"assignee", nameTerm(party.Name))
		} else {
			w.collection(w.child(node, vocab.ODRL+"assignee"), "PartyCollection", party.Name, party.Condition, policy.ScopeSubject)
		}
	}
	for _, target := range p.Targets {
		if target.Condition.IsTrue() && !target.OnMetadata && target.View == nil {
			w.Add(node, vocab.ODRL+"target", nameTerm(target.Name))
			continue
		}
		collection := w.child(node, vocab.ODRL+"target")
		w.collection(collection, "AssetCollection", target.Name, target.Condition, policy.ScopeDatasetMetadata)
		if w.Names(collection, view, target.View); target.OnMetadata {
			w.Add(collection, onMetadata, vocab.Typed("true", vocab.XSD+"boolean"))
		}
	}
	for _, a := range p.Actions {
		w.Action(node, a)
	}
	w.Names(node, purpose, p.Purposes)
	w.Names(node, vocab.ODRL+"output", p.Outputs)
	w.Constraints(node, constraint, p.Condition)
	for _, duty := range p.Duties {
		w.Duty(node, dutyProperty, duty)
	}
}

func (w *documentWriter) collection(node vocab.Term, class string, of draft.Name, condition policy.Condition, scope policy.Scope) {
	w.Add(node, vocab.Type, vocab.IRI(vocab.ODRL+class))
	w.Add(node, vocab.ODRL+"source", nameTerm(of))
	w.scope = scope
	w.Constraints(node, refinement, condition)
	w.scope = policy.ScopeContext
}
