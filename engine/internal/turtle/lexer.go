package turtle

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd     tokenKind = iota
	tokenInvalid           // value says what is wrong
	tokenSymbol            // punctuation, or a character that has no use
	tokenIRI
	tokenName // a prefixed name, as written
	tokenBlank
	tokenString
	tokenNumber // value is the datatype
	tokenAtWord // a language tag or a directive, without its "@"
	tokenWord
)

type token struct {
	kind       tokenKind
	value      string
	start, end int
	startsLine bool // only space is before it on its line
}

// lexer splits text into tokens. It always moves on, also over faults.
type lexer struct {
	text        string
	token       token
	previousEnd int
}

func (l *lexer) advance() {
	l.previousEnd = l.token.end
	start := l.skipSpace(l.previousEnd)
	l.token.start = start
	if start == len(l.text) {
		l.set(tokenEnd, "", start)
		return
	}
	switch c := l.text[start]; {
	case c == '<':
		l.scanIRI(start)
	case c == '"' || c == '\'':
		l.scanString(start)
	case c == '@':
		l.scanAtWord(start)
	case c == '_' && byteAt(l.text, start+1) == ':':
		l.scanBlank(start)
	case c == '^' && byteAt(l.text, start+1) == '^':
		l.set(tokenSymbol, "^^", start+2)
	default:
		l.scanBare(start)
	}
}

func (l *lexer) set(kind tokenKind, value string, end int) {
	l.token.kind, l.token.value, l.token.end = kind, value, end
}

// fail makes the current token a fault at an offset; reading goes on at end.
func (l *lexer) fail(offset, end int, format string, args ...any) {
	l.token.start = offset
	l.set(tokenInvalid, fmt.Sprintf(format, args...), end)
}

func (l *lexer) skipSpace(i int) int {
	l.token.startsLine = i == 0
	for ; i < len(l.text); i++ {
		switch l.text[i] {
		case ' ', '\t':
		case '\n', '\r':
			l.token.startsLine = true
		case '#':
			i = lineEnd(l.text, i) - 1
		default:
			return i
		}
	}
	return i
}

// scanBare reads what has no opening mark: a name, a word, a number or a symbol.
func (l *lexer) scanBare(start int) {
	r, size := utf8.DecodeRuneInString(l.text[start:])
	if r == ':' || isNameStart(r) {
		l.scanName(start)
	} else if length, datatype := numberAt(l.text[start:]); length > 0 {
		l.set(tokenNumber, datatype, start+length)
	} else {
		l.set(tokenSymbol, l.text[start:start+size], start+size)
	}
}

func (l *lexer) scanName(start int) {
	colon := start + nameLength(l.text[start:])
	if byteAt(l.text, colon) != ':' {
		l.set(tokenWord, l.text[start:colon], colon)
		return
	}
	end := colon + 1 + localNameLength(l.text[colon+1:])
	switch byteAt(l.text, end) {
	case '%':
		l.fail(end, end+1, `expected two hexadecimal digits after "%%" in a prefixed name`)
	case '\\':
		l.fail(end, end+1, "expected one of %s after a backslash in a prefixed name", escapableInNames)
	case '/':
		l.fail(end, wordEnd(l.text, end), `found "/" in a prefixed name; write the whole IRI between < and >, or the slash as \/`)
	default:
		l.set(tokenName, l.text[start:end], end)
	}
}

func (l *lexer) scanBlank(start int) {
	label := l.text[start+2:]
	if r, _ := utf8.DecodeRuneInString(label); label == "" || !startsLabel(r) {
		l.fail(start, start+2, `expected a blank node's label after "_:"`)
		return
	}
	length := nameLength(label)
	l.set(tokenBlank, label[:length], start+2+length)
}

func (l *lexer) scanAtWord(start int) {
	end := start + 1 + languageTagLength(l.text[start+1:])
	if end == start+1 {
		l.fail(start, end, `expected a language tag, "prefix" or "base" after "@"`)
		return
	}
	l.set(tokenAtWord, l.text[start+1:end], end)
}

// at reports whether the current token is a symbol.
func (l *lexer) at(symbol string) bool {
	return l.token.kind == tokenSymbol && l.token.value == symbol
}

// accept passes over a symbol if it is the current token.
func (l *lexer) accept(symbol string) bool {
	if !l.at(symbol) {
		return false
	}
	l.advance()
	return true
}

// written returns the current token as it stands in the text.
func (l *lexer) written() string { return l.text[l.token.start:l.token.end] }

// describe names the current token for a message.
func (l *lexer) describe() string {
	switch l.token.kind {
	case tokenEnd:
		return "the end of the file"
	case tokenString:
		return "the string " + strconv.Quote(shorten(l.token.value))
	case tokenSymbol:
		if r, _ := utf8.DecodeRuneInString(l.token.value); r >= utf8.RuneSelf {
			return fmt.Sprintf("%q (%U)", l.token.value, r)
		}
	}
	return strconv.Quote(shorten(l.written()))
}

// byteAt gives 0 past the end of text.
func byteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

func lineEnd(text string, from int) int { return firstOf(text, from, "\r\n") }
func wordEnd(text string, from int) int { return firstOf(text, from, " \t\r\n") }

func firstOf(text string, from int, characters string) int {
	if i := strings.IndexAny(text[from:], characters); i >= 0 {
		return from + i
	}
	return len(text)
}
