package rdfxml

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/vocab"
)

// scope is what an element inherits from those around it.
type scope struct{ base, language string }

// tag is an element with its attributes sorted by the part that they play.
type tag struct {
	*node
	scope
	syntax     []attribute // rdf:about and its like
	properties []attribute
}

// The local names in the RDF namespace that belong to the syntax.
var (
	syntaxAttributes = []string{"ID", "about", "nodeID", "resource", "datatype", "parseType"}
	withdrawnNames   = []string{"aboutEach", "aboutEachPrefix", "bagID"}
	// unprefixedAttributes may go without "rdf:", as they did in 1999.
	unprefixedAttributes = []string{"ID", "about", "resource", "parseType", "type"}
)

// rdfName returns the local name of a name in the RDF namespace, or else "".
func (n name) rdfName() string {
	if n.namespace != vocab.RDF {
		return ""
	}
	return n.local
}

// ignored reports whether XML reserves an attribute's name for itself.
func (a attribute) ignored() bool {
	written := a.written()
	return len(written) >= 3 && strings.EqualFold(written[:3], "xml")
}

func (g *grammar) readTag(element *node, outer scope) *tag {
	t := &tag{node: element, scope: outer}
	for _, a := range element.attributes {
		if a.namespace == "" && slices.Contains(unprefixedAttributes, a.local) {
			a.namespace = vocab.RDF
		}
		switch {
		case a.ignored():
			g.updateScope(&t.scope, a)
		case !slices.Contains(syntaxAttributes, a.rdfName()):
			if g.checkName(a.name, "an attribute", a.start, "Description", "li") {
				t.properties = append(t.properties, a)
			}
		case t.find(a.local) != nil:
			g.report(a.start, "<%s> has the attribute rdf:%s twice", t.name, a.local)
		default:
			t.syntax = append(t.syntax, a)
		}
	}
	return t
}

func (g *grammar) updateScope(s *scope, a attribute) {
	switch a.written() {
	case "xml:base":
		s.base = g.resolve(a.value, *s, a.valueStart).Value
	case "xml:lang":
		if a.value != "" && !turtle.IsLanguageTag(a.value) {
			g.report(a.valueStart, `expected a language tag such as "en-GB", found %q`, shorten(a.value))
		}
		s.language = a.value
	}
}

// checkName reports whether a name may play a role. Names of the syntax may
// not, nor may the others given.
func (g *grammar) checkName(n name, role string, offset int, others ...string) bool {
	switch local := n.rdfName(); {
	case !vocab.HasScheme(n.namespace):
		g.report(offset, "%s has no absolute IRI as its namespace, so it cannot be %s; give it a declared prefix", n, role)
	case slices.Contains(withdrawnNames, local):
		g.report(offset, "%s is no longer part of RDF", n)
	case local == "RDF" || slices.Contains(syntaxAttributes, local) || slices.Contains(others, local):
		g.report(offset, "%s cannot be %s", n, role)
	default:
		return true
	}
	return false
}

// find returns an attribute of the syntax by its local name, or nil.
func (t *tag) find(local string) *attribute {
	for i := range t.syntax {
		if t.syntax[i].local == local {
			return &t.syntax[i]
		}
	}
	return nil
}

// allowOnly reports the attributes of the syntax that are not among those
// allowed, which have no meaning in the place described.
func (g *grammar) allowOnly(t *tag, place string, allowed ...string) {
	for _, a := range t.syntax {
		if !slices.Contains(allowed, a.local) {
			g.report(a.start, "%s is not allowed on <%s>, %s", a.name, t.name, place)
		}
	}
}

func (g *grammar) allowNoProperties(t *tag, place string) {
	for _, a := range t.properties {
		g.report(a.start, "%s is not allowed on <%s>, %s", a.name, t.name, place)
	}
}

// identify returns the node that one of the given attributes names, or a new
// blank node, and the offset where it is written.
func (g *grammar) identify(t *tag, locals ...string) (vocab.Term, int) {
	var chosen *attribute
	for i, a := range t.syntax {
		switch {
		case !slices.Contains(locals, a.local):
		case chosen != nil:
			g.report(a.start, "<%s> cannot have both %s and %s", t.name, chosen.name, a.name)
		default:
			chosen = &t.syntax[i]
		}
	}
	switch {
	case chosen == nil:
		return g.newBlank(), t.start
	case chosen.local == "ID":
		return g.newID(chosen, t.scope), chosen.valueStart
	case chosen.local == "nodeID":
		return g.labelledBlank(chosen), chosen.valueStart
	}
	return g.resolve(chosen.value, t.scope, chosen.valueStart), chosen.valueStart
}

func (g *grammar) newID(a *attribute, s scope) vocab.Term {
	g.checkXMLName(a)
	id := g.resolve("#"+a.value, s, a.valueStart)
	if g.ids[id.Value] {
		g.report(a.valueStart, "the rdf:ID %q is already in use; to say more of that resource, use rdf:about", shorten(a.value))
	}
	g.ids[id.Value] = true
	return id
}

func (g *grammar) labelledBlank(a *attribute) vocab.Term {
	g.checkXMLName(a)
	if strings.HasPrefix(a.value, "_") {
		return vocab.Blank("_" + a.value)
	}
	return vocab.Blank(a.value)
}

func (g *grammar) checkXMLName(a *attribute) {
	if !turtle.IsXMLName(a.value) {
		g.report(a.valueStart, `expected an XML name in %s (a letter or "_", then letters, digits, "_", "-" or "."), found %q`,
			a.name, shorten(a.value))
	}
}

func (g *grammar) resolve(ref string, s scope, offset int) vocab.Term {
	if vocab.HasScheme(ref) || !g.spend(len(s.base), offset) {
		return vocab.IRI(ref)
	}
	if !vocab.HasScheme(s.base) && !g.reportedNoBase {
		g.reportedNoBase = true
		g.report(offset, "%q is a relative IRI and there is no base; write it in full or add xml:base", shorten(ref))
	}
	return vocab.IRI(vocab.Resolve(s.base, ref))
}
