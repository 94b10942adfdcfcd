package engine_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

const (
	clinic = `ex:Hub a t:Subject . ex:Ann a t:Subject . ex:Health a t:Category .
		ex:Science a t:Purpose . ex:Trials skos:broader ex:Science . ex:Ads a t:Purpose .
		ex:Cork skos:broader ex:Munster ; skos:altLabel "Corcaigh" . ex:Munster a skos:Concept ; skos:prefLabel "South West" .`
	patients = `@prefix p: <http://example.org/Patients/> . ex:Patients a dcat:Dataset ; dcat:theme ex:Health ; dct:creator "Til" ; t:attribute p:id, p:town, p:age, p:illness .
		p:id ex:type "identifier" . p:town ex:type "quasi-identifier" . p:age ex:type "quasi-identifier" . p:illness ex:type "sensitive" .`
	patientRows = "id,town,age,illness\nplain-1,Cork,34,flu\nplain-2,corcaigh,37,gout\nplain-3,Sligo,61,flu\nplain-4,Sligo,65,gout\n"
)

func openClinic(t testing.TB, options engine.Options) market {
	options.Keys = t.TempDir()
	if err := engine.Keys(options.Keys).Create("default"); err != nil {
		t.Fatal(err)
	}
	m := open(t, options)
	m.put(doc("clinic.ttl", clinic))
	m.putAs(m.as(engine.Owner, "Olga"), doc("patients.ttl", patients))
	return m
}

// summary writes a plan as its reason if it is denied, else as "output: method(attributes) ...".
func summary(plan engine.Plan) string {
	var outputs []string
	for _, output := range plan.Outputs {
		text := output.Name + ":"
		for _, step := range output.Steps {
			text += " " + step.Method + "(" + strings.Join(step.Attributes, ",") + ")"
		}
		outputs = append(outputs, text)
	}
	if outputs == nil {
		return string(plan.Reason)
	}
	return strings.Join(outputs, "; ")
}

func (m market) ingest(ctx context.Context, rows string, options engine.IngestOptions) (tables []string, _ error) {
	ingestion, err := m.Ingest(ctx, engine.IngestRequest{Subject: "Hub", Object: "Patients"}, strings.NewReader(rows), options)
	defer func() { _ = ingestion.Close() }()
	for _, table := range ingestion.Tables {
		var text strings.Builder
		if _, err := table.CSV.WriteTo(&text); err != nil {
			m.t.Fatal(err)
		}
		tables = append(tables, text.String())
	}
	return tables, err
}

func (m market) mustIngest(options engine.IngestOptions) []string {
	m.t.Helper()
	tables, err := m.ingest(m.t.Context(), patientRows, options)
	if err != nil {
		m.t.Fatal(err)
	}
	return tables
}

