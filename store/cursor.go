package store

import (
	"bytes"
	"encoding/json"
)

// cursor walks JSON that is known to be valid, without the reflection and the
// intermediate maps of encoding/json. A value of an unexpected type sets
// failed, which ends every loop over more.
type cursor struct {
	data   []byte
	at     int
	failed bool
}

// peek returns the first byte of the next token, or 0 at the end. In valid
// JSON, commas and colons say no more than white space does.
func (c *cursor) peek() byte {
	for ; c.at < len(c.data); c.at++ {
		if b := c.data[c.at]; b > ' ' && b != ',' && b != ':' {
			return b
		}
	}
	return 0
}

// enter steps into an object or an array.
func (c *cursor) enter(bracket byte) {
	if c.peek() != bracket {
		c.failed = true
		return
	}
	c.at++
}

// more reports whether the current object or array goes on, and steps out of
// it if not.
func (c *cursor) more() bool {
	if c.failed {
		return false
	}
	if b := c.peek(); b == '}' || b == ']' {
		c.at++
		return false
	}
	return true
}

func (c *cursor) key() []byte { return c.text() }

// text reads a string. The result may share memory with the document.
func (c *cursor) text() []byte {
	if c.peek() != '"' {
		c.failed = true
		return nil
	}
	start := c.at
	rest := c.data[start+1:]
	if plain := rest[:bytes.IndexByte(rest, '"')]; bytes.IndexByte(plain, '\\') < 0 {
		c.at += len(plain) + 2
		return plain
	}
	for c.at++; c.data[c.at] != '"'; c.at++ {
		if c.data[c.at] == '\\' {
			c.at++
		}
	}
	c.at++
	var unescaped string
	if json.Unmarshal(c.data[start:c.at], &unescaped) != nil {
		c.failed = true
	}
	return []byte(unescaped)
}

func (c *cursor) boolean() bool {
	first := c.peek()
	if first != 't' && first != 'f' {
		c.failed = true
	}
	c.skip()
	return first == 't'
}

// skip passes over one value of any type.
func (c *cursor) skip() {
	switch c.peek() {
	case '"':
		c.text()
	case '{', '[':
		for c.at++; c.more(); {
			c.skip()
		}
	default:
		// A number or a keyword is inside an object or array, so it has an end.
		c.at += bytes.IndexAny(c.data[c.at:], ",]}")
	}
}
