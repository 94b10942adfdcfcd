package rdfxml

import (
	"cmp"
	"slices"
	"strings"
)

var (
	canonicalText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	canonicalAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonicalXML writes nodes as Exclusive XML Canonicalization with comments
// does, which is the form of an rdf:XMLLiteral.
func canonicalXML(nodes []*node) string {
	w := &canonicalWriter{declared: bindings{"xml": {xmlNamespace}}}
	w.nodes(nodes)
	return w.text.String()
}

type canonicalWriter struct {
	text     strings.Builder
	declared bindings
}

func (w *canonicalWriter) nodes(nodes []*node) {
	for _, n := range nodes {
		switch n.kind {
		case elementNode:
			w.element(n)
		case textNode:
			w.text.WriteString(canonicalText.Replace(n.text))
		case markupNode:
			w.text.WriteString(n.text)
		}
	}
}

func (w *canonicalWriter) element(element *node) {
	w.text.WriteString("<" + element.written())
	prefixes := w.declareUsed(element)
	for _, prefix := range prefixes {
		namespace, _ := w.declared.lookUp(prefix)
		w.attribute(strings.TrimSuffix("xmlns:"+prefix, ":"), namespace)
	}
	for _, a := range slices.SortedFunc(slices.Values(element.attributes), compareAttributes) {
		w.attribute(a.written(), a.value)
	}
	w.text.WriteString(">")
	w.nodes(element.children)
	w.text.WriteString("</" + element.written() + ">")
	w.declared.unbind(prefixes)
}

// declareUsed binds the prefixes that an element uses and that the output does
// not yet declare. It returns them in order.
func (w *canonicalWriter) declareUsed(element *node) []string {
	var prefixes []string
	declare := func(n name) {
		if namespace, _ := w.declared.lookUp(n.prefix); namespace != n.namespace {
			w.declared.bind(n.prefix, n.namespace)
			prefixes = append(prefixes, n.prefix)
		}
	}
	declare(element.name)
	for _, a := range element.attributes {
		if a.prefix != "" {
			declare(a.name)
		}
	}
	slices.Sort(prefixes)
	return prefixes
}

func (w *canonicalWriter) attribute(name, value string) {
	w.text.WriteString(" " + name + `="` + canonicalAttribute.Replace(value) + `"`)
}

func compareAttributes(a, b attribute) int {
	return cmp.Or(cmp.Compare(a.namespace, b.namespace), cmp.Compare(a.local, b.local))
}
