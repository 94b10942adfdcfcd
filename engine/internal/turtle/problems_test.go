package turtle

import (
	"strings"
	"testing"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// faults holds statements with one fault each, and what is said of it.
var faults = map[string]string{
	`:s :p .`:                                `2:7: expected an object (an IRI, a prefixed name, a blank node or a literal), found "."`,
	`:s :p :o :x .`:                          `2:10: expected ".", ";" or "," after the object, found ":x"`,
	":s :p :o\n:t :p :o .":                   `3:1: expected ".", ";" or ","`,
	`"s" :p :o .`:                            `found the string "s"`,
	`true :p :o .`:                           "expected a subject",
	`:s A :o .`:                              "expected a predicate",
	`:s _:p :o .`:                            "expected a predicate",
	`:s :p a .`:                              "expected an object",
	`[] .`:                                   "expected a predicate",
	`(1) .`:                                  "expected a predicate",
	`:s :p :o . .`:                           "expected a subject",
	`:s :p [ :q 1 . :r 2 ] .`:                `2:14: expected "]"`,
	`:s :p [ :q 1 .`:                         `expected "]"`,
	`:s :p ( 1, 2 ) .`:                       `expected an item of the list or ")", found ","`,
	`{ :s :p :o . :s :p :o } .`:              `found "{"`,
	`<< :s :p :o >> :p :o .`:                 "quoted triples",
	`:s^:p :p :o .`:                          `found "^"`,
	`@forAll :x .`:                           `found "@forAll"`,
	`:s :p "open .`:                          `2:7: expected " to close this string`,
	":s :p \"two.\nlines\" .":                "to close this string",
	`:s :p "a""" .`:                          "found the string",
	`:s :p "C:\data" .`:                      `2:10: expected an escape such as \n, \\ or \u00E9 (of a character, not a surrogate), found \d`,
	`:s :p "\uD800" .`:                       `found \uD800`,
	`:s :p "\u+041" .`:                       `found \u+041`,
	`:s :p "\U00110000" .`:                   `found \U00110000`,
	`:s :p "a"@1 .`:                          "expected a language tag",
	`:s :p "a"@en^^:t .`:                     `found "^^"`,
	`:s :p "a"^^"t" .`:                       "expected a datatype",
	`:s :p “a” .`:                            "U+201C",
	":s\u00A0:p :o .":                        "U+00A0",
	`:s :p 1.a .`:                            "expected a subject",
	`:s :p 1e .`:                             `found "e"`,
	`:s :p +-1 .`:                            `found "+"`,
	`:s :p <urn:a b> .`:                      `2:13: found " " in an IRI; write it as %20`,
	`:s :p <urn:a .`:                         `expected ">"`,
	`:s :p <urn:\u003E> .`:                   `found \u003E`,
	`:s :p <urn:\/> .`:                       `found \/`,
	`:s :p http://example.org/a .`:           "between < and >",
	`:s :p :a%2 .`:                           "hexadecimal",
	`:s :p :a\u0039 .`:                       "after a backslash",
	`:s :p :a~b .`:                           `found "~"`,
	`:s :p :-a .`:                            `found "-"`,
	`_::a :p :o .`:                           "label",
	`<s> :p <o> .`:                           "2:1: <s> is a relative IRI",
	`:s a odrl:Set, odrl:Offer .`:            `2:6: the prefix "odrl:" is not declared; add @prefix odrl: <` + vocab.ODRL + "> .",
	`:s a urn:a:b .`:                         "between < and >",
	`:s a zoo:b .`:                           "add @prefix zoo: <...>",
	"@prefix acme: <urn:a:> . :s a amce:b .": `did you mean "acme:"?`,
	"@prefix e <urn:e:> .\ne:s :p :o .":      "ends in a colon",
	"@prefix e.: <urn:e:> .":                 "ends in a colon",
	"@prefix e: urn:e .\ne:s :p :o .":        "the prefix's IRI",
	"@prefix e: <urn:e:>\ne:s :p :o .":       `2:20: expected "." to end @prefix`,
	"@PREFIX e: <urn:e:> .\ne:s :p :o .":     "lower case",
	"PREFIX e: <urn:e:> .\ne:s :p :o .":      `found "."`,
	"@base .\n<s> :p :o .":                   "the base IRI",
	":s :p 'a'\n@prefix e: <urn:e:> .\ne:s :p :o .": `found "@prefix"`,
}

func TestEachFaultIsReportedOnceAndReadingGoesOn(t *testing.T) {
	for text, want := range faults {
		t.Run(text, func(t *testing.T) {
			_, err := Parse(header+text+"\n:fine :p :o .\n:last :p ? .", "")
			rdftest.WantProblems(t, err, want, `found "?"`)
		})
	}
}

func TestFaultsThatEndTheText(t *testing.T) {
	for text, want := range map[string]string{
		":s :p :o\n\n":                      "2:9: expected \".\", \";\" or \",\" after the object, found the end of the file",
		"<?xml version='1.0'?>\n<a b='c'/>": "read this file as RDF/XML",
		":s :p :o ;":                        "expected a predicate",
		":s :p '''a\n:b :c .":               "2:7: expected ''' to close",
		":s :p 'Zo\xEB' .":                  "2:10: the byte 0xEB",
	} {
		_, err := Parse(header+text, "")
		rdftest.WantProblems(t, err, want)
	}
}

func TestNTriplesReportsEachFaultyLine(t *testing.T) {
	_, err := ParseNTriples(`<urn:s> <urn:p>
<urn:s> <urn:p> <urn:o>
<urn:s> <p> <urn:o> .
<urn:s> <urn:p> "a"^^<t> .
<urn:s> <urn:p> 1 .
<urn:s> <urn:p> 'a' .
<urn:s> <urn:p> """a""" .
<urn:s> a <urn:o> .
<urn:s> <urn:p> <urn:o> . <urn:s> <urn:p> <urn:o> .
<urn:s> <urn:p> <urn:o> <urn:g> .
@prefix : <urn:x:> .`)
	rdftest.WantProblems(t, err, "1:16: expected an object", `2:24: expected "."`, "3:9: expected an absolute",
		"4:22: expected an absolute", "5:17: expected an object", "6:17: expected a string", "7:17: expected a string",
		"8:9: expected a predicate", "9:27: expected the end of the line", `10:25: expected "."`, "11:1: expected a subject")
}

func TestProblemsAreCapped(t *testing.T) {
	_, err := Parse(header+strings.Repeat(":s :p . ", 1000), "")
	if got := len(rdftest.Problems(t, err)); got != source.MaxProblems {
		t.Errorf("got %d problems", got)
	}
}
