package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	chunkBytes = 64 << 10
	// maxEmptyReads keeps a reader that never gives anything from hanging us.
	maxEmptyReads = 100
	ctrlZ         = 0x1a
)

// encodingError says why the bytes after the text so far are not text.
type encodingError string

func (e encodingError) Error() string { return string(e) }

const (
	errNUL       encodingError = "a NUL byte: the file is binary or damaged"
	errMixed     encodingError = "the file mixes UTF-8 with another encoding; save it as UTF-8"
	errCodePage  encodingError = "the file is neither UTF-8 nor Windows-1252; save it as UTF-8"
	errBrokenUTF encodingError = "half of a UTF-16 character: the file is damaged or cut short"
)

// decoder turns a file into UTF-8, a chunk at a time. Unlike the decoders of
// x/text, it never puts a replacement character for what it cannot read.
type decoder struct {
	input    io.Reader
	encoding encoding
	sniffed  bool
	// raw holds bytes not yet decoded: between calls, part of a character.
	raw []byte
	run accentRun
}

// appendChunk adds the next chunk to text. The error is io.EOF after the last
// one, an encodingError, or the input's own.
func (d *decoder) appendChunk(text []byte) ([]byte, error) {
	last, err := d.readChunk()
	if err != nil {
		return text, fmt.Errorf("reading CSV: %w", err)
	}
	raw := d.raw
	if !d.sniffed {
		if name := foreignFormat(raw); name != "" {
			return text, encodingError("the file is " + name + "; it must be CSV in UTF-8, UTF-16 or Windows-1252")
		}
		var mark int
		d.encoding, mark = sniffEncoding(raw)
		raw, d.sniffed = raw[mark:], true
	}

	start := len(text)
	switch d.encoding {
	case utf16LE:
		text, raw, err = appendUTF16(text, raw, binary.LittleEndian, last)
	case utf16BE:
		text, raw, err = appendUTF16(text, raw, binary.BigEndian, last)
	default:
		text, raw, err = d.appendEightBit(text, raw, last)
	}
	d.raw = append(d.raw[:0], raw...)

	if nul := bytes.IndexByte(text[start:], 0); nul >= 0 {
		return text[:start+nul], errNUL
	}
	if err == nil && last {
		err = io.EOF
	}
	return text, err
}

// readChunk fills raw. io.ReadFull will not do: its io.ErrUnexpectedEOF cannot
// be told from that of an upload which was cut short.
func (d *decoder) readChunk() (last bool, err error) {
	if d.raw == nil {
		d.raw = make([]byte, 0, chunkBytes)
	}
	for empty := 0; len(d.raw) < cap(d.raw); {
		n, err := d.input.Read(d.raw[len(d.raw):cap(d.raw)])
		d.raw = d.raw[:len(d.raw)+n]
		switch {
		case err == io.EOF: //nolint:errorlint // A wrapped EOF reports a failure, not the end.
			return true, nil
		case err != nil:
			return false, err
		case n > 0:
			empty = 0
		default:
			if empty++; empty == maxEmptyReads {
				return false, io.ErrNoProgress
			}
		}
	}
	return false, nil
}

// appendEightBit decodes UTF-8 or Windows-1252, as the first byte outside
// ASCII decides, and gives back the bytes that must wait for the next chunk.
func (d *decoder) appendEightBit(text, raw []byte, last bool) (decoded, rest []byte, err error) {
	for {
		ascii := 0
		for ascii < len(raw) && raw[ascii] < utf8.RuneSelf {
			ascii++
		}
		if ascii > 0 {
			text, raw, d.run = append(text, raw[:ascii]...), raw[ascii:], accentRun{}
		}
		if len(raw) == 0 || (!last && !utf8.FullRune(raw)) {
			return text, raw, nil
		}
		char, size := utf8.DecodeRune(raw)
		seen := utf8Text
		if size == 1 {
			char, seen = charmap.Windows1252.DecodeByte(raw[0]), windows1252
		}
		if d.encoding != asciiSoFar && d.encoding != seen {
			return text, nil, errMixed
		}
		if seen == windows1252 && (char == utf8.RuneError || char < 0xa0 || !d.run.add(char)) {
			return text, nil, errCodePage
		}
		d.encoding = seen
		text, raw = utf8.AppendRune(text, char), raw[size:]
	}
}

func appendUTF16(text, raw []byte, order binary.ByteOrder, last bool) (decoded, rest []byte, err error) {
	for len(raw) >= 2 {
		char, size := rune(order.Uint16(raw)), 2
		if utf16.IsSurrogate(char) {
			if len(raw) < 4 {
				break
			}
			char, size = utf16.DecodeRune(char, rune(order.Uint16(raw[2:]))), 4
			if char == utf8.RuneError {
				return text, nil, errBrokenUTF
			}
		}
		text, raw = utf8.AppendRune(text, char), raw[size:]
	}
	// DOS adds its one-byte end mark whatever the encoding.
	if last && len(raw) > 0 && !bytes.Equal(raw, []byte{ctrlZ}) {
		return text, nil, errBrokenUTF
	}
	return text, raw, nil
}

func isEncodingError(err error) bool {
	var cause encodingError
	return errors.As(err, &cause)
}
