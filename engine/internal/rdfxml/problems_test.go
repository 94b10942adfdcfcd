package rdfxml

import (
	"fmt"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// declaring gives x:s one value, after some declarations.
func declaring(declarations, value string) string {
	return "<!DOCTYPE rdf:RDF [" + declarations + "]>" + described("<x:p>"+value+"</x:p>")
}

// faults holds documents with one fault each, and what is said of it.
var faults = map[string]string{
	"":                        "1:1: expected an element",
	" @prefix : <urn:x:> .":   "1:2: expected XML",
	"<html><body/></html>":    "is this RDF/XML?",
	"</a>":                    "no element is open",
	"<x:T xmlns:x='urn:x:'>":  "1:1: expected </x:T>",
	document("") + "<a/>":     "expected the end of the file",
	document("<x:T></x:U>"):   "2:6: expected </x:T> to close the element of line 2, found </x:U>",
	document("<x:T x:a=1/>"):  "not well-formed",
	document("<y:T/><y:U/>"):  `2:1: the prefix "y" is not declared`,
	document("<x:1/>"):        "expected a name",
	document("<T/>"):          "no absolute IRI",
	document("<x:T a='1'/>"):  "2:6: a has no absolute IRI",
	document("  stray"):       `2:3: expected only elements in <rdf:RDF>, found the text "stray"`,
	document("<rdf:RDF/>"):    "cannot be a node",
	document("<rdf:li/>"):     "cannot be a node",
	document("<!DOCTYPE a>"):  "before the first element",
	described("<rdf:RDF/>"):   "cannot be a property",
	described("<rdf:bagID/>"): "no longer part of RDF",

	document("<x:T x:a='1' x:a='2'/>"):                  "2:14: <x:T> has the attribute x:a twice",
	document("<x:T x:a='1' y:a='2' xmlns:y='urn:x:'/>"): "twice",
	document("<x:T about='urn:a' rdf:about='urn:b'/>"):  "twice",
	document("<x:T xmlns:y=''/>"):                       "expected a namespace",
	document("<x:T xmlns:xml='urn:a'/>"):                "reserves",
	document("<x:T rdf:aboutEachPrefix='a'/>"):          "no longer part of RDF",
	document("<x:T rdf:li='a'/>"):                       "cannot be an attribute",
	document("<x:T rdf:resource='urn:a'/>"):             "where a node is expected",
	document("<x:T rdf:about='urn:a' rdf:nodeID='a'/>"): "both rdf:about and rdf:nodeID",
	document("<x:T rdf:nodeID='_:a'/>"):                 "expected an XML name",
	document("<x:T xml:base='urn:b' rdf:ID='1'/>"):      "expected an XML name",
	document("<x:T xml:lang='en_GB'/>"):                 "language tag",
	document("<x:T rdf:about='a'/><x:T rdf:ID='b'/>"):   `2:17: "a" is a relative IRI`,

	document("<x:T xml:base='urn:b' rdf:ID='a'><x:p rdf:ID='a'/></x:T>"): "already in use",
	described("<x:p rdf:resource='urn:a'>a</x:p>"):                       "whose value is text",
	described("<x:p rdf:resource='urn:a' rdf:datatype='urn:t'/>"):        "whose value is a resource",
	described("<x:p x:a='1'><x:T/></x:p>"):                               "which holds a node",
	described("<x:p rdf:parseType='Literal' x:a='1'/>"):                  "which has rdf:parseType",
	described("<x:p rdf:parseType='collection'/>"):                       "with a capital",
	described("<x:p><x:T/><x:T/></x:p>"):                                 "3:12: expected one node",
	described("<x:p>a <b>c</b></x:p>"):                                   "both text and elements",

	`<Ontology xmlns="` + vocab.OWL + `"><Declaration><Class IRI="#A"/></Declaration></Ontology>`: "save the ontology as RDF/XML or Turtle",

	`<?xml version="1.0" encoding="runic"?><a/>`:             `1:31: the encoding "runic" is not known`,
	"<?xml version='1.0' encoding='US-ASCII'?>\n<a>\xEB</a>": "2:4: the text is not valid in its declared encoding",
	described("<x:p>Zo\xEB</x:p>"):                           "3:8: the byte 0xEB",

	declaring("", "R&D dept"):                              `3:7: "&D" is not a declared entity`,
	declaring("", "&#xD800;"):                              "not a character that XML allows",
	declaring(`<!ENTITY a "&b;">`, "&a;"):                  `"&b;" is not a declared entity`,
	declaring(`<!ENTITY a "R&D">`, "&a;"):                  `"&D" is not a declared entity`,
	declaring(`<!ENTITY a "&b;"><!ENTITY b "&a;">`, "&a;"): "refers to itself",
	declaring(`<!ENTITY a "<b/>">`, "&a;"):                 "holds markup",
	declaring(`<!ENTITY a SYSTEM "other.txt">`, "&a;"):     "1:20: the entity &a; is external",
	declaring(`<!ENTITY % a "b">`, ""):                     "parameter entities are never read",
	declaring(`<!ENTITY a "%b;">`, ""):                     "parameter entities are never read",
	declaring(`%a;`, ""):                                   "parameter entities are never read",
	declaring(`<!ENTITY a b>`, ""):                         "expected <!ENTITY",
	declaring(`<!ATTLIST x:p xml:lang CDATA "en">`, ""):    "default values",
	declaring(`words`, ""):                                 "expected a declaration",
	`<!DOCTYPE a SYSTEM "other.dtd">` + document(""):       "external DTD",
}

func TestEachFaultIsReportedOnce(t *testing.T) {
	for text, want := range faults {
		t.Run(want, func(t *testing.T) {
			_, err := Parse([]byte(text), "")
			rdftest.WantProblems(t, err, want)
		})
	}
}

func TestFaultsComeTogetherInOrder(t *testing.T) {
	_, err := Parse([]byte(document("<rdf:li/>\n<x:T rdf:nodeID='1'/>\nstray")), "")
	rdftest.WantProblems(t, err, "2:1:", "3:18:", "4:1:")

	_, err = Parse([]byte(document(strings.Repeat("<rdf:li/>", 1000))), "")
	if got := len(rdftest.Problems(t, err)); got != source.MaxProblems {
		t.Errorf("got %d problems", got)
	}
}

// tower declares e1 as text, and each further entity as uses of the one before.
func tower(text string, height, uses int) string {
	declarations := `<!ENTITY e1 "` + text + `">`
	for i := 1; i < height; i++ {
		declarations += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), uses))
	}
	return declarations
}

