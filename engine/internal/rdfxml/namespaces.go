package rdfxml

import (
	"encoding/xml"
	"slices"

	"example.com/tessera/engine/internal/turtle"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// name is the name of an element or an attribute.
type name struct {
	prefix, local, namespace string
}

func rawName(n xml.Name) name { return name{prefix: n.Space, local: n.Local} }

func (n name) iri() string { return n.namespace + n.local }

func (n name) written() string {
	if n.prefix == "" {
		return n.local
	}
	return n.prefix + ":" + n.local
}

// String gives the name for a message.
func (n name) String() string { return shorten(n.written()) }

// declares returns the prefix that an xmlns attribute of this name binds.
func (n name) declares() (prefix string, ok bool) {
	if n.prefix == "xmlns" {
		return n.local, true
	}
	return "", n.prefix == "" && n.local == "xmlns"
}

// bindings holds the namespaces of each prefix, innermost last.
type bindings map[string][]string

func (b bindings) bind(prefix, namespace string) { b[prefix] = append(b[prefix], namespace) }

func (b bindings) unbind(prefixes []string) {
	for _, prefix := range prefixes {
		b[prefix] = b[prefix][:len(b[prefix])-1]
	}
}

func (b bindings) lookUp(prefix string) (namespace string, bound bool) {
	if stack := b[prefix]; len(stack) > 0 {
		return stack[len(stack)-1], true
	}
	return "", false
}

// declareNamespaces binds the prefixes that an element declares, and returns them.
func (r *treeReader) declareNamespaces(element *node) []string {
	var declared []string
	for _, a := range element.attributes {
		prefix, ok := a.declares()
		switch {
		case !ok:
			continue
		case prefix != "" && a.value == "":
			r.report(a.start, "expected a namespace in %s, found an empty value", a.name)
		case prefix == "xmlns" || (prefix == "xml") != (a.value == xmlNamespace):
			r.report(a.start, "%s declares a prefix or a namespace that XML reserves", a.name)
		}
		r.namespaces.bind(prefix, a.value)
		declared = append(declared, prefix)
	}
	return declared
}

// resolveNames gives an element and its attributes their namespaces, and drops
// the attributes that only declare them.
func (r *treeReader) resolveNames(element *node) {
	r.resolveName(&element.name, element.start)
	seen := map[name]bool{}
	for i := range element.attributes {
		a := &element.attributes[i]
		if a.prefix != "" && a.prefix != "xmlns" {
			r.resolveName(&a.name, a.start)
		}
		key := a.name
		if a.namespace != "" {
			key.prefix = ""
		}
		if seen[key] {
			r.report(a.start, "<%s> has the attribute %s twice", element.name, a.name)
		}
		seen[key] = true
	}
	element.attributes = slices.DeleteFunc(element.attributes, func(a attribute) bool {
		_, ok := a.declares()
		return ok
	})
}

func (r *treeReader) resolveName(n *name, offset int) {
	if !turtle.IsXMLName(n.local) {
		r.report(offset, "expected a name such as rdf:about, found %q", n.String())
	}
	namespace, bound := r.namespaces.lookUp(n.prefix)
	if !bound && n.prefix != "" {
		r.report(offset, `the prefix %q is not declared; add xmlns:%[1]s="..." to the first element`, shorten(n.prefix))
		r.namespaces.bind(n.prefix, "") // once is enough
	}
	if r.spend(len(namespace), offset) {
		n.namespace = namespace
	}
}
