package odrl

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

const (
	codeUnknownKey  = "unknown-key"
	codeUnsupported = "unsupported"
	codeBadValue    = "bad-value"
	codeIncomplete  = "incomplete"
)

// edge is a statement, and whether it has been understood as part of a policy.
type edge struct {
	source.Statement
	// key is the local name of a property of ODRL or of Tessera's profile, and empty for any other.
	key  string
	used bool
}

// reader finds the policies among a document's statements.
type reader struct {
	document string
	edges    []*edge
	about    map[vocab.Term][]*edge
	// into has the edges that point at each node.
	into map[vocab.Term][]*edge
	// steps is what may still be spent on nodes that are read more than once.
	steps              int
	problems, warnings policy.Problems
}

var foreignKeys = map[string]string{
	vocab.Type: "type", rdfValue: "value", vocab.RDF + "first": "first", vocab.RDF + "rest": "rest",
	vocab.MOSAICrOWN + "purpose": "purpose", vocab.Tessera + "purpose": "purpose", vocab.ODRL + "datatype": "dataType",
	logicalProperties[policy.OpNot]: "not", view: "view", onMetadata: "onMetadata",
}

func newReader(document string, statements []source.Statement) *reader {
	r := &reader{document: document, about: map[vocab.Term][]*edge{}, into: map[vocab.Term][]*edge{}, steps: 500_000 + 4*len(statements)}
	seen := make(map[vocab.Triple]bool, len(statements))
	for _, s := range statements {
		if seen[s.Triple] && s.Predicate.Kind != vocab.Unbound {
			continue
		}
		seen[s.Triple] = true
		e := &edge{Statement: s, key: foreignKeys[vocab.Unify(s.Predicate.Value)]}
		if local, isODRL := strings.CutPrefix(s.Predicate.Value, vocab.ODRL); isODRL && e.key == "" {
			e.key = "odrl:" + local
			if slices.Contains(odrlKeys, local) {
				e.key = local
			}
		}
		r.edges, r.about[s.Subject] = append(r.edges, e), append(r.about[s.Subject], e)
		if s.Object.Kind != vocab.LiteralKind {
			r.into[s.Object] = append(r.into[s.Object], e)
		}
	}
	return r
}

func (r *reader) at(e *edge) policy.Position { return e.Position(r.document) }

func (r *reader) refuse(e *edge, code, format string, args ...any) {
	if len(r.problems) <= 10*source.MaxProblems {
		r.problems = append(r.problems, policy.Problem{Position: r.at(e), Code: code, Message: fmt.Sprintf(format, args...)})
	}
}

func (r *reader) warn(e *edge, code, format string, args ...any) {
	r.warnings = append(r.warnings, policy.Problem{Position: r.at(e), Code: code, Message: fmt.Sprintf(format, args...)})
}

// written returns the edge's key as its author wrote it.
func (e *edge) written() string {
	if e.JSON != nil {
		return fmt.Sprintf("%.200q", e.JSON.Key.Key)
	}
	return "<" + e.Predicate.Value + ">"
}

// spend reports whether a node may still be read. Nodes that point at each other twice could otherwise grow without bound.
func (r *reader) spend(e *edge, depth int) bool {
	r.steps -= 1 + len(r.about[e.Object])
	switch {
	case depth > source.MaxNesting:
		r.refuse(e, source.CodeLimit, "this is nested more than %d deep, or contains itself", source.MaxNesting)
	case r.steps < 0:
		r.refuse(e, source.CodeLimit, "the parts that this document's policies share come to too many when they are spelt out")
	default:
		return true
	}
	r.steps = -1
	return false
}

// mayBeEmpty are the keys for which an empty array means just what leaving the key out does.
var mayBeEmpty = []string{"permission", "prohibition", "obligation", "duty", "remedy", "consequence", "constraint", "refinement", "inheritFrom", "profile"}

// take returns the edges of a node that have a key, and marks them as understood.
func (r *reader) take(node vocab.Term, key string) []*edge {
	var found []*edge
	for _, e := range r.about[node] {
		if e.key != key {
			continue
		}
		if e.used = true; e.Object.Kind != vocab.Unbound {
			found = append(found, e)
		} else if e.JSON.Value.Kind != jsontree.Array || !slices.Contains(mayBeEmpty, key) {
			r.refuse(e, codeBadValue, "%s is empty; give it a value, or leave it out if that is what is meant", e.written())
		}
	}
	return found
}

// takeAll is take, with the items of a list in the place of the list.
func (r *reader) takeAll(node vocab.Term, key string) []*edge {
	var all []*edge
	for _, e := range r.take(node, key) {
		items, isList := r.list(e)
		switch {
		case !isList:
			all = append(all, e)
		case len(items) == 0 && !slices.Contains(mayBeEmpty, key):
			r.refuse(e, codeBadValue, "%s is an empty list", e.written())
		}
		all = append(all, items...)
	}
	return all
}

