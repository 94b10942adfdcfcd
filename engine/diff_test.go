package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/reference"
)

func describeDiff(d engine.Differences) (lines []string) {
	for _, item := range d.Items {
		r := item.Request
		lines = append(lines, strings.TrimSpace(fmt.Sprint(item.Effect, " ", r.Subject, " ", r.Object, " ", r.Operation, " ", r.Purpose, " ", item.After.Filter)))
	}
	return lines
}

func TestDiff(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		_, rival := m.twoOwners()
		revision := m.revision()
		_, stored, _ := m.Document(t.Context(), "policy.rules")
		for _, c := range []struct {
			document engine.Document
			want     []string
		}{
			{doc("policy.rules", "\n\n"+string(stored)), nil},
			{doc("policy.rules", strings.Replace(string(stored), "country = NZ", "country IN (NZ, AU)", 1)), []string{"opens Anna InsurancePlan read Scientific dataset.country IN (NZ, AU)"}},
			{doc("policy.rules", strings.Replace(string(stored), "country = NZ", "country = AU", 1)), []string{"changes Anna InsurancePlan read Scientific dataset.country = AU"}},
			{doc("x.rules", "⟨Any, InsurancePlan.{dob}, Any, Research, -⟩"), []string{"closes Anna InsurancePlan read Scientific"}},
			{doc("x.rules", "⟨Billy, CardHolder, print, Any, ORIGIN(a.org), +⟩"), []string{"opens Billy CardHolder print Any ORIGIN(\"a.org\")"}},
			{doc("x.ttl", "ex:Anna odrl:partOf ex:HumanResource ."), []string{"closes Anna InsurancePlan read Scientific"}},
			{doc("x.ttl", `ex:Zoe a t:Subject ; odrl:partOf ex:Tele ; ex:citizenship "NZ" .`), []string{"opens Zoe InsurancePlan read Scientific dataset.country = NZ"}},
			{doc("x.ttl", "ex:Commercial skos:broader ex:Scientific ."), []string{"opens Anna InsurancePlan read Commercial dataset.country = NZ"}},
		} {
			d := must(m.Diff(t.Context(), engine.Write{Put: []engine.Document{c.document}}, engine.Page{}))
			if got := describeDiff(d); !slices.Equal(got, c.want) || !d.Complete {
				t.Errorf("%.200s: got %q", c.document.Content[max(0, len(c.document.Content)-200):], got)
			}
		}
		if got := describeDiff(must(m.Diff(rival, engine.Write{Put: []engine.Document{doc("x.rules", "⟨Billy, Any, print, Any, +⟩")}}, engine.Page{}))); !slices.Equal(got, []string{"opens Billy Scraps print Any"}) {
			t.Errorf("an owner's diff: %q", got)
		}
		_, err := m.Diff(rival, engine.Write{Delete: []string{"policy.rules"}}, engine.Page{})
		if wantError(t, err, engine.ErrForbidden); m.revision() != revision {
			t.Error("a diff stored something")
		}
	})
}

func TestDiffMissesNoPairWhoseAccessChanges(t *testing.T) {
	m, changed := open(t, engine.Options{}), 0
	eachRandomMarket(t, m, 24, func(g reference.Generator, random *reference.Market, table randomTable) {
		next, other := *random, g.Market()
		switch g.IntN(5) {
		case 0:
			next.Purposes, next.Operations = other.Purposes, other.Operations
		case 1:
			next.Subjects, next.Objects = other.Subjects, other.Objects
		default:
			next.Rules = slices.Delete(slices.Clone(random.Rules), 0, 2)
		}
		d := must(m.Diff(t.Context(), engine.Write{Put: []engine.Document{doc("m.ttl", next.Turtle()), doc("p.rules", next.Notation())}}, engine.Page{Limit: 1000}))
		eachPair(random, func(subject, dataset string) {
			for _, r := range narrowest(random, subject, dataset) {
				asked := reference.Request{Subject: subject, Object: dataset, Attributes: r.Attributes, Operation: r.Operation, Purpose: r.Purpose,
					Context: map[string][]string{"time": {"2026-01-05T10:00:00Z"}}}
				if !slices.ContainsFunc(table.rows[:8], func(row map[string]string) bool { return random.Releases(asked, row) != next.Releases(asked, row) }) {
					continue
				}
				if changed++; !slices.ContainsFunc(d.Items, func(item engine.Difference) bool {
					return item.Request.Subject == subject && item.Request.Object == dataset
				}) {
					t.Errorf("%+v changes, and the diff has only %q\n%s", asked, describeDiff(d), next.Turtle())
				}
				return
			}
		})
	})
	if changed < 30 {
		t.Errorf("only %d pairs changed", changed)
	}
}

