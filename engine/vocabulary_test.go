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

func TestAnEditorCannotMoveARequestFromUnderAProhibition(t *testing.T) {
	m := openClinic(t, engine.Options{})
	editor := m.as(engine.Editor, "Ed")
	m.putAs(editor, doc("terms.ttl", "ex:Banners skos:broader ex:Ads . ex:Surveys skos:broader ex:Science ."))
	m.put(doc("p.rules", "⟨Ann, Any, read, Any, +⟩ ⟨Ann, Any, Any, Ads, -⟩ ⟨Ann, Any, sell, Any, -⟩"))
	for terms, cause := range map[string]string{
		"": "renames or removes Banners",
		`ex:Banners skos:broader ex:Ads ; dct:identifier "Flags" .`: "renames or removes Banners",
	} {
		m.refuse(editor, doc("terms.ttl", terms), engine.ErrForbidden, cause, "p.rules:1")
	}
	// Any IRI that ends like a built-in action is that action.
	m.expect("Ann Patients http://example.org/sell Science", "prohibited")
	m.refuse(editor, doc("x.ttl", `ex:sell a t:Operation ; dct:identifier "glance" ; skos:broader odrl:read .`), engine.ErrForbidden, "needs the admin")
	m.refuse(editor, doc("x.ttl", `ex:glance a t:Operation ; dct:identifier "http://example.org/sell" ; skos:broader odrl:read .`), engine.ErrForbidden, "needs the admin")
	m.putAs(editor, doc("terms.ttl", "ex:Banners skos:broader ex:Ads . ex:sell a t:Operation ."))
}

func TestAnEditorCannotChangeWhatGeneralizationReleases(t *testing.T) {
	m := openClinic(t, engine.Options{})
	editor := m.as(engine.Editor, "Ed")
	m.putAs(editor, doc("towns.ttl", "ex:Sligo skos:broader ex:Connacht . ex:Connacht a skos:Concept ."))
	m.put(doc("in.rules", "⟨Hub, Patients.{town, illness}, GENERALIZE(lev1), Any, out⟩"))
	for _, terms := range []string{
		`ex:Connacht skos:prefLabel "Sligo town" .`, `ex:Cork skos:altLabel "flu" .`, `ex:flu skos:broader ex:influenza . ex:influenza a skos:Concept .`,
		`ex:influenza a skos:Concept ; skos:narrower ex:flu .`, `skos:broader a t:Restricted .`,
	} {
		m.refuse(editor, doc("x.ttl", terms), engine.ErrForbidden, "in.rules:1")
	}
	m.putAs(editor, doc("x.ttl", `ex:Surveys skos:broader ex:Science ; skos:prefLabel "surveys" . ex:Cork rdfs:comment "a city" .`))
	if _, err := m.Put(editor, doc("y.ttl", "ex:a skos:broader ex:Anne .")); err == nil || strings.Contains(err.Error(), "did you mean") {
		t.Errorf("an editor is told of subjects: %v", err)
	}
}

func TestNoNameIsTheIRIOfAnother(t *testing.T) {
	m := openClinic(t, engine.Options{})
	for _, terms := range []string{
		`ex:D a dcat:Dataset ; dct:identifier "http://example.org/Health" .`,
		`ex:C a t:Category ; dct:identifier "http://example.org/Patients" .`,
		`ex:P a t:Purpose ; dct:identifier "http://example.org/Ads" .`,
		`ex:P a t:Purpose ; dct:identifier "HTTP://example.org/ads" .`,
	} {
		m.refuse(t.Context(), doc("x.ttl", terms), engine.ErrConflict, "has the name of")
	}
	m.refuse(t.Context(), doc("x.ttl", `ex:D a dcat:Dataset ; dct:identifier "https://www.mosaicrown.eu/ns/mosaicrown/1/Health" .`), engine.ErrInvalid, "cannot be named")
	m.put(doc("own.ttl", `ex:D a dcat:Dataset ; dct:identifier "http://example.org/D" . ex:P a t:Purpose ; dct:identifier "http://example.org/q" .`))
	m.refuse(t.Context(), doc("x.ttl", "ex:Q a t:Purpose ."), engine.ErrConflict, "has the name of")
}

func TestAWriteWarnsOfWhatItsAuthorCannotSee(t *testing.T) {
	m := openClinic(t, engine.Options{})
	editor := m.as(engine.Editor, "Ed")
	warns := func(receipt engine.Receipt, want string) {
		t.Helper()
		if len(receipt.Warnings) != 1 || !strings.Contains(receipt.Warnings[0].Message, want) {
			t.Errorf("got %v, want %s", receipt.Warnings, want)
		}
	}
	for _, tie := range []string{"ex:Ads owl:sameAs ex:Later .", "ex:Later owl:sameAs ex:Ads .", "ex:Ads skos:broader ex:Later ."} {
		m.putAs(editor, doc("tie.ttl", tie))
		warns(m.put(doc("later.ttl", "ex:Later skos:broader ex:Science .")), "the editor Ed has tied Ads")
		m.delete("tie.ttl", "later.ttl")
	}
	warns(m.putAs(editor, doc("other.ttl", "<urn:other:ads> a t:Purpose .")), "must give an IRI")
}
