// Package jsontree reads JSON into a tree that keeps what encoding/json loses:
// the order of keys, the place of each value and the digits of each number. A
// key that is given twice is an error, since readers differ on which one counts.
package jsontree

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/tessera/engine/policy"
)

// MaxNesting is how deep objects and arrays may nest.
const MaxNesting = 64

// Kind is the type of a JSON value, as messages name it.
type Kind string

// The kinds.
const (
	Null    Kind = "null"
	Boolean Kind = "a boolean"
	Number  Kind = "a number"
	String  Kind = "a string"
	Array   Kind = "an array"
	Object  Kind = "an object"
)

// Node is a JSON value.
type Node struct {
	Kind Kind
	// Text is a string's content, or how a number or a boolean is written.
	Text string
	// Children are an array's items, or an object's members with their Key set.
	Children []*Node
	Key      string
	Parent   *Node

	index        int
	line, column int
}

// Get returns an object's member, or nil.
func (n *Node) Get(key string) *Node {
	for _, child := range n.Children {
		if n.Kind == Object && child.Key == key {
			return child
		}
	}
	return nil
}

// Position returns where the value stands; for an object's member, where its key does.
func (n *Node) Position() policy.Position {
	return policy.Position{Line: n.line, Column: n.column, Path: n.path()}
}

// Place returns the line and the column of Position.
func (n *Node) Place() (line, column int) { return n.line, n.column }

// Items returns an array's items, or any other value as a list of one.
func (n *Node) Items() []*Node {
	if n.Kind == Array {
		return n.Children
	}
	return []*Node{n}
}

var plainKey = regexp.MustCompile(`^[\pL@_][\pL\d:_-]*$`)

func (n *Node) path() string {
	switch {
	case n.Parent == nil:
		return "$"
	case n.Parent.Kind == Array:
		return n.Parent.path() + "[" + strconv.Itoa(n.index) + "]"
	case plainKey.MatchString(n.Key):
		return n.Parent.path() + "." + n.Key
	}
	return fmt.Sprintf("%s[%.200q]", n.Parent.path(), n.Key)
}

// Problem returns a problem at the node.
func (n *Node) Problem(code, format string, args ...any) policy.Problem {
	return policy.Problem{Position: n.Position(), Code: code, Message: fmt.Sprintf(format, args...)}
}

// Value returns the node as encoding/json would with UseNumber.
func (n *Node) Value() any {
	switch n.Kind {
	case Boolean:
		return n.Text == "true"
	case Number:
		return json.Number(n.Text)
	case String:
		return n.Text
	case Array:
		items := make([]any, len(n.Children))
		for i, child := range n.Children {
			items[i] = child.Value()
		}
		return items
	case Object:
		members := make(map[string]any, len(n.Children))
		for _, child := range n.Children {
			members[child.Key] = child.Value()
		}
		return members
	}
	return nil
}

// Parse reads one JSON value. Its error is policy.Problems.
func Parse(text string) (*Node, error) {
	p := &parser{text: strings.TrimPrefix(text, "\ufeff"), line: 1, column: 1}
	if problem := p.check(); problem != nil {
		return nil, policy.Problems{*problem}
	}
	root := p.start(nil)
	if p.value(root, 0); len(p.problems) > 0 {
		return nil, p.problems
	}
	return root, nil
}

// parser walks text that is known to be JSON.
type parser struct {
	text                 string
	offset, line, column int
	problems             policy.Problems
	// spare are nodes that were allocated together and are not in use yet.
	spare []Node
}

func (p *parser) check() *policy.Problem {
	content := []byte(p.text)
	problem := &policy.Problem{Code: "syntax"}
	var syntax *json.SyntaxError
	switch {
	case !utf8.Valid(content):
		problem.Message = "this is not UTF-8 text"
		return problem
	case json.Valid(content):
		return nil
	case errors.As(json.Unmarshal(content, new(json.RawMessage)), &syntax):
		p.advance(max(int(syntax.Offset)-1, 0))
		problem.Line, problem.Column, problem.Message = p.line, p.column, "this is not JSON: "+syntax.Error()
		if strings.HasPrefix(p.text[p.offset:], "/") {
			problem.Message += "; JSON has no comments"
		}
		if strings.Contains(problem.Message, "max depth") {
			problem.Code, problem.Message = "limit", tooDeep
		}
	}
	return problem
}

var tooDeep = fmt.Sprintf("this is nested more than %d deep", MaxNesting)

func (p *parser) advance(length int) {
	for end := p.offset + length; p.offset < end; p.offset++ {
		switch c := p.text[p.offset]; {
		case c == '\n', c == '\r' && !strings.HasPrefix(p.text[p.offset:], "\r\n"):
			p.line, p.column = p.line+1, 1
		case utf8.RuneStart(c):
			p.column++
		}
	}
}

// next skips to the next value or closing bracket, and returns its first byte.
func (p *parser) next() byte {
	for ; ; p.advance(1) {
		if c := p.text[p.offset]; c > ' ' && c != ',' && c != ':' {
			return c
		}
	}
}

func (p *parser) start(parent *Node) *Node {
	p.next()
	if len(p.spare) == 0 {
		p.spare = make([]Node, min(3+strings.Count(p.text[p.offset:min(len(p.text), p.offset+512)], ","), 32))
	}
	n := &p.spare[0]
	*n, p.spare = Node{Parent: parent, line: p.line, column: p.column}, p.spare[1:]
	return n
}

// value reports false if it had to give up.
func (p *parser) value(n *Node, depth int) bool {
	switch c := p.next(); c {
	case '"':
		n.Kind, n.Text = String, p.string()
	case '[':
		n.Kind = Array
		return p.children(n, depth+1)
	case '{':
		n.Kind = Object
		return p.children(n, depth+1)
	default:
		n.Text = p.text[p.offset:]
		if length := strings.IndexAny(n.Text, " \t\r\n,]}"); length >= 0 {
			n.Text = n.Text[:length]
		}
		p.advance(len(n.Text))
		if n.Kind = kindOfWord[n.Text]; n.Kind == "" {
			n.Kind = Number
		}
	}
	return true
}

var kindOfWord = map[string]Kind{"null": Null, "true": Boolean, "false": Boolean}

func (p *parser) children(n *Node, depth int) bool {
	if depth > MaxNesting {
		p.problems = append(p.problems, n.Problem("limit", "%s", tooDeep))
		return false
	}
	seen := map[string]bool{}
	for p.advance(1); p.next() != ']' && p.next() != '}'; {
		child := p.start(n)
		if n.Children == nil {
			n.Children = make([]*Node, 0, 6)
		}
		child.index, n.Children = len(n.Children), append(n.Children, child)
		if n.Kind == Object {
			if child.Key = p.string(); seen[child.Key] && len(p.problems) < 100 {
				p.problems = append(p.problems, child.Problem("syntax", "the key %.200q is given twice", child.Key))
			}
			seen[child.Key] = true
		}
		if !p.value(child, depth) {
			return false
		}
	}
	p.advance(1)
	return true
}

func (p *parser) string() string {
	end, escaped := p.offset+1, false
	for ; p.text[end] != '"'; end++ {
		if p.text[end] == '\\' {
			end, escaped = end+1, true
		}
	}
	text := p.text[p.offset+1 : end]
	if escaped {
		_ = json.Unmarshal([]byte(p.text[p.offset:end+1]), &text) // known to be valid
	}
	p.advance(end + 1 - p.offset)
	return text
}
