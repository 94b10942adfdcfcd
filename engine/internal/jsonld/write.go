package jsonld

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode"

	"example.com/tessera/vocab"
)

// Write returns triples as JSON-LD, with each node inside the one that points
// at it. The context stands in the document and has just the terms in use, so
// that any processor reads it without fetching anything.
func Write(triples []vocab.Triple) ([]byte, error) {
	w := &writer{about: map[vocab.Term][]vocab.Triple{}, references: map[vocab.Term]int{}, written: map[vocab.Term]bool{}, context: map[string]any{}, meanings: map[string]string{}}
	var subjects []vocab.Term
	for _, t := range triples {
		if w.about[t.Subject] == nil {
			subjects = append(subjects, t.Subject)
		}
		w.about[t.Subject] = append(w.about[t.Subject], t)
		if w.references[t.Object]++; t.Predicate.Value == vocab.ODRL+"inheritFrom" {
			// A parent policy stays beside its heir, as one that several point at does.
			w.references[t.Object]++
		}
	}
	graph := []any{}
	for _, nested := range []bool{false, true} {
		for _, subject := range subjects {
			// Nodes that are left after the first round point at each other in a circle.
			if !w.written[subject] && (nested || w.references[subject] != 1) {
				graph = append(graph, w.node(subject, 0))
			}
		}
	}
	var context members
	for _, term := range slices.Sorted(maps.Keys(w.context)) {
		context = append(context, member{term, w.context[term]})
	}
	document := members{{"@context", context}, {"@graph", graph}}
	if len(graph) == 1 {
		document = append(document[:1], graph[0].(members)...)
	}
	var compact, indented bytes.Buffer
	encode(&compact, document)
	err := json.Indent(&indented, compact.Bytes(), "", "  ")
	return append(indented.Bytes(), '\n'), err
}

type writer struct {
	about      map[vocab.Term][]vocab.Triple
	references map[vocab.Term]int
	written    map[vocab.Term]bool
	context    map[string]any
	// meanings has the IRI of each term in the context.
	meanings map[string]string
}

// members is a JSON object in order.
type members []member

type member struct {
	key   string
	value any
}

func encode(out *bytes.Buffer, value any) {
	separate := func(i int) {
		if i > 0 {
			out.WriteByte(',')
		}
	}
	switch value := value.(type) {
	case members:
		out.WriteByte('{')
		for i, m := range value {
			separate(i)
			encode(out, m.key)
			out.WriteByte(':')
			encode(out, m.value)
		}
		out.WriteByte('}')
	case []any:
		out.WriteByte('[')
		for i, item := range value {
			separate(i)
			encode(out, item)
		}
		out.WriteByte(']')
	default:
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(value) // a string
	}
}

// coercions are those of ODRL's own context, for the keys that a policy has.
var coercions = map[string]string{
	"action": "@vocab", "operator": "@vocab", "leftOperand": "@vocab", "conflict": "@vocab",
	"assignee": "@id", "assigner": "@id", "target": "@id", "source": "@id", "output": "@id", "profile": "@id", "inheritFrom": "@id", "purpose": "@id",
}

// term returns the short name of an IRI in a well-known vocabulary, and defines it; else the IRI.
func (w *writer) term(iri string, isKey bool) string {
	name := vocab.LocalName(iri)
	namespace := strings.TrimSuffix(iri, name)
	known := namespace == vocab.ODRL || (isKey && slices.Contains([]string{vocab.Tessera, vocab.MOSAICrOWN, vocab.RDF, vocab.RDFS}, namespace))
	isWord := name != "" && name != "uid" && name != "xsd" && !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	if !known || !isWord || cmp.Or(w.meanings[name], iri) != iri {
		return iri
	}
	if w.meanings[name], w.context[name] = iri, iri; coercions[name] != "" {
		w.context[name] = members{{"@id", iri}, {"@type", coercions[name]}}
	}
	return name
}

// maxDepth keeps the document within the nesting that Parse takes.
const maxDepth = 18

func (w *writer) node(subject vocab.Term, depth int) members {
	w.written[subject] = true
	var node members
	if subject.Kind == vocab.IRIKind || (depth == 0 && w.references[subject] > 0) {
		node = members{{"@id", id(subject)}}
	}
	for _, t := range w.about[subject] {
		key, value := "@type", any(nil)
		if t.Predicate.Value == vocab.Type && t.Object.Kind == vocab.IRIKind {
			value = w.term(t.Object.Value, false)
		} else {
			key = w.term(t.Predicate.Value, true)
			value = w.value(t.Object, coercions[key], depth+1)
		}
		i := slices.IndexFunc(node, func(m member) bool { return m.key == key })
		if i < 0 {
			i, node = len(node), append(node, member{key, []any{}})
		}
		node[i].value = append(node[i].value.([]any), value)
	}
	for i, m := range node {
		if values, isList := m.value.([]any); isList && len(values) == 1 && !slices.Contains(alwaysArrays, m.key) {
			node[i].value = values[0]
		}
	}
	return node
}

// alwaysArrays are the keys that the schemas of data spaces want as arrays.
var alwaysArrays = []string{"permission", "prohibition", "obligation", "duty", "constraint"}

func id(node vocab.Term) string {
	if node.Kind == vocab.BlankKind {
		return "_:" + node.Value
	}
	return node.Value
}

func (w *writer) value(t vocab.Term, coercion string, depth int) any {
	if items, isList := w.list(t); isList && depth < maxDepth {
		values := []any{}
		for _, cell := range items {
			w.written[cell.Subject], values = true, append(values, w.value(cell.Object, coercion, depth+1))
		}
		return members{{"@list", values}}
	}
	switch {
	case t.Kind == vocab.LiteralKind:
		return w.literal(t, coercion)
	case w.about[t] != nil && w.references[t] == 1 && !w.written[t] && depth < maxDepth:
		return w.node(t, depth)
	case coercion == "@vocab" && t.Kind == vocab.IRIKind:
		return w.term(t.Value, false)
	case coercion != "":
		return id(t)
	}
	return members{{"@id", id(t)}}
}

// list returns the rdf:first triples of a well-formed list.
func (w *writer) list(cell vocab.Term) (items []vocab.Triple, isList bool) {
	for cell != vocab.IRI(vocab.RDF+"nil") {
		about := w.about[cell]
		if cell.Kind != vocab.BlankKind || w.references[cell] != 1 || w.written[cell] || len(about) != 2 ||
			about[0].Predicate.Value != vocab.RDF+"first" || about[1].Predicate.Value != vocab.RDF+"rest" {
			return nil, false
		}
		items, cell = append(items, about[0]), about[1].Object
	}
	return items, true
}

func (w *writer) literal(t vocab.Term, coercion string) any {
	switch local, isXSD := strings.CutPrefix(t.Datatype, vocab.XSD); {
	case t.Language != "":
		return members{{"@value", t.Value}, {"@language", t.Language}}
	case isXSD:
		w.context["xsd"] = vocab.XSD
		return members{{"@value", t.Value}, {"@type", "xsd:" + local}}
	case t.Datatype != "":
		return members{{"@value", t.Value}, {"@type", t.Datatype}}
	case coercion != "":
		return members{{"@value", t.Value}}
	}
	return t.Value
}