func TestPlans(t *testing.T) {
	m := openClinic(t, engine.Options{})
	const mask = "⟨Hub, Patients.{id}, suppression(), Any, out/dataset⟩ "
	for _, c := range []struct{ admin, owner, purpose, want string }{
		{"", "", "", "no-permission"},
		{"⟨Hub, Health, use, Any, +⟩", "", "", "no-permission"},
		{"⟨Hub, Health, ingest, Any, +⟩", "", "", "permitted"},
		{"⟨Hub, (Health, dataset.age > 17), ingest, Any, +⟩", "", "", "no-permission"},
		{"⟨Hub, Any, Any, Any, +⟩", mask, "", "out/Patients: suppression(id)"},
		{"⟨Hub, Any, Any, Trials, -⟩", mask, "Science", "prohibited"},
		{"⟨Hub, Any, Any, Trials, -⟩", mask, "Ads", "out/Patients: suppression(id)"},
		{"⟨Hub, (Patients, dataset.age < 18), ingest, Any, -⟩", mask, "", "prohibited"},
		{"⟨Ann, Patients, encrypt(), Any, x⟩", "", "", "no-permission"},
		// A vague purpose sheds no protection, and does not let the plain data in.
		{"", mask + "⟨Hub, Patients.{illness}, DROP(), Trials, out/Patients⟩", "Science", "out/Patients: suppression(id) drop(illness)"},
		{"", mask + "⟨Hub, Patients.{illness}, DROP(), Trials, out/Patients⟩", "Ads", "out/Patients: suppression(id)"},
		{"⟨Hub, Any, ingest, Any, +⟩", "⟨Hub, Patients, encrypt(), Trials, x⟩", "Science", "no-permission"},
		{"⟨Hub, Any, ingest, Any, +⟩", "⟨Hub, Patients, encrypt(), Trials, x⟩", "Ads", "permitted"},
		{"⟨Hub, Any, ingest, Any, +⟩", "⟨(Hub, subject.level = 1), Patients, encrypt(), Any, x⟩", "", "no-permission"},
		{"", mask + "⟨(Hub, subject.level = 1), Patients.{age}, DROP(), Any, out/Patients⟩", "", "out/Patients: suppression(id) drop(age)"},
		{"", mask + "⟨Hub, Patients.{age}, DROP(), Any, other⟩", "", "out/Patients: suppression(id); other: drop(age)"},
		{"⟨Hub, (Health, a_metadata.type = quasi-identifier), GENERALIZE(lev1), Any, out/dataset⟩", mask + "⟨Hub, Patients.{age}, DROP(), Any, other⟩", "",
			"out/Patients: generalize(age,town) suppression(id)"},
		{"⟨Hub, Health, encrypt(), Trials, safe⟩", mask, "Science", "no-permission"},
		{"⟨Hub, Patients.{age}, DROP(), Any, <http://example.org/out/Patients/age>⟩", mask, "", "out/Patients: drop(age) suppression(id)"},
	} {
		m.put(doc("admin.rules", c.admin))
		m.putAs(m.as(engine.Owner, "Olga"), doc("olga.rules", c.owner))
		if plan, err := m.Plan(t.Context(), engine.IngestRequest{Subject: "Hub", Object: "Patients", Purpose: c.purpose}); err != nil || summary(plan) != c.want {
			t.Errorf("%+v: got %s, %v", c, summary(plan), err)
		}
		m.expect("Hub Patients derive Ads", map[bool]string{true: "granted", false: "no-permission"}[strings.Contains(c.admin, "use,") || strings.Contains(c.admin, "Any, Any, +")])
	}
}

func TestBadIngestionRulesAreRefused(t *testing.T) {
	m := openClinic(t, engine.Options{})
	for rule, cause := range map[string]string{
		"Patients, encript(), Any, x":                                  "did you mean encrypt?",
		"Patients, KANONYMITY(1), Any, x":                              "k must",
		"Patients, KANONYMITY(k = 2, identifier = (idd)), Any, x":      "no attribute idd",
		"(Patients, dataset.age > 1), encrypt(), Any, x":               "cannot read dataset.age",
		"META(Patients), encrypt(), Any, x":                            "not to META",
		"Health, encrypt(), Any, dataset":                              "the source itself",
		"Patients, encrypt(), Any, Patients":                           "the source itself",
		`Patients, encrypt(), Any, "../x"`:                             "cannot name an output",
		"Patients, encrypt(), Any, x⟩ ⟨Ann, y, read, Any, +":           "y is not a declared",
		"Patients, encrypt(), Any, x⟩ ⟨Ann, x.{nothing}, read, Any, +": "no attribute nothing",
	} {
		m.refuse(t.Context(), doc("x.rules", "⟨Hub, "+rule+"⟩"), engine.ErrInvalid, "x.rules:1", cause)
	}
	rival := m.as(engine.Owner, "Max")
	m.putAs(rival, doc("max.ttl", "ex:Scraps a dcat:Dataset ; t:attribute ex:id ."))
	m.put(doc("admin.rules", "⟨Hub, Health, encrypt(), Any, safe/dataset⟩"))
	m.refuse(rival, doc("x.rules", "⟨Hub, Scraps, encrypt(), Any, Patients⟩"), engine.ErrForbidden, "Patients")
	m.refuse(rival, doc("x.rules", "⟨Ann, safe/Patients, read, Any, +⟩"), engine.ErrForbidden, "safe/Patients")
	m.refuse(rival, doc("x.ttl", "ex:Scraps t:virtualOf ex:Patients ."), engine.ErrForbidden, "virtualOf")
	m.refuse(rival, doc("x.ttl", "ex:Patients t:epsilonBudget 100 ."), engine.ErrForbidden, "epsilonBudget")
	m.refuse(rival, doc("ingested/outputs/safe/Patients.ttl", ""), engine.ErrForbidden, "only ingestions")
	m.refuse(t.Context(), doc("x.ttl", "ex:Patient t:epsilonBudget 1 ."), engine.ErrInvalid, "not declared")
	m.refuse(t.Context(), doc("x.ttl", "ex:Patients t:epsilonBudget -1 ."), engine.ErrInvalid, "not negative")
	m.refuse(t.Context(), doc("x.ttl", "ex:A a dcat:Dataset ; t:attribute ex:a ; t:outputOf ex:A ."), engine.ErrInvalid, "cycle")

	m.putAs(rival, doc("squat.ttl", `ex:Squat a dcat:Dataset ; dct:identifier "safe/Patients" .`))
	_, err := m.ingest(t.Context(), patientRows, engine.IngestOptions{})
	wantError(t, err, engine.ErrConflict, "another owner's")
}

