package rdfxml

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/tessera/engine/internal/rdftest"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/vocab"
)

const testBase = "http://example.org/a/b"

// document puts nodes on line 2 of a document.
func document(nodes string) string {
	return `<rdf:RDF xmlns:rdf="` + vocab.RDF + `" xmlns:x="urn:x:">` + "\n" + nodes + "\n</rdf:RDF>"
}

// described puts the properties of x:s on line 3 of a document.
func described(properties string) string {
	return document("<rdf:Description rdf:about='urn:x:s'>\n" + properties + "</rdf:Description>")
}

func mustParse(t *testing.T, text string) []vocab.Triple {
	t.Helper()
	statements, err := Parse([]byte(text), testBase)
	if err != nil {
		t.Fatal(err)
	}
	return rdftest.Triples(statements)
}

func wantGraph(t *testing.T, text, inTurtle string) {
	t.Helper()
	want, err := turtle.Parse("PREFIX : <urn:x:> PREFIX rdf: <"+vocab.RDF+"> "+inTurtle, testBase)
	if err != nil {
		t.Fatal(err)
	}
	rdftest.SameGraph(t, mustParse(t, text), rdftest.Triples(want))
}

var graphs = map[string]struct{ xml, turtle string }{
	"no rdf:RDF": {`<T xmlns="urn:x:" about="s" type="U"><p>1</p></T>`, `<s> a :T, <U> ; :p "1" .`},
	"an ontology as the root": {
		`<Ontology xmlns="` + vocab.OWL + `"/>`, `[] a <` + vocab.OWL + `Ontology> .`,
	},
	"members count for each element": {
		document(`<rdf:Seq rdf:ID="é" rdf:_3="c"><rdf:li>a</rdf:li><rdf:_1>b</rdf:_1>
			<rdf:li rdf:parseType="Resource"><rdf:li/></rdf:li></rdf:Seq>
			<rdf:Description rdf:about="#é"><rdf:li>d</rdf:li></rdf:Description>`),
		`<#é> a rdf:Seq ; rdf:_1 "a", "b", "d" ; rdf:_2 [ rdf:_1 "" ] ; rdf:_3 "c" .`,
	},
	"empty properties": {
		described(`<x:a/><x:b rdf:datatype="t"/><x:c x:p="1" rdf:type="T"/><x:d rdf:resource="" x:p="2"> </x:d>
			<x:e rdf:parseType="Resource"/><x:f rdf:parseType="Collection"/><x:g><!-- --><?pi?></x:g><x:h> </x:h>`),
		`:s :a "" ; :b ""^^<t> ; :c [ a <T> ; :p "1" ] ; :d <> ; :e [] ; :f () ; :g "" ; :h " " . <> :p "2" .`,
	},
	"labels stay apart from new nodes": {
		document(`<x:A/><x:B rdf:nodeID="_1"><x:p rdf:nodeID="_1"/><x:p rdf:nodeID="a."/></x:B>`),
		`[] a :A . _:b a :B ; :p _:b, [] .`,
	},
	"a reified collection": {
		described(`<x:p rdf:ID="r" rdf:parseType="Collection"><x:T/><rdf:Description rdf:about="i"/></x:p>`),
		`:s :p _:l . _:l rdf:first [ a :T ] ; rdf:rest ( <i> ) .
		<#r> a rdf:Statement ; rdf:subject :s ; rdf:predicate :p ; rdf:object _:l .`,
	},
	"bases": {
		document(`<x:T rdf:ID="i" xml:base="http://b/c/d#e"><x:p rdf:resource=""/><x:p xml:base="f/" rdf:resource="../g"/></x:T>
			<x:T rdf:ID="i"/>`),
		`<http://b/c/d#i> a :T ; :p <http://b/c/d>, <http://b/c/g> . <#i> a :T .`,
	},
	"languages": {
		document(`<x:T x:a="1" xml:lang="fr-CA"><x:b>2</x:b><x:c xml:lang="">3</x:c><x:d rdf:datatype="t">4</x:d></x:T>`),
		`[] a :T ; :a "1"@fr-ca ; :b "2"@fr-ca ; :c "3" ; :d "4"^^<t> .`,
	},
	"prefixes have a scope": {
		described(`<x:p xmlns:x="urn:y:">1</x:p><x:p xml:space="preserve" XMLish="a">2</x:p>`),
		`:s <urn:y:p> "1" ; :p "2" .`,
	},
	"space and references": {
		document("<x:T x:a = 'a\r\n\tb&#10;\"&lt;>'><x:b>a\r\nb\r&#13;<!-- -->&amp;<![CDATA[&lt;\r\n]]></x:b></x:T>"),
		`[] a :T ; :a "a  b\n\"<>" ; :b "a\nb\n\r&&lt;\n" .`,
	},
	"entities": {
		`<!DOCTYPE T [ <!-- it's <here> --> <!ELEMENT T ANY> <!ATTLIST T a CDATA #IMPLIED> <?pi?>
			<!ENTITY x "&urn;x:" > <!ENTITY urn 'urn:'> <!ENTITY urn "later"> <!ENTITY t "a&#10;&#38;#60;&amp;&#37;">
		]><x:T xmlns:x="&x;" about="&x;s" x:a="&t;"><x:b>&t;</x:b></x:T>`,
		`:s a :T ; :a "a <&%" ; :b "a\n<&%" .`,
	},
}

