// Package jsonld reads and writes JSON-LD.
//
// json-gold processes the contexts and expands the IRIs. The walk over the
// document is this package's own, because the standard one drops what it does
// not understand, and forgets the order of values and where each was written.
package jsonld

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/piprate/json-gold/ld"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/vocab"
)

const codeUnsupported = "unsupported"

type reader struct {
	base       string
	loader     *loader
	scopes     map[extension]*scope
	work       int
	expanded   int
	blanks     int
	statements []source.Statement
	problems   policy.Problems
	// at is where json-gold is at work, in case it panics.
	at *jsontree.Node
}

// gaveUp is what the reader panics with when the rest of a document cannot be understood.
type gaveUp struct{}

// Parse returns a document's statements in the order in which they are
// written, and those of the operator's contexts that it used. It may return
// statements along with problems, so that more problems can be found in them.
func Parse(text, base string, contexts Contexts) (statements []source.Statement, used Contexts, err error) {
	root, err := jsontree.Parse(text)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{base: base, at: root, loader: &loader{given: contexts, used: Contexts{}}, scopes: map[extension]*scope{}, expanded: -32 * len(text)}
	defer func() {
		if cause := recover(); cause != nil {
			if cause != (gaveUp{}) {
				r.refuse(r.at, source.CodeSyntax, "this context is not valid JSON-LD")
			}
			statements, err = nil, r.problems
		}
	}()
	options := ld.NewJsonLdOptions("")
	options.DocumentLoader = r.loader
	if r.nodes(&scope{Context: ld.NewContext(nil, options)}, root); len(r.problems) > 0 {
		return r.statements, r.loader.used, r.problems
	}
	return r.statements, r.loader.used, nil
}

func (r *reader) refuse(at *jsontree.Node, code, format string, args ...any) {
	if len(r.problems) < source.MaxProblems {
		r.problems = append(r.problems, at.Problem(code, format, args...))
	}
}

func (r *reader) giveUp(at *jsontree.Node, code, format string, args ...any) {
	r.problems = append(r.problems, at.Problem(code, format, args...))
	panic(gaveUp{})
}

// maxExpansion, and 32 times the document's size, bound what its IRIs may grow to through prefixes.
const maxExpansion = 64 << 20

func (r *reader) add(subject, predicate, object vocab.Term, written source.JSON) {
	if r.expanded += len(subject.Value)/8 + len(predicate.Value) + len(object.Value) + len(object.Datatype) + len(written.IRI); r.expanded > maxExpansion {
		r.giveUp(written.Value, source.CodeLimit, "the IRIs of this document grow by more than %d MiB", maxExpansion>>20)
	}
	line, column := written.Value.Place()
	r.statements = append(r.statements, source.Statement{
		Triple: vocab.Triple{Subject: subject, Predicate: predicate, Object: object}, Line: line, Column: column, JSON: &written,
	})
}

func (r *reader) newBlank() vocab.Term {
	r.blanks++
	return vocab.Blank("n" + strconv.Itoa(r.blanks))
}

// nodes reads what stands at the top of a document, or in @graph or @included.
func (r *reader) nodes(s *scope, n *jsontree.Node) {
	for _, item := range n.Items() {
		switch item.Kind {
		case jsontree.Array:
			r.nodes(s, item)
		case jsontree.Object:
			o := r.open(s.inner(), item)
			if o.keywords["@value"] != nil || o.keywords["@list"] != nil || o.keywords["@set"] != nil {
				r.refuse(item, source.CodeSyntax, "this value belongs to no property")
				continue
			}
			subject, _ := r.identify(o)
			r.describe(o, subject)
		default:
			r.refuse(item, source.CodeSyntax, "expected an object, found %s", item.Kind)
		}
	}
}

// inner is the scope that a nested node starts from.
func (s *scope) inner() *scope {
	if s.outer != nil {
		return s.outer
	}
	return s
}

// object is a JSON object with its contexts applied.
type object struct {
	*jsontree.Node
	scope *scope
	// typeScope is the scope before those of the object's types were added.
	typeScope *scope
	keywords  map[string]*jsontree.Node
}