func TestDiffSeesMoreThanGrants(t *testing.T) {
	const (
		mask     = "⟨Hub, Patients.{id}, suppression(), Any, out⟩ "
		masked   = "out: suppression() on id"
		quasi    = "⟨Ann, (Patients, a_metadata.type = quasi-identifier), read, Any, +⟩ "
		apart    = "⟨Ann, Patients.{id}, read, Any, +⟩ ⟨Ann, Patients.{age}, read, Any, +⟩ ⟨Ann, Patients.{town}, read, Any, +⟩ "
		filtered = "⟨Ann, Patients.{id}, read, Any, -⟩ ⟨Ann, (Patients.{age}, dataset.town = Cork), read, Any, -⟩ "
		withDuty = `ex:p a odrl:Set ; odrl:permission [ odrl:assignee ex:Ann ; odrl:action odrl:print ; odrl:target ex:Patients ; odrl:duty [ odrl:action odrl:attribute ] ] .`
	)
	m := openClinic(t, engine.Options{})
	for _, c := range []struct {
		stored   string
		document engine.Document
		want     string
	}{
		{filtered + "⟨Ann, Patients.{age}, read, Any, +⟩ ⟨Ann, Patients.{town, illness}, read, Any, +⟩", doc("p.rules", filtered+"⟨Ann, Patients, read, Any, +⟩"),
			"opens Ann Patients [age illness town] read Any"},
		{quasi + apart, doc("p.rules", apart), "closes Ann Patients [age town] read Any"},
		{"⟨Ann, Patients, read, Any, WORKINGHOURS(), +⟩", doc("x.ttl", `t:market t:workingHours "Mon-Sun 00:00-23:00" .`), "changes Ann Patients [age id illness town] read Any"},
		{"⟨Ann, Patients, use, Any, +⟩", doc("x.ttl", withDuty), "changes Ann Patients [age id illness town] print Any"},
		{"", doc("p.rules", mask), "opens Hub Patients [] ingest Any " + masked},
		{"", doc("p.rules", "⟨(Hub, ORIGIN(a.org)), Patients.{id}, suppression(), Any, out⟩"), "opens Hub Patients [] ingest Any " + masked},
		{"⟨Hub, Any, ingest, Ads, -⟩", doc("x.rules", mask), "opens Hub Patients [] ingest Science " + masked},
		{mask, doc("x.rules", "⟨Hub, Any, ingest, Any, ORIGIN(a.org), -⟩"), "closes Hub Patients [] ingest Any"},
		{mask + "⟨Hub, Patients.{age}, DROP(), Any, out⟩", doc("p.rules", mask), "changes Hub Patients [] ingest Any " + masked},
		{mask, doc("p.rules", "\n"+mask), ""},
	} {
		m.put(doc("p.rules", c.stored))
		if got := describeSteps(must(m.Diff(t.Context(), engine.Write{Put: []engine.Document{c.document}}, engine.Page{}))); got != c.want {
			t.Errorf("%s, then %s: got %s", c.stored, strings.TrimPrefix(string(c.document.Content), prefixes), got)
		}
	}
	m.put(doc("p.rules", mask), doc("access.rules", "⟨Ann, out.{id}, read, Any, +⟩"))
	m.mustIngest(engine.IngestOptions{Virtual: true})
	weaker := engine.Write{Put: []engine.Document{doc("p.rules", strings.Replace(mask, "()", "(last = 4)", 1))}}
	if got := describeSteps(must(m.Diff(t.Context(), weaker, engine.Page{}))); !strings.Contains(got, "changes Ann out [id] read Any suppression(last = 4) on id") {
		t.Errorf("a virtual dataset's steps: %s", got)
	}
}

func describeSteps(d engine.Differences) string {
	var lines []string
	for _, item := range d.Items {
		r := item.Request
		lines = append(lines, strings.TrimSpace(fmt.Sprintln(item.Effect, r.Subject, r.Object, r.Attributes, r.Operation, r.Purpose, item.After.Steps)))
	}
	return strings.Join(lines, "\n")
}
