package engine_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

func (m market) query(sparql, mediaType string) string {
	m.t.Helper()
	results, err := m.Query(m.t.Context(), sparql)
	if err != nil {
		m.t.Fatalf("%s: %v", sparql, err)
	}
	content, err := results.As(mediaType)
	if err != nil {
		m.t.Fatal(err)
	}
	return string(content)
}

// column returns the rows of a query, sorted, each with its cells parted by spaces.
func (m market) column(sparql string) (values []string) {
	m.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(m.query(sparql, "text/csv"))).ReadAll()
	if err != nil {
		m.t.Fatal(err)
	}
	for _, row := range rows[1:] {
		values = append(values, strings.Join(row, " "))
	}
	slices.Sort(values)
	return values
}

const restricted = `ex:price a t:Restricted . ex:contact a t:Restricted . ex:note a t:Restricted .
	ex:CardHolder ex:price "hidden-price" ; ex:contact [ ex:phone "hidden-phone" ] ; dct:publisher ex:Anna .
	<http://example.org/CardHolder/name> ex:note "hidden-note" .`

func TestTheCatalogHasNoProfileMembershipRuleOrToken(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		m.put(doc("restricted.ttl", restricted))
		if _, err := m.CreateToken(t.Context(), engine.Token{Subject: "Billy", Role: engine.Consumer}); err != nil {
			t.Fatal(err)
		}
		if got := m.column(`PREFIX dcat: <http://www.w3.org/ns/dcat#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
			SELECT (COUNT(*) AS ?n) { ?d a dcat:Dataset ; dcat:theme/skos:broader* <http://example.org/Company> }`); got[0] != "4" {
			t.Errorf("Company has %v datasets", got)
		}
		for _, query := range []string{
			"SELECT * { ?s ?p ?o }", "SELECT * { GRAPH ?g { ?s ?p ?o } }",
			"SELECT * FROM <urn:tessera:graph:tokens> { ?s ?p ?o }", "SELECT * FROM <urn:tessera:graph:head> { ?s ?p ?o }",
			"SELECT * FROM NAMED <urn:tessera:graph:documents> { GRAPH ?g { ?s ?p ?o } }",
			"SELECT * { GRAPH <urn:tessera:graph:tokens> { ?s ?p ?o } }", "SELECT * { VALUES ?g { <urn:tessera:graph:head> } GRAPH ?g { ?s ?p ?o } }",
			`SELECT * { GRAPH ?c { } BIND (IRI(STRBEFORE(STR(?c), ":catalog")) AS ?g) GRAPH ?g { ?s ?p ?o } }`,
			`SELECT * { GRAPH ?c { } BIND (IRI(STRBEFORE(STR(?c), ":catalog")) AS ?g) FILTER EXISTS { GRAPH ?g { ?s ?p ?o } } BIND ("hidden-" AS ?x) }`,
			`SELECT * { BIND (IRI(CONCAT("urn:x-a", "rq:UnionGraph")) AS ?g) GRAPH ?g { ?s ?p ?o } }`,
			"DESCRIBE <http://example.org/Anna> <http://example.org/CardHolder> <urn:tessera:market>", "CONSTRUCT WHERE { ?s ?p ?o }",
		} {
			results, err := m.Query(t.Context(), query)
			if err != nil {
				t.Fatalf("%s: %v", query, err)
			}
			content, _ := results.As(results.MediaTypes()[0])
			for _, secret := range []string{"Billy", "mybank", "Marketing", "nz-marketing", "hidden-", "tessera:revision", "t:revision", "tessera:about"} {
				if strings.Contains(string(content), secret) {
					t.Errorf("%s shows %s", query, secret)
				}
			}
		}
	})
}