func (r *reader) open(s *scope, n *jsontree.Node) object {
	if context := n.Get("@context"); context != nil {
		s = r.extendWith(s, context)
	}
	o := object{Node: n, scope: s, typeScope: s, keywords: map[string]*jsontree.Node{}}
	for _, member := range n.Children {
		if s.expand(member.Key, true) != "@type" {
			continue
		}
		items := slices.SortedFunc(slices.Values(member.Items()), func(a, b *jsontree.Node) int { return strings.Compare(a.Text, b.Text) })
		for _, item := range items {
			if definition := s.term(item.Text); definition.HasContext {
				o.scope = r.extend(o.scope, definition.Context, item, false, false)
			}
		}
	}
	for _, member := range n.Children {
		if keyword := o.scope.expand(member.Key, true); ld.IsKeyword(keyword) {
			if first := o.keywords[keyword]; first != nil && keyword != "@type" && keyword != "@nest" {
				r.refuse(member, source.CodeSyntax, "%q and %q are one key, given twice", first.Key, member.Key)
			}
			o.keywords[keyword] = member
		}
	}
	return o
}

// identify returns the node that an object speaks of and, if its id is a bare word, that word.
func (r *reader) identify(o object) (node vocab.Term, word string) {
	if id := o.keywords["@id"]; id != nil {
		return r.reference(o.scope, id, false)
	}
	return r.newBlank(), ""
}

// reference reads a string that stands for an IRI.
func (r *reader) reference(s *scope, n *jsontree.Node, vocabulary bool) (node vocab.Term, word string) {
	iri := s.expand(n.Text, vocabulary)
	switch label, isBlank := strings.CutPrefix(iri, "_:"); {
	case n.Kind != jsontree.String:
		r.refuse(n, source.CodeSyntax, "expected an IRI or a name, found %s", n.Kind)
	case strings.TrimSpace(n.Text) == "" || iri == "_:":
		r.refuse(n, "blank-id", "this id is blank")
	case iri == "" || ld.IsKeyword(iri):
		r.refuse(n, source.CodeSyntax, "%.100q is no IRI and no name", n.Text)
	case isBlank:
		return vocab.Blank("b" + label), ""
	case vocabulary && s.isGuessed(n.Text):
		return vocab.IRI(*s.Values.Vocab + strings.TrimPrefix(source.IRIOf(n.Text), source.Base)), n.Text
	case !vocab.HasScheme(iri) && s.Values.Base == "" && !strings.HasPrefix(iri, "#"):
		return vocab.IRI(source.IRIOf(iri)), iri
	default:
		if !vocab.HasScheme(iri) {
			iri = vocab.Resolve(cmp.Or(s.Values.Base, r.base), iri)
		}
		if err := vocab.CheckIRI(iri); err != nil {
			r.refuse(n, "bad-value", "%v", err)
		}
		return vocab.IRI(iri), ""
	}
	return vocab.IRI(source.IRIOf("invalid")), ""
}

// describe reads the members of a node's object.
func (r *reader) describe(o object, subject vocab.Term) {
	for _, member := range o.Children {
		switch key := o.scope.expand(member.Key, true); key {
		case "@context", "@id", "@index":
		case "@type":
			for _, item := range member.Items() {
				class, word := r.reference(o.typeScope, item, true)
				r.add(subject, vocab.IRI(vocab.Type), class, source.JSON{Key: member, Value: item, Word: word})
			}
		case "@graph", "@included":
			// A named graph is read as part of the one graph that a document is.
			r.nodes(o.scope, member)
		case "@nest", "@reverse":
			for _, item := range member.Items() {
				r.nested(o.scope, subject, item, key == "@reverse")
			}
		default:
			r.property(o.scope, subject, member, false)
		}
	}
}

func (r *reader) nested(s *scope, subject vocab.Term, n *jsontree.Node, reverse bool) {
	if n.Kind != jsontree.Object {
		r.refuse(n, source.CodeSyntax, "expected an object, found %s", n.Kind)
		return
	}
	for _, member := range n.Children {
		r.property(s, subject, member, reverse)
	}
}
