package engine_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"example.com/tessera/engine"
	"example.com/tessera/store"
	"example.com/tessera/store/storetest"
)

func (m market) revision() string {
	m.t.Helper()
	revision, err := m.Revision(m.t.Context())
	if err != nil {
		m.t.Fatal(err)
	}
	return revision
}

func TestInvalidWritesAreRefusedAndChangeNothing(t *testing.T) {
	m := open(t, engine.Options{})
	before := m.load(exampleMarket).Revision
	invalid, conflict, unreadable := engine.ErrInvalid, engine.ErrConflict, engine.ErrUnreadable
	for _, c := range []struct {
		name, content string
		kind          error
		parts         []string
	}{
		{"x.rules", "⟨Marketting, InsurancePlan.{nmae}, reed, Reserch, -⟩", invalid, []string{
			"x.rules:1:2: Marketting is not a declared subject or group; did you mean Marketing?", "1:29: InsurancePlan has no attribute nmae; did you mean name?",
			"1:36: reed is not a declared operation; did you mean read?", "1:42: Reserch is not a declared purpose; did you mean Research?"}},
		{"x.rules", "⟨Anna, Nothing, read, Any, -⟩\n⟨Anna, Any, read⟩", unreadable, []string{"1:8: Nothing is not", `2:17: expected ","`}},
		{"x.rules", "⟨Financial, Financial.{name}, read, Any, -⟩", invalid, []string{"it is a category", "only a dataset has a view"}},
		{"x.rules", "⟨Anna, Any, read, Any, ORIGN(a.b) OR ORIGIN(10.0.0.0/99) OR WORKINGHOURS(9) OR PURPOSE(Fun), -⟩", invalid, []string{"did you mean ORIGIN?", "not a domain", "no argument", "Fun is not"}},
		{"x.rules", "⟨Anna, Any, ROT13(), Any, out⟩\n⟨Anna, (Any, dataset.a = 1), DROP(), Any, out⟩", invalid, []string{`unknown method "ROT13"`, "cannot read dataset.a"}},
		{"x.rules", strings.Repeat("rule: r\nsubject: Anna\nobject: Any\noperation: read\npurpose: Any\nsign: +\n\n", 2), invalid, []string{`8:1: the rule on line 1 is already named "r"`}},
		{"x.rules", "⟨Anna, Any, read, Any, " + strings.Repeat("XONE(TRUE, ", 30) + "TRUE" + strings.Repeat(")", 30) + ", +⟩", engine.ErrLimit, []string{"10000 comparisons"}},
		{"x.ttl", "ex:Carl a t:Subject ; odrl:partOf ex:Marketting .", invalid, []string{"x.ttl:2:35:", "did you mean <http://example.org/Marketing>?"}},
		{"x.ttl", "ex:Sub skos:broader ex:Marketting .", invalid, []string{"not declared"}},
		{"x.ttl", "ex:Carl a t:Subject ; odrl:partOf ex:Sub . ex:Sub a skos:Concept ; skos:broader ex:Marketting .", invalid, []string{"not a declared group"}},
		{"x.ttl", "ex:Carl a t:Subject ; odrl:partof ex:Marketing .", invalid, []string{"2:35: <http://www.w3.org/ns/odrl/2/partof>", "did you mean partOf?"}},
		{"x.ttl", "ex:Carl a t:Subject ; skos:braoder ex:Marketing ; <https://www.w3.org/ns/odrl/2/partOf> ex:Tele .", invalid, []string{"core#broader>?", "<https://www.w3.org/ns/odrl/2/partOf> is not a known"}},
		{"x.ttl", `ex:Carl a t:Subject ; odrl:partOf "Marketing" .`, invalid, []string{"takes an IRI"}},
		{"x.ttl", "ex:Marketing skos:broader ex:X . ex:X skos:broader ex:Tele .", invalid, []string{"cycle", "Marketing is under X", "Tele"}},
		{"x.ttl", "ex:Research skos:broader ex:Research .", invalid, []string{"Research is under Research"}},
		{"x.ttl", "odrl:use skos:broader ex:read . ex:read a t:Operation .", invalid, []string{"cycle"}},
		{"x.ttl", "ex:Research owl:equivalentClass ex:X . ex:Scientific skos:broader ex:X . ex:X a t:Purpose .", invalid, []string{"cycle"}},
		{"x.ttl", "t:Any skos:broader ex:Marketing .", invalid, []string{"root"}},
		{"x.ttl", "<http://other.org/Anna> a t:Subject .", conflict, []string{"x.ttl:2:", "<http://example.org/Anna> (market.ttl:"}},
		{"x.ttl", `ex:X a dcat:Dataset ; dct:identifier "cardholder" .`, conflict, []string{"CardHolder"}},
		{"x.ttl", `ex:X a dcat:Dataset ; dct:identifier "http://example.org/CardHolder" .`, conflict, []string{"CardHolder"}},
		{"x.ttl", "ex:FINANCIAL a dcat:Dataset .", conflict, []string{"category Financial"}},
		{"x.ttl", `ex:Dataset a dcat:Dataset . ex:any a t:Group . ex:anonymous a t:Subject . ex:X a dcat:Dataset ; dct:identifier "CardHolder.{cid}" .`, invalid, []string{`"Dataset"`, `"any"`, `"anonymous"`, `"CardHolder.{cid}"`}},
		{"x.ttl", "ex:X a t:Group, t:Purpose .", invalid, []string{"cannot be both"}},
		{"x.ttl", "ex:X a t:Group ; skos:broader ex:Financial . ex:Y odrl:partOf ex:Anna .", invalid, []string{"cannot lie under Financial", "only a group has members"}},
		{"x.ttl", "ex:Anna owl:sameAs ex:Billy .", invalid, []string{"cannot be the same"}},
		{"x.ttl", "ex:X a dcat:Dataset ; t:attribute ex:a, ex:A . ex:Y t:attribute ex:b .", invalid, []string{"two attributes of one name", "not declared as a dcat:Dataset"}},
		{"x.ttl", `ex:Anna t:under ex:HumanResource ; t:key "subject:Billy" . ex:X a t:Dataset .`, invalid, []string{"<urn:tessera:under> cannot", "<urn:tessera:key> cannot", "a dataset is a dcat:Dataset"}},
		{"x.ttl", "<urn:tessera:rule:policy.rules#nz-marketing> rdfs:label ex:Billy .", invalid, []string{"not in Tessera's vocabulary"}},
		{"x.ttl", `odrl:read dct:identifier "peek" . [] a t:Subject .`, invalid, []string{"cannot be renamed", "needs an IRI"}},
		{"x.ttl", `<http://example.org/a/../Anna> ex:p "x"@abcdefghi , <http://e.org/%zz> .`, invalid, []string{"segment", "language tag", "%zz"}},
		{"x.ttl", `t:market t:workingHours "9 to 5" ; t:timeZone "Mars" .`, invalid, []string{"9 to 5", "Mars"}},
		{"x.ttl", "ex:a ex:b .\nex:c ex:d ex:e ex:f .", unreadable, []string{"x.ttl:2:11:", "x.ttl:3:16:"}},
		{"x.rules", "# caf\xe9", unreadable, []string{"x.rules:1:6:", "UTF-8"}},
		{"x.txt", "", unreadable, []string{"format is not known"}},
		{"../x.rules", "", unreadable, []string{"no name for a document"}},
		{"market.ttl", "ex:Anna a t:Subject .", conflict, []string{"policy.rules:5:13: HumanResource is not a declared subject or group any more"}},
	} {
		_, err := m.Put(t.Context(), doc("fine.ttl", "ex:Zoe a t:Subject ."), doc(c.name, c.content))
		wantError(t, err, c.kind, c.parts...)
	}
	_, err := m.Delete(t.Context(), "market.ttl")
	wantError(t, err, conflict, "policy.rules:", "InsurancePlan")
	_, err = m.Delete(t.Context(), "none.ttl")
	wantError(t, err, engine.ErrNotFound)

	if after := m.load(exampleMarket).Revision; after != before || m.revision() != before {
		t.Errorf("the revision went from %s to %s", before, after)
	}
	m.expect(annasRequest, "dataset.country = NZ", "Zoe CardHolder read Any", "unknown-subject")
}