func TestACatalogQueryReachesNoOtherServerAndChangesNothing(t *testing.T) {
	var calls atomic.Int32
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	defer other.Close()
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		m.put(doc("s.ttl", `ex:service a dcat:Dataset ; dct:title "Customer Service" .`))
		for _, query := range []string{
			"SELECT * { SERVICE <URL> { ?s ?p ?o } }", "SELECT * { sErViCe SILENT <URL> { ?s ?p ?o } }", `SELECT * { \u0053ERVICE <URL> { ?s ?p ?o } }`,
			"SELECT * { ?a ?b 1SERVICE<URL>{ ?s ?p ?o } }", "PREFIX : <URL> SELECT * { SERVICE: { ?s ?p ?o } }", "SELECT * { #\rSERVICE <URL> { ?s ?p ?o } }",
			`SELECT * { BIND ("\u0022 AS ?x) SERVICE <URL> { ?s ?p ?o } #" AS ?y)` + "\n}", "PREFIX : <URL> SELECT * { FILTER(1<2)SERVICE:#>\n{ ?s ?p ?o } }",
			"SELECT * FROM <URL> { ?s ?p ?o }", "LOAD <URL>", "DROP ALL", "ASK {} ; DROP ALL", "PREFIX a: <a:> INSERT DATA { a:a a:a a:a }",
		} {
			_, err := m.Query(t.Context(), strings.ReplaceAll(query, "URL", other.URL+"/"))
			if calls.Load() > 0 || (err != nil && !errors.Is(err, engine.ErrUnreadable)) {
				t.Fatalf("%s: %d calls, %v", query, calls.Load(), err)
			}
		}
		for query, kind := range map[string]error{
			"SELECT * { SERVICE <a:b> {} }": engine.ErrUnreadable, "DROP ALL": engine.ErrUnreadable, "SELECT * { ?s }": engine.ErrUnreadable,
			"ASK { FILTER (<java:java.lang.Object>()) }":                          engine.ErrUnreadable,
			"ASK " + strings.Repeat("{", 17) + strings.Repeat("}", 17):            engine.ErrLimit,
			"ASK { FILTER (" + strings.Repeat("1 + ", 5000) + "1) }":              engine.ErrLimit,
			"ASK { FILTER (\"" + strings.Repeat("long text ", 7000) + "\" = 1) }": engine.ErrLimit,
		} {
			_, err := m.Query(t.Context(), query)
			wantError(t, err, kind)
		}
		// The longest chains that the limits let through do not exhaust the store's stack.
		for _, query := range []string{"ASK { FILTER (" + strings.Repeat("1 + ", 990) + "1) }", "ASK { " + strings.Repeat("{} UNION ", 660) + "{} }", "ASK { <a:a> " + strings.Repeat("a|", 990) + "a ?o }"} {
			if _, err := m.Query(t.Context(), query); errors.Is(err, engine.ErrUnavailable) {
				t.Errorf("%.40s: %v", query, err)
			}
		}
		if got := m.query(`PREFIX ex: <http://example.org/> SELECT ?service { ex:service ?p ?service FILTER (?service = "Customer Service") }`, "text/csv"); got != "service\r\nCustomer Service\r\n" {
			t.Errorf("the word as text gives %q", got)
		}
		m.expect(annasRequest, "dataset.country = NZ")
	})
}

func TestASlowCatalogQueryIsCutOff(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address, CatalogTimeout: 300 * time.Millisecond, NoCache: true})
		m.load(exampleMarket)
		_, err := m.Query(t.Context(), "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }")
		wantError(t, err, engine.ErrCutOff)
		m.expect(annasRequest, "dataset.country = NZ")
	})
}

func TestSearch(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		m.put(doc("staff.ttl", `ex:Staff a dcat:Dataset ; odrl:partOf ex:Personnel ; dcat:keyword "Payroll" .`))
		for search, want := range map[engine.Search]string{
			{Category: "Personnel"}: "Staff of 1", {Text: "PAYROLL"}: "Staff of 1", {Text: "credit holders", Category: "Company"}: "CardHolder of 1", {Category: "Public"}: "of 0",
			{Category: "Company", Page: engine.Page{Offset: 1, Limit: 2}}: "InsurancePlan MaterializedInsurancePlan of 5",
		} {
			list, err := m.Datasets(t.Context(), search)
			got := ""
			for _, dataset := range list.Items {
				got += dataset.Name + " "
			}
			if got += fmt.Sprint("of ", list.Total); got != want || err != nil {
				t.Errorf("%+v: got %s, %v", search, got, err)
			}
		}
		_, err := m.Datasets(t.Context(), engine.Search{Category: "Nothing"})
		wantError(t, err, engine.ErrNotFound, "Nothing")
	})
}

