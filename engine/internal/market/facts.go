package market

import (
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// readFacts checks each of a document's triples by itself, and puts them in the form in which they are stored.
func (w *write) readFacts(d *document, written *draft.Document) {
	r := factReader{write: w, document: d, blankPrefix: schema.BlankPrefix + url.PathEscape(d.name) + ":",
		checked: map[string]bool{}, iris: map[string]string{}, operations: map[vocab.Term]bool{}}
	statements := append(slices.Clip(written.Statements), r.edgesOfExpressions(written.Statements)...)
	d.envelopes = map[string]bool{}
	for _, envelope := range written.Envelopes {
		d.envelopes[r.term(envelope).Value] = true
	}
	for _, s := range statements {
		if s.Predicate.Value == vocab.OWL+"imports" {
			r.warn(s.Position(d.name), "not-fetched", "<%s> is noted and not fetched; put it as a document of its own if its terms are to count", s.Object.Value)
		}
		if s.Predicate.Value == vocab.Type && kindOfType[s.Object.Value] == schema.Operation {
			r.operations[s.Subject] = true
		}
	}
	// A document's facts come and go together, so they are one piece of memory.
	facts, objects := make([]fact, 0, len(statements)), map[vocab.Term]*vocab.Term{}
	d.facts = make([]*fact, 0, len(statements))
	for _, s := range statements {
		r.at = s.Position(d.name)
		subject, predicate, object := r.term(s.Subject), r.term(s.Predicate), r.term(s.Object)
		if !r.allows(s.Triple, subject.Value, predicate.Value, object) {
			continue
		}
		// The parent of an operation is one, so its name is enough to make it an ODRL action.
		if relations[predicate.Value] == isUnder && r.operations[s.Subject] {
			if action := w.actions[vocab.Fold(vocab.LocalName(object.Value))]; action != nil && !r.operations[s.Object] {
				object = vocab.IRI(action.iri)
			}
		}
		if objects[object] == nil {
			objects[object] = new(object)
		}
		facts = append(facts, fact{d, w.touch(w.node(subject.Value)), predicate.Value, objects[object], int32(s.Line), int32(s.Column), 0})
		d.facts = append(d.facts, &facts[len(facts)-1])
	}
}

type factReader struct {
	*write
	document    *document
	blankPrefix string
	at          policy.Position
	// checked holds the IRIs and, after a space, the predicates that were looked at.
	checked    map[string]bool
	operations map[vocab.Term]bool
	// iris lets the facts share one copy of each.
	iris map[string]string
}

// languageTag is BCP 47's grammar, less its irregular tags. Oxigraph refuses any other.
var languageTag = regexp.MustCompile(`^(([a-z]{2,3}(-[a-z]{3}){0,3}|[a-z]{4,8})(-[a-z]{4})?(-[a-z]{2}|-\d{3})?` +
	`(-[a-z\d]{5,8}|-\d[a-z\d]{3})*(-[a-wyz\d](-[a-z\d]{2,8})+)*(-x(-[a-z\d]{1,8})+)?|x(-[a-z\d]{1,8})+)$`)

func (r *factReader) term(t vocab.Term) vocab.Term {
	switch {
	case t.Kind == vocab.BlankKind:
		return vocab.IRI(r.blankPrefix + url.PathEscape(t.Value))
	case t.Kind == vocab.IRIKind:
		if r.iris[t.Value] == "" {
			r.checkIRI(t.Value)
			r.iris[t.Value] = vocab.Unify(t.Value)
		}
		return vocab.IRI(r.iris[t.Value])
	case t.Language != "" && !languageTag.MatchString(t.Language):
		r.refuse(r.at, codeBadValue, "%q is not a language tag", t.Language)
	case t.Datatype == vocab.RDF+"langString":
		r.refuse(r.at, codeBadValue, "an rdf:langString needs a language tag")
	case t.Datatype != "":
		r.checkIRI(t.Datatype)
	}
	return vocab.Canonical(t)
}

func (r *factReader) checkIRI(iri string) {
	if r.checked[iri] {
		return
	}
	r.checked[iri] = true
	r.write.checkIRI(r.at, iri)
	if !strings.HasPrefix(iri, vocab.Tessera) || r.document.builtIn {
		return
	}
	if n := r.nodes[iri]; n == nil || !n.isBuiltIn() {
		hint := suggest.Hint(iri, slices.Values(r.ownTerms()))
		if iri == vocab.Tessera+"Dataset" {
			hint = "; a dataset is a dcat:Dataset"
		}
		code := codeReserved
		if strings.Contains(strings.TrimPrefix(iri, vocab.Tessera), ":") {
			code = r.reservedCode()
		}
		r.refuse(r.at, code, "<%s> is not in Tessera's vocabulary%s", iri, hint)
	}
}

// reservedCode makes a hand in Tessera's own triples a matter of role, for all but the admin.
func (r *factReader) reservedCode() string {
	if r.document.author == (schema.Author{}) {
		return codeReserved
	}
	return CodeForbidden
}

func (w *write) checkIRI(at policy.Position, iri string) {
	if err := schema.CheckIRI(iri); err != nil {
		w.refuse(at, codeBadValue, "%v", err)
	}
}

func (m *Market) ownTerms() []string {
	var terms []string
	for _, f := range m.documents["/built-in/tessera.ttl"].facts {
		terms = append(terms, f.subject.iri)
	}
	return terms
}

// allows reports whether a triple is one that a document may state, and can be kept.
func (r *factReader) allows(written vocab.Triple, subject, predicate string, object vocab.Term) bool {
	if r.document.builtIn {
		return true
	}
	r.checkPredicate(predicate)
	relation, isOwn := relations[predicate], strings.HasPrefix(subject, vocab.Tessera) && written.Subject.Kind == vocab.IRIKind && subject != schema.Ingest
	givesKind := predicate == vocab.Type && kindOfType[object.Value] != ""
	switch {
	case (relation != unrelated || predicate == vocab.Type) && object.Kind == vocab.LiteralKind:
		r.refuse(r.at, codeBadValue, "<%s> takes an IRI, not the text %q", predicate, object.Value)
	case written.Subject.Kind == vocab.BlankKind && givesKind:
		r.refuse(r.at, codeBadValue, "%s needs an IRI, not a blank node", kindOfType[object.Value].WithArticle())
	case written.Object.Kind == vocab.BlankKind && relation != unrelated && !strings.HasPrefix(predicate, vocab.OWL) && predicate != vocab.RDFS+"subClassOf":
		r.refuse(r.at, codeBadValue, "<%s> takes an IRI, not a blank node", predicate)
	case isOwn && !isRoot(subject) && (givesKind || relation != unrelated):
		r.refuse(r.at, codeReserved, "<%s> is Tessera's own, and has no place in a hierarchy", subject)
	case subject == vocab.Any && (relation == isUnder || relation == isSame) && !isRoot(object.Value),
		object.Value == vocab.Any && (relation == isAbove || relation == isSame) && !isRoot(subject):
		r.refuse(r.at, codeCycle, "Any is the root of every hierarchy: it is under nothing, and nothing else is the same")
	case (predicate == schema.WorkingHours || predicate == schema.TimeZone) && subject != schema.Market:
		r.refuse(r.at, codeBadValue, "<%s> is a setting of <%s>", predicate, schema.Market)
	case slices.Contains(schema.Amounts, predicate) && !isAmount(object):
		r.refuse(r.at, codeBadValue, "<%s> takes a number that is not negative", predicate)
	default:
		return true
	}
	return false
}

// statable are those of Tessera's own properties that a document may state.
var statable = append([]string{
	schema.WorkingHours, schema.TimeZone, schema.Means, schema.OutputOf, schema.VirtualOf, schema.Changed,
	vocab.Tessera + "step", vocab.Tessera + "order", vocab.Tessera + "method", vocab.Tessera + "on", vocab.Tessera + "parameter", vocab.Tessera + "rule",
}, schema.Amounts...)

func isAmount(t vocab.Term) bool {
	_, ok := schema.ReadAmount(t.Value)
	return ok
}

func (r *factReader) checkPredicate(predicate string) {
	if r.checked[" "+predicate] || relations[predicate] != unrelated {
		return
	}
	r.checked[" "+predicate] = true
	if strings.HasPrefix(predicate, vocab.Tessera) {
		if n := r.nodes[predicate]; n != nil && !slices.Contains(statable, predicate) {
			r.refuse(r.at, r.reservedCode(), "<%s> cannot be stated here; docs/market.md lists what a document may say", predicate)
		}
		return
	}
	// Taken as a plain property, a misspelt edge would let a member out of its group's prohibitions.
	if near := suggest.Near(predicate, maps.Keys(relations)); len(near) > 0 {
		if written, meant := vocab.LocalName(predicate), vocab.LocalName(near[0]); len(suggest.Near(written, slices.Values([]string{meant}))) > 0 {
			r.refuse(r.at, codeUndeclared, "<%s> is not a known property; did you mean <%s>?", predicate, near[0])
		}
	}
}

// tie links the two ends of a fact, if it relates them.
func (w *write) tie(f *fact) {
	relation := relations[f.predicate]
	if relation == unrelated || isBlank(f.subject.iri) || isBlank(f.object.Value) {
		return
	}
	from, to := f.subject, w.touch(w.node(f.object.Value))
	switch relation {
	case hasAttribute:
		to.attributeOf = append(to.attributeOf, &tie{f, from})
	case isSame:
		from.same, to.same = append(from.same, &tie{f, to}), append(to.same, &tie{f, from})
	case isAbove:
		from, to = to, from
		fallthrough
	default:
		if isRoot(from.iri) {
			return
		}
		if from.up = append(from.up, &tie{f, to}); !isRoot(to.iri) {
			to.down = append(to.down, &tie{f, from})
		}
	}
}

func isBlank(iri string) bool { return strings.HasPrefix(iri, schema.BlankPrefix) }