func TestGraphs(t *testing.T) {
	for name, c := range graphs {
		t.Run(name, func(t *testing.T) { wantGraph(t, c.xml, c.turtle) })
	}
}

func TestXMLLiteralsAreCanonical(t *testing.T) {
	for content, want := range map[string]string{
		``:                                      ``,
		`a &gt; <![CDATA[<b>]]>&#13;"`:          `a &gt; &lt;b&gt;&#xD;"`,
		`<!-- c --><?pi   d?><?pi?>`:            `<!-- c --><?pi d?><?pi?>`,
		`<b  z='"' a="&#9;>" xmlns:u="urn:u"/>`: `<b a="&#x9;>" z="&quot;"></b>`,
		`<x:a><x:b/></x:a><x:c/>`:               `<x:a xmlns:x="urn:x:"><x:b></x:b></x:a><x:c xmlns:x="urn:x:"></x:c>`,
		`<a xmlns="urn:d"><b xmlns=""/></a>`:    `<a xmlns="urn:d"><b xmlns=""></b></a>`,
		`<a x:a="1" xml:lang="en" z:b="2" c="3" xmlns:z="urn:a"/>`: `<a xmlns:x="urn:x:" xmlns:z="urn:a" c="3" xml:lang="en" z:b="2" x:a="1"></a>`,
	} {
		for _, parseType := range []string{"Literal", "Other"} {
			got := mustParse(t, described(`<x:p xml:lang="fr" rdf:parseType="`+parseType+`">`+content+`</x:p>`))
			if len(got) != 1 || got[0].Object != vocab.Typed(want, vocab.RDF+"XMLLiteral") {
				t.Errorf("%s: got %v, want %s", content, got, want)
			}
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		declared string
		actual   encoding.Encoding
		text     string
	}{
		{"ISO-8859-1", charmap.ISO8859_1, "Zoë"},
		{"windows-1252", charmap.Windows1252, "5 €"},
		{"cp1251", charmap.Windows1251, "Зоя"},
		{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "Zoë"},
		{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "Zoë"},
		{"UTF-8", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Zoë"},
		{"ISO-8859-1", unicode.UTF8BOM, "Zoë"},
		{"utf-16", unicode.UTF8, "Zoë"},
	} {
		content, err := c.actual.NewEncoder().String(`<?xml version="1.0" encoding="` + c.declared + `"?>` + described("<x:p>"+c.text+"</x:p>"))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(c.declared, func(t *testing.T) { wantGraph(t, content, `:s :p "`+c.text+`" .`) })
	}
}

func TestStatementsHaveThePlaceOfTheirObject(t *testing.T) {
	statements, err := Parse([]byte(described("<x:é>1</x:é>\r\n<x:p rdf:resource='urn:o'/>\r<x:p>\n <x:T x:a='2'/></x:p>")), "")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range statements {
		got = append(got, fmt.Sprintf("%d:%d %s", s.Line, s.Column, s.Object.Value))
	}
	if want := []string{"3:6 1", "4:20 urn:o", "6:2 _1", "6:3 urn:x:T", "6:12 2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range graphs {
		f.Add([]byte(c.xml))
	}
	for text := range faults {
		f.Add([]byte(text))
	}
	f.Add([]byte(described(`<x:p rdf:parseType="Literal"><a xmlns="urn:d" x:b="1"><!-- c --></a></x:p>`)))
	f.Fuzz(func(t *testing.T, content []byte) {
		statements, err := Parse(content, testBase)
		if err != nil {
			rdftest.Problems(t, err)
			return
		}
		// Write checks that each triple is RDF. Only IRIs are left to the caller.
		err = turtle.Write(&strings.Builder{}, rdftest.Triples(statements), nil)
		if err != nil && !strings.Contains(err.Error(), "not a valid IRI") {
			t.Error(err)
		}
	})
}