func TestWarnings(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	got := fmt.Sprint(m.put(
		doc("x.ttl", "ex:Ads a t:Purpose ; skos:broader ex:Comercial .\nex:Carl a t:Subject, ex:Marketing ."),
		doc("x.rules", "⟨Anna, InsurancePlan, print, Ads, dataset.contry = NZ, +⟩")).Warnings)
	for _, want := range []string{"did you mean <http://example.org/Commercial>?", "rdf:type does not put Carl under Marketing", "did you mean country?"} {
		if !strings.Contains(got, want) {
			t.Errorf("the warnings lack %q: %s", want, got)
		}
	}
	m.expect("Anna CardHolder derive Any", "no-permission")
}

func TestATripleStaysUntilEveryDocumentThatStatesItIsGone(t *testing.T) {
	onEachStore(t, func(_ *testing.T, m market) {
		const member = "ex:bob odrl:partOf ex:G ; ex:ratio 1.50, 10.00, \"1\"^^xsd:decimal ."
		m.put(doc("m.ttl", smallMarket), doc("a.ttl", member), doc("b.ttl", member),
			doc("p.rules", "⟨G, D, read, Any, +⟩\n⟨Any, E, read, Any, HAS subject.ratio, +⟩"))
		m.delete("a.ttl")
		m.expect("bob D read Sci", "granted", "bob E read Sci", "granted")
		m.delete("b.ttl")
		m.expect("bob D read Sci", "no-permission", "bob E read Sci", "no-permission")
	})
}