func TestAnOutputEntersTheCatalog(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := openClinic(t, engine.Options{Store: address})
		olga := m.as(engine.Owner, "Olga")
		m.putAs(olga, doc("access.rules", "⟨Ann, out/Patients.{town, illness}, read, Any, +⟩"),
			doc("in.rules", "⟨Hub, Patients.{id}, deterministic-tokenization(), Any, out/dataset⟩ ⟨Hub, Patients.{town, age}, GENERALIZE(lev1), Any, out/dataset⟩"))
		m.expect("Ann out/Patients.{town} read Any", "unknown-object")
		m.refuse(olga, doc("in.rules", ""), engine.ErrConflict, "access.rules")

		for range 2 {
			tables, err := m.ingest(m.as(engine.Consumer, "Hub"), patientRows, engine.IngestOptions{})
			if err != nil || strings.Contains(tables[0], "plain") || strings.Count(tables[0], ",South West,30..39,") != 2 || !strings.Contains(tables[0], ",*,60..69,gout") {
				t.Fatal(tables, err)
			}
		}
		m.expect("Ann out/Patients.{town} read Any", "granted", "Ann out/Patients read Any", "no-permission", "Ann Patients.{town} read Any", "no-permission")
		if got := m.column(`PREFIX t: <urn:tessera:> PREFIX prov: <http://www.w3.org/ns/prov#> PREFIX dct: <http://purl.org/dc/terms/>
			SELECT ?name ?creator ?category ?method ?on ?parameter { ?d prov:wasDerivedFrom <http://example.org/Patients> ; dct:identifier ?name ; dct:creator ?creator ;
				<http://www.w3.org/ns/dcat#theme> ?category ; prov:wasGeneratedBy [ prov:endedAtTime ?time ; t:step ?s ] .
				?s t:method ?method ; t:rule ?rule ; t:on ?on OPTIONAL { ?s t:parameter ?parameter } FILTER (?on != "age") }`); !slices.Equal(got, []string{
			"out/Patients Til http://example.org/Health deterministic tokenization id ", "out/Patients Til http://example.org/Health generalize town level=1"}) {
			t.Errorf("the catalog has %q", got)
		}
		m.refuse(olga, doc("patients.ttl", strings.ReplaceAll(patients, "p:illness", "p:disease")), engine.ErrConflict, "illness unchanged")
		_ = m.Close()
		open(t, engine.Options{Store: address}).expect("Ann out/Patients.{town} read Any", "granted")
	})
}

func TestWhichRulesFollowAnOutput(t *testing.T) {
	for _, virtual := range []bool{false, true} {
		m := openClinic(t, engine.Options{})
		m.put(doc("in.rules", "⟨Hub, Patients.{id, age}, suppression(), Any, out⟩"))
		m.mustIngest(engine.IngestOptions{Virtual: virtual})
		const open = "⟨Ann, out, read, Any, +⟩ "
		for rules, answers := range map[string][2]string{
			"⟨Ann, Patients, read, Any, +⟩":                                       {"no-permission", "no-permission"},
			open + "⟨Ann, Patients, read, Any, -⟩":                                {"granted", "granted"},
			open + "⟨Ann, Health, read, Any, -⟩":                                  {"prohibited", "prohibited"},
			open + "⟨Ann, Patients.{id, illness}, read, Any, -⟩":                  {"granted", "prohibited"},
			open + "⟨Ann, (Patients, a_metadata.type = sensitive), read, Any, -⟩": {"granted", "prohibited"},
			open + "⟨Ann, (Patients, dataset.town = Cork), read, Any, -⟩":         {"granted", "dataset.town != Cork"},
			open + "⟨Ann, (Patients, dataset.age < 18), read, Any, -⟩":            {"granted", "prohibited"},
			open + "⟨Ann, (Health, dataset.id = x), read, Any, -⟩":                {"prohibited", "prohibited"},
			"⟨Ann, (Health, dataset.id != x), read, Any, +⟩":                      {"no-permission", "no-permission"},
			"⟨Ann, (out, dataset.id != x), read, Any, +⟩":                         {"dataset.id != x", "dataset.id != x"},
		} {
			m.put(doc("access.rules", rules))
			for i, object := range []string{"out.{id}", "out.{id,illness}"} {
				r := request("Ann " + object + " read Any")
				r.Explain = true
				d := m.decide(r)
				if answer(d) != answers[i] || (d.Reason == policy.Prohibited && !slices.ContainsFunc(d.Explanation.Rules, func(r policy.RuleTrace) bool { return r.Applies && r.Sign == "-" })) {
					t.Errorf("virtual %v, %s on %s: got %s", virtual, rules, object, answer(d))
				}
			}
		}
	}
}

