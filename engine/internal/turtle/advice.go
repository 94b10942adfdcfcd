package turtle

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/vocab"
)

var wellKnownNamespaces = map[string]string{
	"dc":      "http://purl.org/dc/elements/1.1/",
	"dcat":    vocab.DCAT,
	"dct":     vocab.DCT,
	"dcterms": vocab.DCT,
	"dpv":     vocab.DPV,
	"foaf":    "http://xmlns.com/foaf/0.1/",
	"odrl":    vocab.ODRL,
	"owl":     vocab.OWL,
	"prov":    "http://www.w3.org/ns/prov#",
	"rdf":     vocab.RDF,
	"rdfs":    vocab.RDFS,
	"skos":    vocab.SKOS,
	"tessera": vocab.Tessera,
	"vcard":   "http://www.w3.org/2006/vcard/ns#",
	"xsd":     vocab.XSD,
}

// prefixAdvice says what to do about a prefix that is not among those declared.
func prefixAdvice(prefix string, declared map[string]string) string {
	if namespace, ok := wellKnownNamespaces[prefix]; ok {
		return fmt.Sprintf("add @prefix %s: <%s> .", prefix, namespace)
	}
	if prefix == "urn" || prefix == "mailto" {
		return "if this is a whole IRI, write it between < and >"
	}
	var near []string
	lower := strings.ToLower(prefix)
	for other, namespace := range declared {
		if namespace != "" && oneSlipApart(lower, strings.ToLower(other)) {
			near = append(near, strconv.Quote(shorten(other)+":"))
		}
	}
	if len(near) == 0 {
		return fmt.Sprintf("add @prefix %s: <...> . before its first use", shorten(prefix))
	}
	slices.Sort(near)
	return "did you mean " + strings.Join(near[:min(len(near), 3)], " or ") + "?"
}

// oneSlipApart reports whether at most one letter was added, dropped, changed,
// or swapped with its neighbour.
func oneSlipApart(first, second string) bool {
	if gap := len(first) - len(second); max(gap, -gap) > 4 || first == "" || second == "" {
		return false
	}
	a, b := []rune(first), []rune(second)
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