func TestALaterDocumentCannotChangeWhatARuleMeans(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address})
		m.put(doc("m.ttl", smallMarket), doc("p.rules", "⟨G, D.{salary}, read, Any, +⟩"))
		m.put(doc("x.ttl", `<http://other.org/G> a t:Group . ex:bob odrl:partOf <http://other.org/G> .
			ex:salary dct:identifier "pay" . ex:zone dct:identifier "salary" .`))
		for range 2 {
			m.expect("bob D.{pay} read Sci", "no-permission", "ann D.{pay} read Sci", "granted", "ann D.{salary} read Sci", "no-permission")
			_, err := m.Put(t.Context(), doc("q.rules", "⟨G, D, read, Any, +⟩"))
			wantError(t, err, engine.ErrInvalid, "<http://example.org/G> and the group <http://other.org/G>")
			_, err = m.Put(t.Context(), doc("m.ttl", strings.ReplaceAll(smallMarket, "ex:G", "ex:K")))
			wantError(t, err, engine.ErrConflict, "this rule is on <http://example.org/G>")
			// The same must hold after a restart.
			_ = m.Close()
			m = open(t, engine.Options{Store: address})
		}
	})
}

func utf16LE(text string) []byte {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return encoded
}

func TestDocumentsOfEveryFormatComeBackByteForByte(t *testing.T) {
	documents := []engine.Document{
		{Name: "a.nt", Content: []byte("\ufeff<urn:x:zoë> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:tessera:Subject> .\r\n")},
		{Name: "b", MediaType: "text/turtle; charset=utf-8", Content: []byte("<#D> a <http://www.w3.org/ns/dcat#Dataset> ; <#n> 01.50 .")},
		{Name: "c.owl", Content: []byte("<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE rdf:RDF [<!ENTITY t 'urn:tessera:'>]>" +
			"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about='\xc9tude'><rdf:type rdf:resource='&t;Purpose'/></rdf:Description></rdf:RDF>")},
		{Name: "d/e.RULES", Content: utf16LE("⟨zoë, <tessera://market/b#D>, read, étude, +⟩\r\n")},
		{Name: "empty.rules"},
	}
	onEachStore(t, func(t *testing.T, m market) {
		m.put(documents...)
		m.expect("zoe\u0308 D read tessera://market/Étude", "granted")
		listed, err := m.Documents(t.Context())
		if err != nil || len(listed) != len(documents) {
			t.Fatal(listed, err)
		}
		for i, d := range documents {
			if info, content, err := m.Document(t.Context(), d.Name); err != nil || !bytes.Equal(content, d.Content) || info != listed[i] {
				t.Errorf("%s: %+v %q %v", d.Name, info, content, err)
			}
		}
	})
}