func TestAProhibitionFollowsThroughAnOutputOfAnOutput(t *testing.T) {
	m := openClinic(t, engine.Options{})
	m.put(doc("p.rules", "⟨Hub, Patients.{id}, DROP(), Any, one⟩ ⟨Hub, one.{age}, suppression(), Any, two⟩"))
	rows := m.mustIngest(engine.IngestOptions{})[0]
	if _, err := m.Ingest(t.Context(), engine.IngestRequest{Subject: "Hub", Object: "one"}, strings.NewReader(rows), engine.IngestOptions{}); err != nil {
		t.Fatal(err)
	}
	m.put(doc("q.rules", "⟨Ann, two, read, Any, +⟩ ⟨Ann, Patients.{age, illness}, read, Any, -⟩"))
	m.expect("Ann two.{town,age} read Any", "granted", "Ann two.{illness} read Any", "prohibited")
}

func TestReadingAVirtualDatasetTransformsItsSourcesRows(t *testing.T) {
	m := openClinic(t, engine.Options{})
	m.putAs(m.as(engine.Owner, "Olga"), doc("v.ttl", "ex:Masked a dcat:Dataset ; t:virtualOf ex:Patients ; t:attribute ex:id, ex:age ."),
		doc("v.rules", `⟨Ann, (Masked, dataset.age = "30..39"), read, Any, +⟩`))
	read := func() (string, error) {
		var out strings.Builder
		_, err := m.Read(t.Context(), request("Ann Masked read Any"), strings.NewReader(patientRows), &out, engine.ReadOptions{})
		return out.String(), err
	}
	if got, err := read(); got != "" || err == nil || !strings.Contains(err.Error(), "no ingestion rule") {
		t.Errorf("without a rule: %q, %v", got, err)
	}
	m.put(doc("in.rules", "⟨(Hub, HAS subject.level), Patients.{id}, suppression(last = 1), Ads, Masked⟩ ⟨Ann, Patients.{age}, GENERALIZE(lev1), Trials, Masked⟩"))
	if got, err := read(); got != "id,age\n*1,30..39\n*2,30..39\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	m.put(doc("in.rules", "⟨Hub, Patients, differential-privacy(1, 0.01), Any, Masked⟩"))
	_, err := read()
	wantError(t, err, engine.ErrInvalid, "differential privacy")
}

