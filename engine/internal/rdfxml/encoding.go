package rdfxml

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"example.com/tessera/engine/internal/source"
)

// declaredEncoding does not match after a byte-order mark or in UTF-16, where
// the bytes themselves settle the matter.
var declaredEncoding = regexp.MustCompile(`\A\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)

func decode(content []byte) (string, error) {
	match := declaredEncoding.FindSubmatch(content)
	// A declaration of UTF-16 that reads as ASCII was left by a program that
	// went on to save UTF-8.
	if match == nil || isUnicode(string(match[1])) {
		return source.Decode(content)
	}
	name := string(match[1])
	out := &output{text: string(match[0])}
	codePage := findEncoding(name)
	if codePage == nil {
		out.report(len(out.text)-len(name)-1, "the encoding %q is not known; save the file as UTF-8", shorten(name))
		return "", out.problems()
	}
	decoded, err := codePage.NewDecoder().Bytes(content)
	out.text = string(decoded)
	if bad := strings.IndexRune(out.text, utf8.RuneError); bad >= 0 || err != nil {
		out.report(max(bad, 0), "the text is not valid in its declared encoding, %s; save the file as UTF-8 and declare that", shorten(name))
		return "", out.problems()
	}
	return out.text, nil
}

func isUnicode(name string) bool {
	switch strings.ReplaceAll(strings.ToLower(name), "-", "") {
	case "utf8", "utf16", "utf16le", "utf16be":
		return true
	}
	return false
}

// findEncoding knows the registered names, and aliases such as "cp1252".
func findEncoding(name string) encoding.Encoding {
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found
	}
	if found, err := htmlindex.Get(name); err == nil {
		return found
	}
	return nil
}
