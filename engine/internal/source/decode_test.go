package source

import (
	"encoding/binary"
	"errors"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"example.com/tessera/engine/policy"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var content []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		content = order.AppendUint16(content, unit)
	}
	return string(content)
}

func TestDecodeReadsUnicode(t *testing.T) {
	const text = "permit Zoë\r\nto read 一 \U0001F600\r"
	for name, content := range map[string]string{
		"UTF-8":             text,
		"UTF-8 with a mark": "\uFEFF" + text,
		"LE with a mark":    inUTF16("\uFEFF"+text, binary.LittleEndian),
		"BE with a mark":    inUTF16("\uFEFF"+text, binary.BigEndian),
		"LE":                inUTF16(text, binary.LittleEndian),
		"BE":                inUTF16(text, binary.BigEndian),
	} {
		if got, err := Decode([]byte(content)); got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeDoesNotTakeAStrayNULForUTF16(t *testing.T) {
	for _, text := range []string{"", "a", "say \"\x00\" once"} {
		if got, err := Decode([]byte(text)); got != text || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestDecodeRefusesOtherContent(t *testing.T) {
	for content, want := range map[string]string{
		"a\r\nb\rc\né Zo\xEB":           "4:5: the byte 0xEB",
		"\uFEFFa\xFF":                   "1:2: the byte 0xFF",
		"\xFF\xFEa\x00b":                "1:2: the UTF-16 text ends",
		"\xFF\xFEa\x00\x00\xD8":         "1:2: the UTF-16 text ends",
		"\xFF\xFE\x00\xD8a\x00":         "1:1: the UTF-16 text has half",
		"\xFF\xFE\x00\x00a\x00\x00\x00": "1:1: the file is in UTF-32",
	} {
		_, err := Decode([]byte(content))
		var problems policy.Problems
		if !errors.As(err, &problems) || !strings.HasPrefix(err.Error(), want) || !strings.HasSuffix(err.Error(), "as UTF-8") {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestLocatorGoesBothWays(t *testing.T) {
	locator := NewLocator("é\tx\r\ny\rz")
	for _, c := range []struct {
		offset int
		want   string
	}{{3, "1:3"}, {6, "2:1"}, {8, "3:1"}, {2, "1:2"}, {99, "3:2"}} {
		if got := locator.At(c.offset).String(); got != c.want {
			t.Errorf("offset %d: got %s, want %s", c.offset, got, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"é", "\xFF\xFEa\x00", "\x00a\xD8\x3D\xDE\x00\x00b\x00c"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if text, _ := Decode(content); !utf8.ValidString(text) {
			t.Errorf("%q gave invalid UTF-8", content)
		}
	})
}