func TestRestrictedMetadataNeedARuleOnMETA(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		m.put(doc("restricted.ttl", restricted), doc("meta.rules", "⟨Anna, META(CardHolder).{price}, read, Any, +⟩ ⟨Any, META(Company), read, Research, +⟩ ⟨Billy, CardHolder, use, Any, +⟩"))
		for _, c := range []struct {
			role                    engine.Role
			subject, purpose, shown string
		}{
			{engine.Consumer, "Billy", "", ""}, {engine.Owner, "Max", "", ""}, {engine.Editor, "Ed", "", ""}, {engine.Consumer, "Anna", "", "price"},
			{engine.Consumer, "Billy", "Research", "price phone note"}, {engine.Admin, "root", "", "price phone note"},
		} {
			metadata, err := m.Metadata(m.as(c.role, c.subject), policy.Request{Object: "CardHolder", Purpose: c.purpose})
			text, _ := json.Marshal(metadata)
			shown := slices.DeleteFunc([]string{"price", "phone", "note"}, func(name string) bool { return !strings.Contains(string(text), "hidden-"+name) })
			if err != nil || strings.Join(shown, " ") != c.shown || metadata.Withheld != 3-len(shown) || metadata.Properties["creator"][0] != "Til" {
				t.Errorf("%+v: %s, %v", c, text, err)
			}
		}
		_, err := m.Metadata(m.as(engine.Consumer, "Billy"), policy.Request{Subject: "Anna", Object: "CardHolder"})
		wantError(t, err, engine.ErrForbidden)
	})
}

// BenchmarkSearch looks for a category in a catalog of 20,000 datasets, with nothing cached.
func BenchmarkSearch(b *testing.B) {
	var catalog strings.Builder
	catalog.WriteString("ex:c0 a t:Category .\n")
	for i := 1; i < 200; i++ {
		fmt.Fprintf(&catalog, "ex:c%d skos:broader ex:c%d .\n", i, (i-1)/4)
	}
	for i := range 20_000 {
		fmt.Fprintf(&catalog, "ex:d%d a dcat:Dataset ; dcat:theme ex:c%d ; dct:title 'Dataset %[1]d' ; t:attribute ex:d%[1]d_a, ex:d%[1]d_b .\n", i, i%200)
	}
	m := open(b, engine.Options{DataDir: b.TempDir(), NoCache: true})
	m.put(doc("catalog.ttl", catalog.String()))
	b.Run("list", func(b *testing.B) {
		for b.Loop() {
			if list, err := m.Datasets(b.Context(), engine.Search{Category: "c1"}); err != nil || list.Total != 8500 {
				b.Fatal(list.Total, err)
			}
		}
	})
	b.Run("sparql", func(b *testing.B) {
		for b.Loop() {
			if found := m.column(`PREFIX dcat: <http://www.w3.org/ns/dcat#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
				SELECT ?d { ?d dcat:theme/skos:broader* <http://example.org/c1> }`); len(found) != 8500 {
				b.Fatal(len(found))
			}
		}
	})
}

func TestTheManualsQueriesFindSomething(t *testing.T) {
	manual, err := os.ReadFile("../docs/catalog.md")
	if err != nil {
		t.Fatal(err)
	}
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	for _, block := range strings.Split(string(manual), "```sparql")[1:] {
		query, _, _ := strings.Cut(block, "```")
		results, err := m.Query(t.Context(), query)
		if err != nil {
			t.Fatal(query, err)
		}
		if content, _ := results.As(results.MediaTypes()[0]); !strings.Contains(string(content), "http://example.org/") {
			t.Errorf("%s gives %s", query, content)
		}
	}
}
