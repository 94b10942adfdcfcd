package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"example.com/tessera/engine/policy"
)

// Decode returns the text of a document in UTF-8 or UTF-16, without its
// byte-order mark and with its line ends as they are. Other content gives
// policy.Problems, since a wrong guess at a code page would change the names
// that a policy speaks of.
func Decode(content []byte) (string, error) {
	switch {
	case bytes.HasPrefix(content, []byte("\xFF\xFE\x00\x00")), bytes.HasPrefix(content, []byte("\x00\x00\xFE\xFF")):
		return "", encodingProblem("", "the file is in UTF-32")
	case bytes.HasPrefix(content, []byte("\xFF\xFE")):
		return decodeUTF16(content[2:], binary.LittleEndian)
	case bytes.HasPrefix(content, []byte("\xFE\xFF")):
		return decodeUTF16(content[2:], binary.BigEndian)
	}
	if order := unmarkedUTF16(content); order != nil {
		return decodeUTF16(content, order)
	}
	return checkUTF8(strings.TrimPrefix(string(content), "\uFEFF"))
}

// unmarkedUTF16 recognises UTF-16 by its ASCII characters, whose NUL bytes all
// fall on the same side. It returns nil for anything else.
func unmarkedUTF16(content []byte) binary.ByteOrder {
	const sampleBytes = 1024
	sample := content[:min(len(content), sampleBytes)]
	var little, big int
	for i := 0; i+1 < len(sample); i += 2 {
		switch first, second := sample[i], sample[i+1]; {
		case first == 0 && second == 0:
			return nil
		case second == 0:
			little++
		case first == 0:
			big++
		}
	}
	switch half := len(sample) / 4; {
	case little > half:
		return binary.LittleEndian
	case big > half:
		return binary.BigEndian
	}
	return nil
}

func decodeUTF16(content []byte, order binary.ByteOrder) (string, error) {
	var text strings.Builder
	text.Grow(len(content) / 2)
	for len(content) >= 2 {
		r := rune(order.Uint16(content))
		content = content[2:]
		if utf16.IsSurrogate(r) {
			if len(content) < 2 {
				return "", encodingProblem(text.String(), "the UTF-16 text ends in the middle of a character")
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(content))); r == utf8.RuneError {
				return "", encodingProblem(text.String(), "the UTF-16 text has half of a surrogate pair")
			}
			content = content[2:]
		}
		text.WriteRune(r)
	}
	if len(content) > 0 {
		return "", encodingProblem(text.String(), "the UTF-16 text ends in the middle of a character")
	}
	return text.String(), nil
}

func checkUTF8(text string) (string, error) {
	if utf8.ValidString(text) {
		return text, nil
	}
	for i := 0; ; {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			return "", encodingProblem(text[:i], fmt.Sprintf("the byte 0x%02X is not valid UTF-8", text[i]))
		}
		i += size
	}
}

// encodingProblem reports a fault that follows the text read so far.
func encodingProblem(read, cause string) error {
	return policy.Problems{{
		Position: NewLocator(read).At(len(read)),
		Code:     CodeSyntax,
		Message:  cause + "; save the file as UTF-8",
	}}
}

// Locator turns byte offsets in decoded text into lines and columns. CRLF, LF
// and CR each end a line.
type Locator struct {
	text                 string
	offset, line, column int
}

// NewLocator returns a Locator for text.
func NewLocator(text string) *Locator { return &Locator{text: text, line: 1, column: 1} }

// At returns the position of an offset. Offsets asked for in rising order cost
// one pass over the text in all; going back starts again from the top.
func (l *Locator) At(offset int) policy.Position {
	offset = min(offset, len(l.text))
	if offset < l.offset {
		l.offset, l.line, l.column = 0, 1, 1
	}
	text, line, column := l.text, l.line, l.column
	for i := l.offset; i < offset; i++ {
		switch c := text[i]; {
		case c > '\r':
			if utf8.RuneStart(c) {
				column++
			}
		case c == '\n' && i > 0 && text[i-1] == '\r':
		case c == '\n' || c == '\r':
			line, column = line+1, 1
		default:
			column++
		}
	}
	l.offset, l.line, l.column = offset, line, column
	return policy.Position{Line: line, Column: column}
}
