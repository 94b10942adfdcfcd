package turtle

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

var forbiddenInIRI = func() (table [256]bool) {
	for c := range table {
		table[c] = c <= ' ' || strings.ContainsRune("<>\"{}|^`\\", rune(c))
	}
	return table
}()

func (l *lexer) scanIRI(start int) {
	var unescaped []byte
	text, copied := l.text, start+1
	for i := copied; ; {
		for i < len(text) && !forbiddenInIRI[text[i]] {
			i++
		}
		switch byteAt(text, i) {
		case '>':
			l.set(tokenIRI, join(unescaped, text[copied:i]), i+1)
			return
		case '\\':
			r, length := unicodeEscape(text[i:])
			if length == 0 || r < utf8.RuneSelf && forbiddenInIRI[r] {
				l.failIRI(i)
				return
			}
			unescaped = utf8.AppendRune(append(unescaped, text[copied:i]...), r)
			i += length
			copied = i
		default:
			l.failIRI(i)
			return
		}
	}
}

// failIRI reports the fault at an offset in the IRI that is being read.
func (l *lexer) failIRI(fault int) {
	end := firstOf(l.text, fault, "<>\r\n")
	switch {
	case strings.HasPrefix(l.text[l.token.start:], "<?xml"):
		l.fail(l.token.start, len(l.text), "found an XML declaration; read this file as RDF/XML")
	case strings.HasPrefix(l.text[l.token.start:], "<<"):
		l.fail(l.token.start, fault+1, `found "<<"; quoted triples are not part of RDF 1.1`)
	case byteAt(l.text, end) != '>':
		l.fail(fault, fault, `expected ">" to close the IRI`)
	case l.text[fault] == '\\':
		l.fail(fault, end+1, `expected \uXXXX or \UXXXXXXXX for a character that IRIs allow, found %s`, escapeAt(l.text[fault:end]))
	default:
		l.fail(fault, end+1, "found %q in an IRI; write it as %%%02X", l.text[fault:fault+1], l.text[fault])
	}
}

func (l *lexer) scanString(start int) {
	text := l.text
	quote := text[start : start+1]
	if byteAt(text, start+1) == text[start] && byteAt(text, start+2) == text[start] {
		quote = text[start : start+3]
	}
	first := start + len(quote)
	escaped := false
	for i := first; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			escaped = true
			if next := byteAt(text, i+1); next == '\\' || next == quote[0] {
				i++
			}
		case c == quote[0] && strings.HasPrefix(text[i:], quote):
			l.set(tokenString, text[first:i], i+len(quote))
			if escaped {
				l.unescapeString(first)
			}
			return
		case len(quote) == 1 && (c == '\n' || c == '\r'):
			// A final " ." most likely ends the statement, so it is left to be read.
			end := start + len(strings.TrimSuffix(strings.TrimRight(text[start:i], " \t"), " ."))
			l.fail(start, end, "expected %s to close this string, found the end of the line", quote)
			return
		}
	}
	l.fail(start, len(text), "expected %s to close this string, found the end of the file", quote)
}

// The letters that may follow a backslash in a string, and what they stand for.
const (
	escapeLetters  = `tbnrf"'\`
	escapeMeanings = "\t\b\n\r\f\"'\\"
)

// unescapeString decodes the current token, whose value starts at offset.
func (l *lexer) unescapeString(offset int) {
	raw := l.token.value
	var value strings.Builder
	value.Grow(len(raw))
	for i := 0; i < len(raw); {
		if raw[i] != '\\' {
			value.WriteByte(raw[i])
			i++
		} else if letter := strings.IndexByte(escapeLetters, byteAt(raw, i+1)); letter >= 0 {
			value.WriteByte(escapeMeanings[letter])
			i += 2
		} else if r, length := unicodeEscape(raw[i:]); length > 0 {
			value.WriteRune(r)
			i += length
		} else {
			l.fail(offset+i, l.token.end,
				`expected an escape such as \n, \\ or \u00E9 (of a character, not a surrogate), found %s`, escapeAt(raw[i:]))
			return
		}
	}
	l.token.value = value.String()
}

// escapeLength is the length that the escape at the start of text should have.
func escapeLength(text string) int {
	switch byteAt(text, 1) {
	case 'u':
		return len(`\uXXXX`)
	case 'U':
		return len(`\UXXXXXXXX`)
	}
	return len(`\n`)
}

// unicodeEscape decodes the \u or \U at the start of text. The length is 0 if
// there is none, or it names no character.
func unicodeEscape(text string) (r rune, length int) {
	length = escapeLength(text)
	if length > len(text) {
		return 0, 0
	}
	code, err := strconv.ParseInt(text[2:length], 16, 32)
	if err != nil || !isHexDigit(text[2]) || !utf8.ValidRune(rune(code)) {
		return 0, 0
	}
	return rune(code), length
}

// escapeAt gives the faulty escape at the start of text, for a message.
func escapeAt(text string) string {
	end := min(escapeLength(text), wordEnd(text, 0))
	for end < len(text) && !utf8.RuneStart(text[end]) {
		end++
	}
	return text[:end]
}

func join(head []byte, tail string) string {
	if len(head) == 0 {
		return tail
	}
	return string(head) + tail
}
