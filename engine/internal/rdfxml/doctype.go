package rdfxml

import (
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
)

// cursor walks through a DOCTYPE, which encoding/xml hands over unread.
type cursor struct {
	text   string // the document up to the end of the DOCTYPE
	offset int
}

func (c *cursor) rest() string { return c.text[c.offset:] }

func (c *cursor) skipSpace() { c.offset = len(c.text) - len(strings.TrimLeft(c.rest(), xmlSpace)) }

func (c *cursor) accept(text string) bool {
	c.skipSpace()
	if !strings.HasPrefix(c.rest(), text) {
		return false
	}
	c.offset += len(text)
	return true
}

// until returns the text before end, and passes over both.
func (c *cursor) until(end string) string {
	before, after, _ := strings.Cut(c.rest(), end)
	c.offset = len(c.text) - len(after)
	return before
}

func (c *cursor) word() string {
	c.skipSpace()
	word := c.rest()
	if end := strings.IndexAny(word, xmlSpace+`[>"'`); end >= 0 {
		word = word[:end]
	}
	c.offset += len(word)
	return word
}

func (c *cursor) quoted() (text string, ok bool) {
	for _, quote := range []string{`"`, `'`} {
		if c.accept(quote) {
			return c.until(quote), true
		}
	}
	return "", false
}

// skipDeclaration passes over the rest of a declaration, and reports whether
// any of it was in quotes.
func (c *cursor) skipDeclaration() (hadQuotes bool) {
	for !c.accept(">") && c.rest() != "" {
		if _, ok := c.quoted(); ok {
			hadQuotes = true
		} else {
			c.offset++
		}
	}
	return hadQuotes
}

func (c *cursor) acceptExternal() bool { return c.accept("SYSTEM") || c.accept("PUBLIC") }

const noParameterEntities = `parameter entities are never read; write the declarations out, and a percent sign as &#37;`

// readDoctype takes in the entities of the DOCTYPE between two offsets.
func (e *entities) readDoctype(start, end int) {
	c := &cursor{text: e.text[:end], offset: start + len("<!DOCTYPE")}
	c.word()
	if c.acceptExternal() {
		e.stop(source.CodeSyntax, start, "the DOCTYPE names an external DTD, which is never read; declare its entities here, or remove it")
		return
	}
	if c.accept("[") {
		for !e.stopped && !c.accept("]") {
			e.readDeclaration(c)
		}
	}
	if !c.accept(">") {
		e.stop(source.CodeSyntax, c.offset, `expected ">" to close the DOCTYPE, found %q`, shorten(c.rest()))
	}
}

func (e *entities) readDeclaration(c *cursor) {
	switch start := c.offset; {
	case c.accept("<!--"):
		c.until("-->")
	case c.accept("<?"):
		c.until("?>")
	case c.accept("<!ENTITY"):
		e.readEntity(c, start)
	case c.accept("<!ELEMENT"), c.accept("<!NOTATION"):
		c.skipDeclaration()
	case c.accept("<!ATTLIST"):
		// To pass over a default would be to lose statements in silence.
		if c.skipDeclaration() {
			e.stop(source.CodeSyntax, start, "default values of attributes are not supported; write them on the elements")
		}
	case c.accept("%"):
		e.stop(source.CodeSyntax, start, "%s", noParameterEntities)
	default:
		e.stop(source.CodeSyntax, start, `expected a declaration such as <!ENTITY or "]", found %q`, shorten(c.rest()))
	}
}

func (e *entities) readEntity(c *cursor, start int) {
	name := c.word()
	if c.acceptExternal() {
		e.stop(source.CodeSyntax, start, "the entity &%s; is external, and those are never read; write its text in quotes", shorten(name))
		return
	}
	literal, quoted := c.quoted()
	switch _, declared := e.declared[name]; {
	case strings.HasPrefix(name, "%") || strings.Contains(literal, "%"):
		e.stop(source.CodeSyntax, start, "%s", noParameterEntities)
	case !turtle.IsXMLName(name) || !quoted || !c.accept(">"):
		e.stop(source.CodeSyntax, start, `expected <!ENTITY name "text">, found %q`, shorten(c.text[start:]))
	case !declared: // XML keeps the first declaration
		e.declared[name] = replacementText(literal)
	}
}

// replacementText resolves the character references in an entity's literal.
// References to entities wait until it is used (XML 1.0, section 4.5).
func replacementText(literal string) string {
	parts := strings.Split(unixLineEnds.Replace(literal), "&")
	for i := 1; i < len(parts); i++ {
		reference, rest, closed := strings.Cut(parts[i], ";")
		if character, ok := characterReference(reference); ok && closed {
			parts[i] = character + rest
		} else {
			parts[i] = "&" + parts[i]
		}
	}
	return strings.Join(parts, "")
}
