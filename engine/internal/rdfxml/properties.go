package rdfxml

import (
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/vocab"
)

func (g *grammar) propertyElements(subject vocab.Term, parent *tag) {
	members := 0
	for _, element := range g.elementsOnly(parent.node) {
		if g.stopped || !g.checkName(element.name, "a property", element.start, "Description") {
			continue
		}
		predicate := vocab.IRI(element.iri())
		if element.rdfName() == "li" {
			members++
			predicate = rdf("_" + strconv.Itoa(members))
		}
		t := g.readTag(element, parent.scope)
		object, offset := g.object(t)
		g.emit(subject, predicate, object, offset)
		if id := t.find("ID"); id != nil {
			statement := g.newID(id, t.scope)
			g.emit(statement, rdf("type"), rdf("Statement"), offset)
			g.emit(statement, rdf("subject"), subject, offset)
			g.emit(statement, rdf("predicate"), predicate, offset)
			g.emit(statement, rdf("object"), object, offset)
		}
	}
}

// object returns the value of a property element, and the offset of that value.
func (g *grammar) object(t *tag) (vocab.Term, int) {
	if parseType := t.find("parseType"); parseType != nil {
		return g.parsedObject(t, parseType), t.start
	}
	if slices.ContainsFunc(t.children, func(child *node) bool { return child.kind == elementNode }) {
		return g.nestedObject(t)
	}
	text := t.characters()
	namesNode := t.find("resource") != nil || t.find("nodeID") != nil || len(t.properties) > 0
	// The grammar wants such an element empty, but space can only be layout.
	if namesNode && strings.Trim(text, xmlSpace) == "" {
		g.allowOnly(t, "whose value is a resource", "ID", "resource", "nodeID")
		object, offset := g.identify(t, "resource", "nodeID")
		g.propertyAttributes(object, t)
		return object, offset
	}
	g.allowOnly(t, "whose value is text", "ID", "datatype")
	g.allowNoProperties(t, "whose value is text")
	if datatype := t.find("datatype"); datatype != nil {
		return vocab.Typed(text, g.resolve(datatype.value, t.scope, datatype.valueStart).Value), t.contentStart
	}
	return vocab.Tagged(text, t.language), t.contentStart
}

// characters joins the text that comments and CDATA sections may have split.
func (n *node) characters() string {
	var parts []string
	for _, child := range n.children {
		if child.kind == textNode {
			parts = append(parts, child.text)
		}
	}
	return strings.Join(parts, "")
}

func (g *grammar) nestedObject(t *tag) (vocab.Term, int) {
	if strings.Trim(t.characters(), xmlSpace) != "" {
		g.report(t.start, `<%s> holds both text and elements; to keep them as XML, add rdf:parseType="Literal"`, t.name)
		return vocab.Term{}, t.start
	}
	g.allowOnly(t, "which holds a node", "ID")
	g.allowNoProperties(t, "which holds a node")
	elements := g.elementsOnly(t.node)
	if len(elements) > 1 {
		g.report(elements[1].start, `expected one node in <%s>, found a second; repeat the property, or add rdf:parseType="Collection" or "Resource"`, t.name)
		return vocab.Term{}, t.start
	}
	return g.nodeElement(elements[0], t.scope), elements[0].start
}

func (g *grammar) parsedObject(t *tag, parseType *attribute) vocab.Term {
	g.allowOnly(t, "which has rdf:parseType", "ID", "parseType")
	g.allowNoProperties(t, "which has rdf:parseType")
	switch parseType.value {
	case "Resource":
		object := g.newBlank()
		g.propertyElements(object, t)
		return object
	case "Collection":
		return g.collection(t)
	case "resource", "collection":
		// By the grammar, this slip would turn statements into text in silence.
		g.report(parseType.valueStart, `expected "Resource" or "Collection" with a capital, found %q`, parseType.value)
	}
	return vocab.Typed(canonicalXML(t.children), vocab.RDF+"XMLLiteral")
}

// collection returns the first cell of the list of an element's nodes.
func (g *grammar) collection(t *tag) vocab.Term {
	items := g.elementsOnly(t.node)
	cells := make([]vocab.Term, len(items)+1)
	cells[len(items)] = rdf("nil")
	for i := range items {
		cells[i] = g.newBlank()
	}
	for i, item := range items {
		g.emit(cells[i], rdf("first"), g.nodeElement(item, t.scope), item.start)
		g.emit(cells[i], rdf("rest"), cells[i+1], items[min(i+1, len(items)-1)].start)
	}
	return cells[0]
}
