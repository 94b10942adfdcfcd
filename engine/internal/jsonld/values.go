package jsonld

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/vocab"
)

// property is one key of a node, while its values are read.
type property struct {
	*reader
	scope   *scope
	subject vocab.Term
	// key is what the context knows the property by, and member where it stands.
	key       string
	member    *jsontree.Node
	predicate vocab.Term
	reverse   bool
}

func (r *reader) property(s *scope, subject vocab.Term, member *jsontree.Node, reverse bool) {
	definition := s.term(member.Key)
	p := property{r, s, subject, member.Key, member, vocab.IRI(s.expand(member.Key, true)), reverse != definition.Reverse}
	if vocab.CheckIRI(p.predicate.Value) != nil {
		r.add(subject, vocab.Term{}, vocab.Term{}, source.JSON{Key: member, Value: member})
		r.withOwnContext(s, member)
		return
	}
	has := func(container string) bool { return slices.Contains(definition.Container, container) }
	switch isMap := member.Kind == jsontree.Object; {
	case definition.Type == "@json", has("@graph"), isMap && (has("@id") || has("@type") || definition.Index != ""):
		r.refuse(member, codeUnsupported, "JSON literals, and maps by @id, @type, @graph or a property, are not supported")
	case isMap && has("@language"):
		p.languageMap(member)
	case isMap && has("@index"):
		for _, indexed := range member.Children {
			p.values(indexed)
		}
	case has("@list") && member.Kind != jsontree.Null && member.Get("@list") == nil:
		p.list(member)
	default:
		p.values(member)
	}
}

// withOwnContext reads the nodes that bring their own context, such as a policy in an envelope of plain JSON.
func (r *reader) withOwnContext(s *scope, n *jsontree.Node) {
	if n.Get("@context") != nil {
		r.nodes(s, n)
		return
	}
	for _, child := range n.Children {
		r.withOwnContext(s, child)
	}
}

func (p property) state(object vocab.Term, written source.JSON) {
	written.Key, written.Guessed = p.member, p.scope.isGuessed(p.member.Key)
	switch {
	case !p.reverse:
		p.add(p.subject, p.predicate, object, written)
	case object.Kind == vocab.IRIKind || object.Kind == vocab.BlankKind:
		written.Word = ""
		p.add(object, p.predicate, p.subject, written)
	default:
		p.refuse(written.Value, source.CodeSyntax, "a reverse property takes a node")
	}
}

func (p property) values(n *jsontree.Node) {
	if n.Kind == jsontree.Array && len(n.Children) == 0 {
		p.state(vocab.Term{}, source.JSON{Value: n})
	}
	for _, item := range n.Items() {
		if item.Kind == jsontree.Array {
			p.values(item)
		} else {
			p.value(item)
		}
	}
}

func (p property) scoped(s *scope) *scope {
	if definition := p.scope.term(p.key); definition.HasContext {
		return p.extend(s, definition.Context, p.member, true, true)
	}
	return s
}

func (p property) value(n *jsontree.Node) {
	if n.Kind != jsontree.Object {
		p.scalar(p.scoped(p.scope), n)
		return
	}
	// A value or a mere reference stays in the scope of the node that has it.
	s := p.scope
	if !slices.ContainsFunc(n.Children, func(member *jsontree.Node) bool {
		keyword := s.expand(member.Key, true)
		return keyword == "@value" || (keyword == "@id" && len(n.Children) == 1)
	}) {
		s = s.inner()
	}
	switch o := p.open(p.scoped(s), n); {
	case o.keywords["@value"] != nil:
		p.onlyKeywords(o, "@value", "@type", "@language", "@direction")
		p.literal(o)
	case o.keywords["@list"] != nil:
		p.onlyKeywords(o, "@list")
		p.list(o.keywords["@list"])
	case o.keywords["@set"] != nil:
		p.onlyKeywords(o, "@set")
		p.values(o.keywords["@set"])
	default:
		node, word := p.identify(o)
		p.state(node, source.JSON{Value: n, Word: word})
		p.describe(o, node)
	}
}

