package notation

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// scanner reads the pieces of the notation from text[offset:end]. There is no
// list of tokens, because "<" opens a rule, opens an IRI or compares,
// according to where it stands.
type scanner struct {
	text        string
	offset, end int
	depth       int
	// known is the last position worked out, and knownOffset where it is.
	known       policy.Position
	knownOffset int
	warnings    policy.Problems
}

// failure is what the scanner panics with; attempt turns it back into a value.
type failure policy.Problem

func newScanner(text string) *scanner {
	return &scanner{text: text, end: len(text), known: policy.Position{Line: 1, Column: 1}}
}

// attempt runs read and returns the problem that stopped it, if one did.
func (s *scanner) attempt(read func()) (problem *policy.Problem) {
	defer func() {
		switch stopped := recover().(type) {
		case nil:
		case failure:
			s.depth, problem = 0, (*policy.Problem)(&stopped)
		default:
			panic(stopped)
		}
	}()
	read()
	return nil
}

func failAt(at policy.Position, format string, args ...any) {
	panic(failure{Position: at, Code: source.CodeSyntax, Message: fmt.Sprintf(format, args...)})
}

func (s *scanner) expected(what string) {
	start := s.offset
	at, found := s.here(), "the end of the line"
	if s.offset < s.end {
		word := s.peekWord()
		if word == "" {
			word = string(s.peek())
		}
		found = fmt.Sprintf("%.40q", word)
	} else {
		at = s.position(start)
	}
	failAt(at, "expected %s, found %s", what, found)
}

// here skips to the next piece and returns its position.
func (s *scanner) here() policy.Position {
	s.skipSpace()
	return s.position(s.offset)
}

func (s *scanner) position(offset int) policy.Position {
	if offset < s.knownOffset {
		s.known.Line -= strings.Count(s.text[offset:s.knownOffset], "\n")
		s.known.Column, s.knownOffset = 1, strings.LastIndexByte(s.text[:offset], '\n')+1
	}
	for _, r := range s.text[s.knownOffset:offset] {
		if s.known.Column++; r == '\n' {
			s.known.Line, s.known.Column = s.known.Line+1, 1
		}
	}
	s.knownOffset = offset
	return s.known
}

func (s *scanner) rest() string { return s.text[s.offset:s.end] }

func (s *scanner) peek() rune {
	r, _ := utf8.DecodeRuneInString(s.rest())
	return r
}

func (s *scanner) skipSpace() {
	for {
		rest := strings.TrimLeftFunc(s.rest(), unicode.IsSpace)
		if s.offset = s.end - len(rest); !strings.HasPrefix(rest, "#") {
			return
		}
		comment, _, _ := strings.Cut(rest, "\n")
		s.offset += len(comment)
	}
}

func (s *scanner) atEnd() bool {
	s.skipSpace()
	return s.offset == s.end
}

func (s *scanner) sees(symbol string) bool {
	s.skipSpace()
	return strings.HasPrefix(s.rest(), symbol)
}

// take consumes the first of the symbols that comes next.
func (s *scanner) take(symbols ...string) bool {
	for _, symbol := range symbols {
		if s.sees(symbol) {
			s.offset += len(symbol)
			return true
		}
	}
	return false
}

func (s *scanner) need(symbol string) {
	if !s.take(symbol) {
		s.expected(strconv.Quote(symbol))
	}
}

func (s *scanner) peekWord() string {
	s.skipSpace()
	rest := s.rest()
	if length := strings.IndexFunc(rest, func(r rune) bool { return !scalar.IsWordRune(r) }); length >= 0 {
		return rest[:length]
	}
	return rest
}

func (s *scanner) word(what string) string {
	word := s.peekWord()
	if word == "" {
		s.expected(what)
	}
	s.offset += len(word)
	return norm.NFC.String(word)
}

// takeKeyword consumes a word in any letter case.
func (s *scanner) takeKeyword(keyword string) bool {
	found := strings.EqualFold(s.peekWord(), keyword)
	if found {
		s.offset += len(keyword)
	}
	return found
}

// takeCall consumes a keyword and the "(" after it.
func (s *scanner) takeCall(keyword string) bool {
	start := s.offset
	if s.takeKeyword(keyword) && s.take("(") {
		return true
	}
	s.offset = start
	return false
}

var closingQuote = map[rune]rune{'"': '"', '\'': '\'', '“': '”', '‘': '’'}

func (s *scanner) seesQuote() bool {
	s.skipSpace()
	return closingQuote[s.peek()] != 0
}

// quoted reads text in quotes, with Go's backslash escapes.
func (s *scanner) quoted() string {
	at, opening := s.here(), s.peek()
	s.offset += utf8.RuneLen(opening)
	var text strings.Builder
	for {
		r, size := utf8.DecodeRuneInString(s.rest())
		switch {
		case size == 0 || r == '\n':
			failAt(at, "the quote that opens here is not closed on its line")
		case r == closingQuote[opening]:
			s.offset += size
			return norm.NFC.String(text.String())
		case strings.HasPrefix(s.rest(), `\'`):
			r, size = '\'', 2
		case r == '\\':
			escaped, _, tail, err := strconv.UnquoteChar(s.rest(), '"')
			if err != nil {
				failAt(s.position(s.offset), `unknown escape; write \\ for a backslash`)
			}
			r, size = escaped, len(s.rest())-len(tail)
		}
		if r == 0 {
			failAt(at, "text cannot hold the character NUL")
		}
		text.WriteRune(r)
		s.offset += size
	}
}

func (s *scanner) iri() string {
	at := s.here()
	s.need("<")
	length := strings.IndexAny(s.rest(), ">\n")
	if length < 0 || s.rest()[length] != '>' {
		failAt(at, `the IRI that opens here has no closing ">"`)
	}
	iri := s.rest()[:length]
	if err := vocab.CheckIRI(iri); err != nil {
		failAt(at, "%v", err)
	}
	s.offset += length + 1
	return iri
}

// nested runs read one level deeper.
func (s *scanner) nested(read func()) {
	if s.depth++; s.depth > source.MaxNesting {
		panic(failure{Position: s.here(), Code: source.CodeLimit, Message: fmt.Sprintf("this is nested more than %d deep", source.MaxNesting)})
	}
	read()
	s.depth--
}

// commaList reads one or more items.
func commaList[T any](s *scanner, item func() T) []T {
	items := []T{item()}
	for s.take(",") {
		items = append(items, item())
	}
	return items
}

// closedList reads any number of items and the symbol that closes them.
func closedList[T any](s *scanner, closing string, item func() T) []T {
	if s.take(closing) {
		return nil
	}
	items := commaList(s, item)
	if !s.take(closing) {
		s.expected(`"," or ` + strconv.Quote(closing))
	}
	return items
}
