package table

import (
	"bytes"
	"unicode"
)

type encoding int

const (
	// asciiSoFar lasts until a byte tells UTF-8 from Windows-1252.
	asciiSoFar encoding = iota
	utf8Text
	windows1252
	utf16LE
	utf16BE
)

// sniffBytes is how much of a file shows whether it is UTF-16.
const sniffBytes = 4096

var foreignFormats = []struct{ signature, name string }{
	{"PK\x03\x04", "an xlsx workbook or another zip archive"},
	{"PK\x05\x06", "an empty zip archive"},
	{"\x1f\x8b", "a gzip archive"},
	{"\x28\xb5\x2f\xfd", "a zstd archive"},
	{"\xd0\xcf\x11\xe0", "an xls workbook or another Office document"},
	{"%PDF-", "a PDF document"},
	{"PAR1\x15", "a Parquet file"},
	{"SQLite format 3\x00", "an SQLite database"},
	{"\xff\xfe\x00\x00", "UTF-32 text"},
	{"\x00\x00\xfe\xff", "UTF-32 text"},
}

// foreignFormat names the kind of file that starts with head, if it is one
// that is mistaken for CSV.
func foreignFormat(head []byte) string {
	for _, format := range foreignFormats {
		if bytes.HasPrefix(head, []byte(format.signature)) {
			return format.name
		}
	}
	return ""
}

// sniffEncoding gives the encoding and the length of the byte-order mark.
func sniffEncoding(head []byte) (found encoding, mark int) {
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return utf8Text, 3
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return utf16LE, 2
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return utf16BE, 2
	}
	head = head[:min(len(head), sniffBytes)]
	little, big := utf16Evidence(head, 0), utf16Evidence(head, 1)
	switch {
	case little > big:
		return utf16LE, 0
	case big > little:
		return utf16BE, 0
	}
	return asciiSoFar, 0
}

// utf16Evidence counts the ASCII characters of head when read as UTF-16 with
// the low byte at the given index. It gives 0 if they could be stray NULs: in
// real UTF-16 they are either frequent or, in other scripts, end the lines.
func utf16Evidence(head []byte, low int) int {
	ascii, lineFeeds := 0, 0
	for i := 0; i+1 < len(head); i += 2 {
		if c := head[i+low]; head[i+1-low] == 0 && c != 0 && c < 0x80 {
			ascii++
			if c == '\n' {
				lineFeeds++
			}
		}
	}
	if ascii < 2 || (ascii*6 <= len(head) && lineFeeds*2 <= bytes.Count(head, []byte{'\n'})) {
		return 0
	}
	return ascii
}

// accentRun follows a stretch of Windows-1252 with no ASCII in it. Western
// words have short ones; Cyrillic, Greek or Japanese in their own code pages,
// which would decode without an error, have long ones.
type accentRun struct {
	last           rune
	chars, letters int
}

// add says whether the run, with one more character, is still Western text.
func (r *accentRun) add(char rune) bool {
	// Repeats do not count, for the sake of words like jäääär and rules of dashes.
	if char != r.last {
		r.last = char
		r.chars++
		if unicode.IsLetter(char) {
			r.letters++
		}
	}
	return r.letters < 4 && r.chars < 5
}