// takeOne is take for a key that may have one value at most.
func (r *reader) takeOne(node vocab.Term, key string) *edge {
	found := r.take(node, key)
	if len(found) > 1 {
		r.refuse(found[1], codeBadValue, "%s has more than one value here", found[1].written())
	}
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

func (r *reader) has(node vocab.Term, keys ...string) bool {
	return slices.ContainsFunc(r.about[node], func(e *edge) bool { return slices.Contains(keys, e.key) })
}

func (r *reader) list(head *edge) (items []*edge, isList bool) {
	end := vocab.IRI(vocab.RDF + "nil")
	if head.Object != end && !r.has(head.Object, "first") {
		return nil, false
	}
	for link := head; link.Object != end && r.spend(link, 0); {
		first, rest := r.takeOne(link.Object, "first"), r.takeOne(link.Object, "rest")
		if first == nil || rest == nil {
			r.refuse(link, codeBadValue, "this list is not well formed")
			break
		}
		items, link = append(items, first), rest
	}
	return items, true
}

// name reads an edge's object as a thing's name or IRI.
func (r *reader) name(e *edge) draft.Name {
	name := draft.Name{Text: e.Object.Value, IsIRI: true}
	switch {
	case e.Object.Kind == vocab.BlankKind:
		r.refuse(e, codeBadValue, "%s needs an IRI or a name, and this has none", e.written())
	case e.JSON != nil && e.JSON.Word != "":
		name = draft.Name{Text: e.JSON.Word}
	case e.JSON != nil && e.JSON.IRI != "":
		name.Text = e.JSON.IRI
	case strings.TrimSpace(name.Text) == "":
		r.refuse(e, "blank-id", "this id is blank")
	case e.Object.Kind == vocab.LiteralKind:
		name = draft.NameOf(name.Text)
	}
	name.Text, name.At = normalised(name), r.at(e)
	return name
}

func normalised(name draft.Name) string {
	if name.IsIRI {
		return name.Text
	}
	return norm.NFC.String(name.Text)
}

// uid returns the IRI of a policy, a rule or a duty, if it has one.
func (r *reader) uid(node vocab.Term) string {
	stated := r.takeOne(node, "uid")
	switch {
	case node.Kind == vocab.IRIKind:
		return node.Value
	case stated != nil:
		return r.name(stated).IRI()
	}
	return ""
}

var descriptiveNamespaces = []string{vocab.DCT, "http://purl.org/dc/elements/1.1/", vocab.RDFS, vocab.SKOS, "dct:", "dc:", "dcterms:", "rdfs:"}

func (e *edge) describes() bool {
	predicate := e.Predicate.Value
	return predicate == "https://w3id.org/dspace/2025/1/timestamp" ||
		slices.ContainsFunc(descriptiveNamespaces, func(namespace string) bool { return strings.HasPrefix(predicate, namespace) })
}

// close ends the reading of a part of a policy. What is left of it must only describe, and is returned.
func (r *reader) close(node vocab.Term, what string, keys []string) (descriptions []draft.Description) {
	for _, e := range r.about[node] {
		switch {
		case e.describes():
			if e.used = true; e.Object.Kind == vocab.IRIKind || e.Object.Kind == vocab.LiteralKind {
				descriptions = append(descriptions, draft.Description{Predicate: e.Predicate.Value, Value: e.Object})
			}
		case !slices.Contains(keys, e.key):
			r.refuseKey(e, what, keys)
		}
	}
	return descriptions
}

func (r *reader) refuseKey(e *edge, what string, keys []string) {
	e.used = true
	name := vocab.LocalName(e.Predicate.Value)
	if e.Predicate.Kind == vocab.Unbound {
		name = e.JSON.Key.Key
	}
	hint := suggest.Hint(name, slices.Values(keys))
	switch isForeign := e.Predicate.Kind != vocab.Unbound && e.key == "" && (e.JSON == nil || !e.JSON.Guessed); {
	case isForeign:
		r.refuse(e, codeUnsupported, "%s in %s is not ODRL, and is not supported", e.written(), what)
	case slices.Contains(keys, name):
		r.refuse(e, codeUnknownKey, "the context does not give the key %s its meaning in ODRL", e.written())
	case slices.Contains(odrlKeys, e.key):
		r.refuse(e, codeUnsupported, "%s in %s is not supported", e.written(), what)
	default:
		r.refuse(e, codeUnknownKey, "the key %s means nothing in %s%s", e.written(), what, hint)
	}
	r.abandon(e.Object, 0)
}

// abandon marks what hangs from a faulty edge, so that one fault gives one message.
func (r *reader) abandon(node vocab.Term, depth int) {
	for _, e := range r.about[node] {
		if !e.used && depth < source.MaxNesting {
			e.used = true
			r.abandon(e.Object, depth+1)
		}
	}
}
