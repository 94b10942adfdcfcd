package rdfxml

import (
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/vocab"
)

// grammar turns the tree into triples, by section 7 of RDF 1.1 XML Syntax.
type grammar struct {
	*output
	ids            map[string]bool
	blanks         int
	reportedNoBase bool
}

func rdf(local string) vocab.Term { return vocab.IRI(vocab.RDF + local) }

func (g *grammar) newBlank() vocab.Term {
	g.blanks++
	return vocab.Blank("_" + strconv.Itoa(g.blanks))
}

func (g *grammar) document(root *node, s scope) {
	switch {
	case isOWLXML(root):
		g.report(root.start, "this is OWL/XML, which is not RDF; save the ontology as RDF/XML or Turtle")
	case root.namespace == "":
		g.report(root.start, "expected <rdf:RDF> or a node with a namespace, found <%s>; is this RDF/XML?", root.name)
	case root.rdfName() != "RDF":
		g.nodeElement(root, s)
	default:
		t := g.readTag(root, s)
		g.allowOnly(t, "which only wraps the document")
		g.allowNoProperties(t, "which only wraps the document")
		for _, child := range g.elementsOnly(root) {
			g.nodeElement(child, t.scope)
		}
	}
}

// isOWLXML tells OWL/XML from RDF/XML whose root is an owl:Ontology.
func isOWLXML(root *node) bool {
	return root.local == "Ontology" &&
		(slices.ContainsFunc(root.attributes, func(a attribute) bool { return a.written() == "ontologyIRI" }) ||
			slices.ContainsFunc(root.children, func(child *node) bool {
				return child.namespace == root.namespace && (child.local == "Declaration" || child.local == "Prefix")
			}))
}

// elementsOnly returns the elements in a parent that may hold no text.
func (g *grammar) elementsOnly(parent *node) []*node {
	var elements []*node
	reported := false
	for _, child := range parent.children {
		if child.kind == elementNode {
			elements = append(elements, child)
		} else if text := strings.Trim(child.text, xmlSpace); child.kind == textNode && text != "" && !reported {
			reported = true
			start := len(g.text) - len(strings.TrimLeft(g.text[child.start:], xmlSpace))
			g.report(start, "expected only elements in <%s>, found the text %q", parent.name, shorten(text))
		}
	}
	return elements
}

// nodeElement reads an element that describes a resource, and returns that.
func (g *grammar) nodeElement(element *node, outer scope) vocab.Term {
	if g.stopped || !g.checkName(element.name, "a node", element.start, "li") {
		return vocab.Term{}
	}
	t := g.readTag(element, outer)
	g.allowOnly(t, "which stands where a node is expected", "ID", "about", "nodeID")
	subject, _ := g.identify(t, "ID", "about", "nodeID")
	if t.rdfName() != "Description" {
		g.emit(subject, rdf("type"), vocab.IRI(t.iri()), t.start+1)
	}
	g.propertyAttributes(subject, t)
	g.propertyElements(subject, t)
	return subject
}

func (g *grammar) propertyAttributes(subject vocab.Term, t *tag) {
	for _, a := range t.properties {
		object := vocab.Tagged(a.value, t.language)
		if a.rdfName() == "type" {
			object = g.resolve(a.value, t.scope, a.valueStart)
		}
		if g.stopped {
			return
		}
		g.emit(subject, vocab.IRI(a.iri()), object, a.valueStart)
	}
}