func (p property) onlyKeywords(o object, allowed ...string) {
	for _, member := range o.Children {
		if keyword := o.scope.expand(member.Key, true); !slices.Contains(allowed, keyword) && keyword != "@index" && keyword != "@context" {
			p.refuse(member, source.CodeSyntax, "%.100q cannot stand beside %s", member.Key, allowed[0])
		}
	}
}

func (p property) scalar(s *scope, n *jsontree.Node) {
	written, definition := source.JSON{Value: n}, s.term(p.key)
	isReference := definition.Type == "@id" || definition.Type == "@vocab"
	var object vocab.Term
	switch {
	case n.Kind == jsontree.Null:
	case isReference && n.Kind == jsontree.String:
		object, written.Word = p.reference(s, n, definition.Type == "@vocab")
	case !isReference && definition.Type != "" && definition.Type != "@none":
		object = vocab.Typed(n.Text, definition.Type)
	case n.Kind != jsontree.String:
		object = native(n)
	default:
		object = vocab.Tagged(n.Text, s.GetLanguageMapping(p.key))
	}
	if n.Kind == jsontree.String && object.Kind == vocab.LiteralKind && !s.isGuessed(n.Text) {
		if iri := s.expand(n.Text, true); iri != n.Text && vocab.CheckIRI(iri) == nil {
			written.IRI = iri
		}
	}
	p.state(object, written)
}

// native makes a fraction an xsd:decimal, where the standard's xsd:double would round it.
func native(n *jsontree.Node) vocab.Term {
	switch n.Kind {
	case jsontree.String:
		return vocab.Text(n.Text)
	case jsontree.Boolean:
		return vocab.Typed(n.Text, vocab.XSD+"boolean")
	}
	return vocab.Typed(n.Text, scalar.NumberType(n.Text))
}

func (p property) literal(o object) {
	value, datatype, language := o.keywords["@value"], o.keywords["@type"], o.keywords["@language"]
	var object vocab.Term
	switch {
	case value.Kind == jsontree.Null:
	case value.Kind == jsontree.Array || value.Kind == jsontree.Object:
		p.refuse(value, source.CodeSyntax, "expected a string, a number or a boolean, found %s", value.Kind)
		return
	case language != nil && (datatype != nil || value.Kind != jsontree.String || language.Kind != jsontree.String):
		p.refuse(language, source.CodeSyntax, "a language is a string, and goes with a string that has no type")
		return
	case language != nil:
		object = vocab.Tagged(value.Text, language.Text)
	case datatype != nil:
		iri, word := p.reference(o.typeScope, datatype, true)
		if word != "" {
			p.refuse(datatype, "bad-value", "%.100q is no datatype", word)
		}
		// Published policies use this prefix with contexts that do not define it.
		if local, found := strings.CutPrefix(iri.Value, "xsd:"); found {
			iri.Value = vocab.XSD + local
		}
		object = vocab.Typed(value.Text, iri.Value)
	default:
		object = native(value)
	}
	p.state(object, source.JSON{Value: o.Node})
}

func (p property) languageMap(n *jsontree.Node) {
	for _, member := range n.Children {
		for _, item := range member.Items() {
			if item.Kind != jsontree.String {
				p.refuse(item, source.CodeSyntax, "expected a string, found %s", item.Kind)
			}
			p.state(vocab.Tagged(item.Text, strings.TrimPrefix(member.Key, "@none")), source.JSON{Value: item})
		}
	}
}

// list states an RDF list.
func (p property) list(n *jsontree.Node) {
	for _, item := range n.Items() {
		cell := p.newBlank()
		p.state(cell, source.JSON{Value: item})
		p.subject, p.predicate, p.reverse = cell, vocab.IRI(vocab.RDF+"first"), false
		if item.Kind == jsontree.Array {
			p.list(item)
		} else {
			p.value(item)
		}
		p.predicate = vocab.IRI(vocab.RDF + "rest")
	}
	p.state(vocab.IRI(vocab.RDF+"nil"), source.JSON{Value: n})
}