func connect(t *testing.T, address string) *store.Client {
	client, err := store.New(address, store.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

func TestRulesAreStoredAsODRL(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		open(t, engine.Options{Store: address}).load(exampleMarket)
		found, err := connect(t, address).Ask(t.Context(), `PREFIX odrl: <http://www.w3.org/ns/odrl/2/> PREFIX ex: <http://example.org/> PREFIX t: <urn:tessera:>
			ASK { GRAPH t:graph:head { t:market t:graph ?market } GRAPH ?market { [] a odrl:Set ; odrl:permission [ a odrl:Permission ; odrl:assignee ex:Marketing ; odrl:target ex:InsurancePlan ;
				odrl:action odrl:read ; t:purpose ex:Scientific ; odrl:constraint [ odrl:leftOperand t:dataset.country ; odrl:operator odrl:eq ; odrl:rightOperand "NZ" ] ] } }`)
		if !found || err != nil {
			t.Errorf("not found: %v", err)
		}
	})
}

func TestDeepHierarchiesAndDiamonds(t *testing.T) {
	chain := func(from, to int) string {
		var text strings.Builder
		for i := from; i < to; i++ {
			fmt.Fprintf(&text, "ex:g%d skos:broader ex:g%d .\n", i+1, i)
		}
		return text.String()
	}
	var diamonds strings.Builder
	for i := range 40 {
		fmt.Fprintf(&diamonds, "ex:a%[1]d skos:broader ex:a%[2]d, ex:b%[2]d . ex:b%[1]d skos:broader ex:a%[2]d, ex:b%[2]d .\n", i+1, i)
	}
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("m.ttl", "ex:g0 a t:Group . ex:s a t:Subject ; odrl:partOf ex:g998 . ex:D a dcat:Dataset . ex:a0 a t:Purpose . ex:b0 a t:Purpose ."+chain(0, 998)+diamonds.String()),
			doc("p.rules", "⟨g0, D, use, a0, +⟩\n⟨g1, D, print, b39, -⟩"))
		m.expect("s D read a40", "granted", "s D print a1", "prohibited")
		_, err := m.Put(t.Context(), doc("x.ttl", "ex:top a t:Group . ex:g0 skos:broader ex:top ."))
		wantError(t, err, engine.ErrLimit, "1000 levels")
	})
}

func TestReadFilesNamesDocuments(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"one/m.ttl", "one/deep/P.RULES", "one/data.csv", "one/.git/x.ttl", "two/m.ttl", "shared/deny.rules"} {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(filepath.Join(root, "shared"), filepath.Join(root, "two/link")); err != nil {
		t.Fatal(err)
	}
	documents, err := engine.ReadFiles(root+"/one", root+"/two", root+"/one/deep/P.RULES")
	var names []string
	for _, d := range documents {
		names = append(names, d.Name)
	}
	if got := strings.Join(names, " "); err != nil || got != "deep/P.RULES one/m.ttl link/deny.rules two/m.ttl" {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := engine.ReadFiles(t.TempDir()); err == nil {
		t.Error("an empty folder is taken for a market")
	}
}
