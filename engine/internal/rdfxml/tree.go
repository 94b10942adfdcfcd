package rdfxml

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"example.com/tessera/engine/internal/source"
)

const xmlSpace = " \t\r\n"

type nodeKind uint8

const (
	elementNode nodeKind = iota
	textNode
	markupNode // a comment or a processing instruction, which only XML literals keep
)

// node is a part of the XML document, with references and prefixes resolved.
type node struct {
	kind nodeKind
	name
	attributes   []attribute
	children     []*node
	text         string
	start        int
	contentStart int
}

type attribute struct {
	name
	value             string
	start, valueStart int
}

// treeReader builds the tree. It leaves well-formedness to encoding/xml, but
// takes values from the raw text, because that package neither normalises
// attributes nor bounds the expansion of entities.
type treeReader struct {
	*output
	decoder    *xml.Decoder
	entities   entities
	namespaces bindings
	open       []openElement
	root       *node
	hasDoctype bool
}

type openElement struct {
	*node
	declared []string // the prefixes that go out of scope with it
}

// readTree returns the root element, unless it reports a fault.
func readTree(out *output) *node {
	r := &treeReader{
		output:     out,
		decoder:    xml.NewDecoder(strings.NewReader(out.text)),
		entities:   entities{output: out, declared: map[string]string{}, known: map[entityUse]expansion{}},
		namespaces: bindings{"xml": {xmlNamespace}},
	}
	r.decoder.Entity = map[string]string{}
	r.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for !r.stopped {
		start := int(r.decoder.InputOffset())
		token, err := r.decoder.RawToken()
		if errors.Is(err, io.EOF) {
			r.finish()
			break
		}
		if end := int(r.decoder.InputOffset()); err != nil {
			r.malformed(err, end)
		} else {
			r.take(token, r.text[start:end], start)
		}
	}
	return r.root
}

func (r *treeReader) finish() {
	if len(r.open) > 0 {
		last := r.open[len(r.open)-1]
		r.report(last.start, "expected </%s> to close this element, found the end of the file", last.name)
	} else if r.root == nil {
		r.report(len(r.text), "expected an element such as <rdf:RDF>, found the end of the file")
	}
}

func (r *treeReader) malformed(err error, offset int) {
	message := strings.TrimPrefix(err.Error(), "xml: ")
	var syntax *xml.SyntaxError
	if errors.As(err, &syntax) {
		message = strings.Replace(syntax.Msg, "EOF", "end of the file", 1)
	}
	if reference, ok := strings.CutPrefix(message, "invalid character entity "); ok {
		offset = max(0, strings.LastIndexByte(r.text[:offset], '&'))
		message = unknownReference(strings.TrimSuffix(reference, " (no semicolon)"))
	} else {
		message = "the XML is not well-formed: " + shorten(message)
	}
	r.stop(source.CodeSyntax, offset, "%s", message)
}

func (r *treeReader) take(token xml.Token, raw string, start int) {
	switch token := token.(type) {
	case xml.StartElement:
		r.startElement(token, raw, start)
	case xml.EndElement:
		r.endElement(rawName(token.Name), start)
	case xml.CharData:
		r.characters(token, raw, start)
	case xml.Comment:
		r.add(&node{kind: markupNode, text: unixLineEnds.Replace(raw), start: start})
	case xml.ProcInst:
		instruction := token.Target
		if len(token.Inst) > 0 {
			instruction += " " + unixLineEnds.Replace(string(token.Inst))
		}
		r.add(&node{kind: markupNode, text: "<?" + instruction + "?>", start: start})
	case xml.Directive:
		if r.root != nil || r.hasDoctype || !strings.HasPrefix(raw, "<!DOCTYPE") {
			r.stop(source.CodeSyntax, start, "found %q; declarations belong in one <!DOCTYPE> before the first element", shorten(raw))
			return
		}
		r.hasDoctype = true
		r.entities.readDoctype(start, start+len(raw))
		for entity := range r.entities.declared {
			r.decoder.Entity[entity] = "" // known to the decoder, but not expanded by it
		}
	}
}

func (r *treeReader) add(child *node) {
	if len(r.open) > 0 {
		parent := r.open[len(r.open)-1]
		parent.children = append(parent.children, child)
	}
}

func (r *treeReader) characters(data xml.CharData, raw string, start int) {
	switch content := strings.TrimLeft(raw, xmlSpace); {
	case len(r.open) == 0 && content != "":
		r.stop(source.CodeSyntax, start+len(raw)-len(content), "expected XML, found the text %q outside any element", shorten(content))
	case strings.HasPrefix(raw, "<![CDATA["):
		r.add(&node{kind: textNode, text: string(data), start: start})
	default:
		r.add(&node{kind: textNode, text: r.entities.value(raw, false, start), start: start})
	}
}

func (r *treeReader) startElement(tag xml.StartElement, raw string, start int) {
	element := &node{name: rawName(tag.Name), start: start, contentStart: start + len(raw)}
	switch {
	case len(r.open) == source.MaxNesting:
		r.stop(source.CodeLimit, start, "elements nest more than %d deep", source.MaxNesting)
		return
	case r.root == nil:
		r.root = element
	case len(r.open) == 0:
		r.stop(source.CodeSyntax, start, "expected the end of the file after </%s>, found <%s>", r.root.name, element.name)
		return
	}
	r.add(element)
	element.attributes = r.attributes(tag, raw, start)
	r.open = append(r.open, openElement{element, r.declareNamespaces(element)})
	r.resolveNames(element)
}

// attributes finds each attribute in a tag that is known to be well-formed.
func (r *treeReader) attributes(tag xml.StartElement, raw string, start int) []attribute {
	attributes := make([]attribute, len(tag.Attr))
	next := strings.IndexAny(raw, xmlSpace)
	for i, a := range tag.Attr {
		nameStart := len(raw) - len(strings.TrimLeft(raw[next:], xmlSpace))
		first := nameStart + strings.IndexAny(raw[nameStart:], `"'`) + 1
		last := first + strings.IndexByte(raw[first:], raw[first-1])
		attributes[i] = attribute{
			name:       rawName(a.Name),
			value:      r.entities.value(raw[first:last], true, start+first),
			start:      start + nameStart,
			valueStart: start + first,
		}
		next = last + 1
	}
	return attributes
}

func (r *treeReader) endElement(closed name, start int) {
	if len(r.open) == 0 {
		r.stop(source.CodeSyntax, start, "found </%s>, but no element is open", closed)
		return
	}
	last := r.open[len(r.open)-1]
	if last.prefix != closed.prefix || last.local != closed.local {
		line := source.NewLocator(r.text).At(last.start).Line
		r.stop(source.CodeSyntax, start, "expected </%s> to close the element of line %d, found </%s>", last.name, line, closed)
		return
	}
	r.namespaces.unbind(last.declared)
	r.open = r.open[:len(r.open)-1]
}
