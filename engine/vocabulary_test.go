package engine_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/internal/corpus"
)

func TestAnEditorsTermsCountFromTheNextDecision(t *testing.T) {
	saved, err := os.ReadFile("testdata/protege.owl")
	if err != nil {
		t.Fatal(err)
	}
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		editor := m.as(engine.Editor, "Ed")
		receipt := m.putAs(editor, engine.Document{Name: "terms.owl", Content: saved})
		if len(receipt.Warnings) != 1 || receipt.Warnings[0].Code != "not-fetched" {
			t.Errorf("warnings: %v", receipt.Warnings)
		}
		for _, purpose := range []string{"ClinicalTrial", "Studies", "Epidemiology"} {
			m.expect("Anna InsurancePlan.{name} read "+purpose, "dataset.country = NZ")
		}
		// What the editor gets back is a document that can be put again, in each format.
		vocabulary, err := m.Vocabulary(editor)
		if err != nil {
			t.Fatal(err)
		}
		for _, mediaType := range vocabulary.MediaTypes() {
			content, err := vocabulary.As(mediaType)
			text := string(content)
			if err != nil || !strings.Contains(text, "A study on patients.") || !strings.Contains(text, "someValuesFrom") || strings.Contains(text, "Anna") || strings.Contains(text, "Marketing") {
				t.Errorf("%s: %v\n%s", mediaType, err, content)
			}
			m.putAs(editor, engine.Document{Name: "terms.owl", MediaType: mediaType, Content: content})
			m.expect("Anna InsurancePlan.{name} read Studies", "dataset.country = NZ")
		}
	})
}

func TestWhatAnEditorMayNotDo(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	editor := m.as(engine.Editor, "Ed")
	const terms = `ex:Survey skos:broader ex:Research . ex:Ads a t:Purpose . ex:Adult a t:Predicate ; t:means "subject.age >= 18" .
		ex:EU a skos:Concept . ex:Italy skos:broader ex:EU . ex:salary a t:Restricted .`
	m.putAs(editor, doc("terms.ttl", terms))
	m.put(doc("more.rules", "⟨Any, Any, print, Survey, Adult(), +⟩ ⟨Any, Any, sell, Ads, -⟩ ⟨(Any, subject.home PARTOF EU), Any, index, Any, +⟩"),
		doc("more.ttl", `ex:CardHolder ex:salary 5 .`))
	with := func(old, replacement string) engine.Document {
		return doc("terms.ttl", strings.Replace(terms, old, replacement, 1))
	}
	for _, c := range []struct {
		document engine.Document
		kind     error
		names    string
	}{
		{doc("x.rules", "⟨Anna, Any, read, Any, +⟩"), engine.ErrForbidden, "may not write rules"},
		{doc("x.ttl", "ex:Billy odrl:partOf ex:Marketing ."), engine.ErrForbidden, "<http://example.org/Billy> <http://www.w3.org/ns/odrl/2/partOf> <http://example.org/Marketing>"},
		{doc("x.ttl", "ex:HumanResource skos:broader ex:Marketing ."), engine.ErrForbidden, "HumanResource"},
		{doc("x.ttl", `ex:Billy ex:citizenship "NZ" .`), engine.ErrForbidden, "citizenship"},
		{doc("x.ttl", "ex:New a dcat:Dataset ."), engine.ErrForbidden, "New"},
		{doc("x.ttl", "ex:Public skos:narrower ex:CardHolder ."), engine.ErrForbidden, "CardHolder"},
		{doc("x.ttl", `t:market t:timeZone "Asia/Tokyo" .`), engine.ErrForbidden, "timeZone"},
		{doc("x.ttl", "ex:Commercial skos:broader ex:Scientific ."), engine.ErrForbidden, "policy.rules:22:1"},
		{doc("x.ttl", "ex:Education skos:exactMatch ex:Research ."), engine.ErrForbidden, "needs the admin"},
		{doc("x.ttl", "ex:download skos:broader odrl:read ."), engine.ErrForbidden, "needs the admin"},
		{doc("x.ttl", "ex:Both skos:broader ex:Ads, ex:Education ."), engine.ErrForbidden, "overlaps"},
		{doc("x.ttl", "ex:Mars skos:broader ex:EU ."), engine.ErrForbidden, "more.rules"},
		{with(">= 18", ">= 0"), engine.ErrForbidden, "changes what the condition"},
		{with("ex:salary a t:Restricted .", ""), engine.ErrForbidden, "restricted"},
		{with("ex:Survey skos:broader ex:Research .", ""), engine.ErrConflict, "more.rules:1"},
		{doc("x.ttl", "ex:A a t:Purpose ; skos:broader ex:B . ex:B skos:broader ex:A ."), engine.ErrInvalid, "cycle"},
		{doc("x.ttl", "ex:Education owl:equivalentClass ex:Public ."), engine.ErrInvalid, "cannot be the same"},
	} {
		m.refuse(editor, c.document, c.kind, c.names)
	}
	m.putAs(editor, with("ex:Ads a t:Purpose", `ex:Banners skos:broader ex:Ads . ex:Ads a t:Purpose ; rdfs:label "advertising"`))
	m.expect("Anna CardHolder sell Banners", "prohibited")
}

func TestTheFourFormsOfDPVGiveTheSamePurposes(t *testing.T) {
	var first []string
	for _, file := range []string{"purposes.ttl", "purposes.rdf", "purposes.jsonld", "purposes-owl.ttl"} {
		documents, err := engine.ReadFiles(corpus.Path(t, "dpv", file))
		if err != nil {
			t.Fatal(err)
		}
		m := open(t, engine.Options{})
		m.put(doc("m.ttl", "ex:Ann a t:Subject . ex:D a dcat:Dataset ."))
		m.putAs(m.as(engine.Editor, "Ed"), documents...)
		names := m.column(`SELECT (REPLACE(STR(?p), ".*#", "") AS ?name) { ?p a <urn:tessera:Purpose> }`)
		if first == nil {
			first = names
		}
		if len(names) != 121 || !slices.Equal(names, first) {
			t.Errorf("%s has %d purposes: %v", file, len(names), names)
		}
		m.put(doc("p.rules", "⟨Ann, D, read, ResearchAndDevelopment, +⟩"))
		m.expect("Ann D read AcademicResearch", "granted", "Ann D read Marketing", "no-permission")
	}
}
