package vocab

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// LocalName returns the last segment of an IRI, with its percent escapes
// decoded. It is the name of a thing that has no dct:identifier.
func LocalName(iri string) string {
	iri = strings.TrimRight(iri, "/#")
	cut := strings.LastIndexAny(iri, "/#")
	if cut < 0 {
		cut = strings.LastIndexByte(iri, ':')
	}
	name := iri[cut+1:]
	if decoded, err := url.PathUnescape(name); err == nil && utf8.ValidString(decoded) {
		name = decoded
	}
	return norm.NFC.String(name)
}

// Fold returns the one spelling that a name has in all its letter cases.
func Fold(name string) string {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return norm.NFC.String(cases.Fold().String(norm.NFD.String(name)))
		}
	}
	return strings.ToLower(name)
}