func TestAFailedIngestionLeavesNothing(t *testing.T) {
	var audit failingWriter
	m := openClinic(t, engine.Options{Audit: &audit})
	const first = "⟨Hub, Patients.{id}, encrypt(), Any, first⟩ "
	for _, c := range []struct{ rules, rows, cause string }{
		{first + "⟨Hub, Patients, encrypt(other), Any, second⟩", patientRows, `"other"`},
		{first + "⟨Hub, Patients, KANONYMITY(5), Any, second⟩", patientRows, "cannot be met"},
		{first + "⟨Hub, Patients, l-diversity(3), Any, second⟩", patientRows, "cannot be met"},
		{first + "⟨Hub, (Health, a_metadata.type = public), KEEP(), Any, first⟩", patientRows, "no column"},
		{first + "⟨Hub, Health, KANONYMITY(k = 2, quasi-identifier = (zip)), Any, first⟩", patientRows, `no attribute "zip"`},
		{first, "town,age,illness\nplain,1,plain\n", `"id"`},
		{first, strings.ReplaceAll(patientRows, "\n", ",x\n"), "no attribute of Patients"},
		{first, patientRows + "plain-5,Cork\n", "data.csv:6"},
		{"⟨Hub, Patients, ingest, Any, +⟩", strings.ReplaceAll(patientRows, "\n", ",x\n"), "no attribute of Patients"},
	} {
		revision := m.put(doc("in.rules", c.rules)).Revision
		tables, err := m.ingest(t.Context(), c.rows, engine.IngestOptions{Name: "data.csv"})
		if now, _ := m.Revision(t.Context()); err == nil || tables != nil || now != revision || !strings.Contains(err.Error(), c.cause) || strings.Contains(err.Error(), "plain") {
			t.Errorf("%s: %v, %v", c.rules, tables, err)
		}
	}
	if strings.Contains(audit.String(), "plain") || !strings.Contains(audit.String(), `"event":"ingest"`) {
		t.Error(audit.String())
	}
}

// changing runs a function when its first bytes are read.
type changing struct {
	io.Reader
	change func()
}

func (c changing) Read(p []byte) (int, error) { c.change(); return c.Reader.Read(p) }

func TestAProhibitionThatLandsDuringAnIngestionStopsIt(t *testing.T) {
	m := openClinic(t, engine.Options{})
	m.put(doc("in.rules", "⟨Hub, Patients, encrypt(), Any, out⟩"))
	rows := changing{strings.NewReader(patientRows), func() { m.put(doc("no.rules", "⟨Hub, Any, ingest, Any, -⟩")) }}
	_, err := m.Ingest(t.Context(), engine.IngestRequest{Subject: "Hub", Object: "Patients"}, rows, engine.IngestOptions{})
	wantError(t, err, engine.ErrConflict, "plan changed")
}

func TestABudgetIsSpentOnlyOnce(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := openClinic(t, engine.Options{Store: address})
		m.put(doc("in.rules", "⟨Hub, Patients, differential-privacy(epsilon = 0.1, delta = 1e-30), Any, counts⟩"), doc("budget.ttl", "ex:Patients t:epsilonBudget 0.3 ."))
		var all sync.WaitGroup
		released := make(chan bool, 6)
		for range cap(released) {
			all.Go(func() {
				if _, err := m.ingest(t.Context(), patientRows, engine.IngestOptions{}); err == nil {
					released <- true
				}
			})
		}
		if all.Wait(); len(released) != 3 {
			t.Errorf("%d releases of 0.1 fit into 0.3", len(released))
		}
		m.delete("ingested/outputs/counts.ttl")
		_, err := m.ingest(t.Context(), patientRows, engine.IngestOptions{})
		wantError(t, err, engine.ErrConflict, "ε = 0.3 of its budget of 0.3")
		if got := m.column("SELECT * { ?d <urn:tessera:epsilonSpent> ?e ; <urn:tessera:deltaSpent> ?f FILTER (?e = 3e-1 && ?f = 3e-30) }"); len(got) != 1 {
			t.Errorf("the catalog has %v", got)
		}
	})
}

// BenchmarkIngest wraps and masks a million rows. Run it alone, since it reports all memory that the process has taken.
func BenchmarkIngest(b *testing.B) {
	m := openClinic(b, engine.Options{})
	m.put(doc("in.rules", "⟨Hub, Patients.{id}, deterministic-tokenization(), Any, out⟩ ⟨Hub, Patients.{illness}, encrypt(), Any, out⟩ ⟨Hub, Patients.{age}, distortion(), Any, out⟩"))
	for b.Loop() {
		in, out := io.Pipe()
		go func() {
			rows := bufio.NewWriter(out)
			fmt.Fprintln(rows, "id,town,age,illness")
			for i := range 1_000_000 {
				fmt.Fprintf(rows, "%d,Cork,%d,flu\n", i, i%90)
			}
			out.CloseWithError(rows.Flush())
		}()
		ingestion, err := m.Ingest(b.Context(), engine.IngestRequest{Subject: "Hub", Object: "Patients"}, in, engine.IngestOptions{})
		if err != nil || ingestion.Tables[0].RowsOut != 1_000_000 {
			b.Fatal(err)
		}
		_ = ingestion.Close()
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}
