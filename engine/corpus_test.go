package engine_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/corpus"
)

func file(t *testing.T, path string) engine.Document {
	t.Helper()
	documents, err := engine.ReadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	return documents[0]
}

func TestTheConsortiumsDecisions(t *testing.T) {
	decided := 0
	for _, name := range []string{"demo", "assets"} {
		var cases []struct {
			Subject, Operation, Purpose, SQL string
			Granted                          bool
			Tables                           map[string][]string
		}
		if err := json.Unmarshal(file(t, corpus.Path(t, "mosaicrown", name+"-cases.json")).Content, &cases); err != nil {
			t.Fatal(err)
		}
		decided += len(cases)
		onEachStore(t, func(t *testing.T, m market) {
			m.load(corpus.Path(t, "mosaicrown", name))
			for _, c := range cases {
				granted := true
				for table, columns := range c.Tables {
					d := m.decide(policy.Request{Subject: c.Subject, Object: table, Attributes: columns, Operation: c.Operation, Purpose: c.Purpose})
					granted = granted && d.Outcome == policy.Granted
				}
				if granted != c.Granted {
					t.Errorf("%s, %s: granted is %v", c.Subject, c.SQL, granted)
				}
			}
		})
	}
	if decided != 18 {
		t.Errorf("%d cases", decided)
	}
}

func TestTheConsortiumsRowFilters(t *testing.T) {
	declarations := "mc:statistical a t:Purpose . <http://unibg.it/user/professor> a t:Subject . <http://unibg.it/user/secretary> a t:Subject ."
	for _, table := range []string{"student", "professor", "secretary"} {
		declarations += fmt.Sprintf("<%[1]s> a dcat:Dataset ; t:attribute <%[1]s/sex>, <%[1]s/age> .", "http://unibg.it/engineering/"+table)
	}
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("m.ttl", declarations), file(t, corpus.Path(t, "mosaicrown", "row-constraints.jsonld")))
		m.expect(
			"professor student read statistical", "dataset.sex = female AND dataset.age >= 18",
			"professor professor read statistical", "dataset.sex = male",
			"secretary secretary read statistical", "dataset.sex != female OR dataset.age <= 30",
		)
	})
}

func TestTheODRLTestSuite(t *testing.T) {
	folder := corpus.Path(t, "odrl-test-suite")
	lines := strings.Split(strings.TrimSpace(string(file(t, filepath.Join(folder, "cases.tsv")).Content)), "\n")[1:]
	for _, line := range lines {
		cells := strings.Fields(line)
		in := func(i int) engine.Document { return file(t, filepath.Join(folder, cells[i])) }
		report, err := engine.EvaluateODRL(t.Context(), engine.ODRLCase{Policy: in(0), Request: in(1), State: new(in(2))}, engine.Options{})
		if err != nil || string(report.Outcome) != cells[3] || len(report.Explanation.Rules) != 1 {
			t.Errorf("%s: %s, %v", line, report.Outcome, err)
		}
	}
	if len(lines) < 48 {
		t.Errorf("%d cases", len(lines))
	}
}

func TestPublishedPoliciesConvertOrSayWhyNot(t *testing.T) {
	refusals := map[string]string{
		"example-05.jsonld": `$.permission[0].summary: the key "summary" means nothing`, "example-30.jsonld": "this rule is empty",
		"example-06.jsonld": ":5:4: this is not JSON", "example-07.jsonld": ":8:4: this is not JSON", "example-10.jsonld": ":6:4: this is not JSON",
		"example-11.jsonld": ":6:4: this is not JSON", "example-15.jsonld": ":23:1: this is not JSON", "example-29.jsonld": ":17:9: this is not JSON",
		"gaiax-ovc-constraint.json": `"ovc:constraint" in a permission is not ODRL`, "edc-agreement-via-pap.json": `"edctype" means nothing`,
		"ids-purpose-template.jsonld": "JSON has no comments", "ids-text-resource.jsonld": `"contractOffer" means nothing`,
	}
	examples, _ := filepath.Glob(corpus.Path(t, "w3c-odrl", "model-examples") + "/*.jsonld")
	spaces, _ := filepath.Glob(corpus.Path(t, "data-spaces") + "/*.json*")
	if len(examples) != 35 || len(spaces) != 16 {
		t.Fatalf("%d examples and %d policies", len(examples), len(spaces))
	}
	for _, path := range append(examples, spaces...) {
		d := file(t, path)
		if want := refusals[d.Name]; want != "" {
			if _, err := engine.Convert(d, engine.Rules, engine.ConvertOptions{}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %s", d.Name, err, want)
			}
			continue
		}
		// Each comparison and each action of the original is still there after the way through the notation.
		original := strings.ReplaceAll(string(d.Content), "\x00", "")
		again := string(convert(t, convert(t, d, engine.Rules), engine.JSONLD).Content)
		_, again, _ = strings.Cut(again, "\n  },\n")
		for _, key := range []string{`leftOperand"`, `action"`} {
			want := strings.Count(original, key)
			if key == `leftOperand"` {
				want += strings.Count(original, "isAllOf") // one of two values becomes two comparisons
			}
			if got := strings.Count(again, key); got != want {
				t.Errorf("%s has %d of %s, and converted %d:\n%s", d.Name, want, key, got, again)
			}
		}
	}
}

func TestThePublishedODRLOntologyLoads(t *testing.T) {
	content, err := os.ReadFile(corpus.Path(t, "w3c-odrl", "ODRL22.ttl"))
	if err != nil {
		t.Fatal(err)
	}
	m := open(t, engine.Options{})
	m.put(engine.Document{Name: "odrl.ttl", Content: content}, doc("m.ttl", smallMarket), doc("p.rules", "⟨Any, D, use, Any, +⟩"))
	m.expect("ann D display Res", yes, "ann D sell Res", no)
}