func nested(depth int) string {
	const outer = 2 // rdf:RDF and rdf:Description
	return described(strings.Repeat("<x:p rdf:parseType='Resource'>", depth-outer) + strings.Repeat("</x:p>", depth-outer))
}

func TestDocumentsAtTheLimitsAreRead(t *testing.T) {
	largest := strings.Repeat("a", maxEntitySize)
	wantGraph(t, declaring(tower(largest, maxEntityNesting, 1), "&e8;"), `:s :p "`+largest+`" .`)
	wantGraph(t, declaring(tower("", maxEntityNesting, 1000), "&e8;"), `:s :p "" .`)
	if got := len(mustParse(t, nested(source.MaxNesting))); got != source.MaxNesting-2 {
		t.Errorf("got %d triples", got)
	}
}

func TestLimits(t *testing.T) {
	long := "urn:" + strings.Repeat("a", 1<<20)
	for name, c := range map[string]struct{ text, want string }{
		"elements":        {nested(source.MaxNesting + 1), "elements nest more than 64"},
		"a large entity":  {declaring(tower(long, 1, 0), "&e1;"), "more than 64 KiB"},
		"doubling":        {declaring(tower("ha", 8, 10), "&e8;"), "&e8; expands to more than 64 KiB"},
		"a chain":         {declaring(tower("a", 9, 1), "&e9;"), "entities nest more than 8"},
		"a chain in turn": {declaring(tower("a", 9, 1), "&e5;&e9;"), "entities nest more than 8"},
		"many uses":       {declaring(tower(long[:maxEntitySize], 1, 0), strings.Repeat("&e1;", 2000)), "64 MiB"},
		"a namespace":     {document("<x:T xmlns='" + long + "'>" + strings.Repeat("<p/>", 200) + "</x:T>"), "64 MiB"},
		"a subject":       {document("<x:T about='" + long + "'>" + strings.Repeat("<x:p/>", 200) + "</x:T>"), "64 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse([]byte(c.text), "")
			rdftest.WantLimit(t, err, c.want)
		})
	}
}
