package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

const annasRequest = "Anna InsurancePlan.{name,surname,dob,gender} read StatAnalysis"

func TestTheExamplesOfTheSourceText(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		if warnings := m.load(exampleMarket).Warnings; len(warnings) > 0 {
			t.Errorf("warnings: %v", warnings)
		}
		billy := m.decide(request("Billy InsurancePlan read Commercial origin=pc7.mycompany.com"))
		if answer(billy) != "prohibited" || ruleNames(billy) != "-hr-no-financial" || len(billy.Attributes) != 8 {
			t.Errorf("Billy: %+v", billy)
		}
		anna := m.decide(request(annasRequest))
		if answer(anna) != "dataset.country = NZ" || ruleNames(anna) != "+nz-marketing" || anna.Rules[0].Source.String() != "policy.rules:22:1" ||
			!slices.Equal(anna.Attributes, []string{"name", "surname", "dob", "gender"}) {
			t.Errorf("Anna: %+v", anna)
		}
		m.expect(
			"Anna InsurancePlan read StatAnalysis", "no-permission",
			"Anna InsurancePlan.{name,country} read StatAnalysis", "no-permission",
			"Anna InsurancePlan.{name} READ scientific", "dataset.country = NZ",
			"http://example.org/Anna http://example.org/InsurancePlan.{http://example.org/InsurancePlan/dob} http://x.org/read http://example.org/Research", "dataset.country = NZ",
			"Anna InsurancePlan.{name} Access Research", "no-permission",
			"Anna InsurancePlan.{name} read any", "no-permission",
			"anonymous InsurancePlan read StatAnalysis", "no-permission",
			"Anna CardHolder{name,surname} read Commercial", "no-permission",
			"anna InsurancePlan read Research", "unknown-subject",
			"Marketing InsurancePlan read Research", "unknown-subject",
			"Any InsurancePlan read Research", "unknown-subject",
			"Anna Financial read Research", "unknown-object",
			"Anna InsurancePlan.{nme} read Research", "unknown-attribute",
			"Anna InsurancePlan reed Research", "unknown-operation",
			"Anna InsurancePlan read http://example.org/Marketing", "unknown-purpose",
		)
	})
}

const smallMarket = `
ex:G a t:Group . ex:H skos:broader ex:G .
ex:ann a t:Subject ; odrl:partOf ex:H ; ex:age 30 ; ex:region "N", "S" ; ex:dept ex:d1 ; ex:dob "200-08-23" ; ex:home [ ex:city "X" ] ;
    ex:score "01"^^xsd:int ; ex:ratio 1.50 ; ex:since "2020-01-01T01:00:00+01:00"^^xsd:dateTime ; ex:city "Zu\u0308rich"@de-CH .
ex:d1 dct:identifier "Sales" .
ex:bob a odrl:Party .
ex:C a t:Category .
ex:D a dcat:Dataset ; dcat:theme ex:C ; dct:creator "Til" ; ex:level 2 ; t:attribute ex:name, ex:salary, ex:zone .
ex:name mc:semanticType "pii" .
ex:E a odrl:Asset .
ex:Sci a t:Purpose . ex:Res skos:broader ex:Sci . ex:Stat skos:broader ex:Sci .
ex:Com a t:Purpose . ex:MarketRes skos:broader ex:Com, ex:Res . ex:Edu rdfs:subClassOf t:Purpose .
ex:Access a t:Operation . ex:read a t:Operation ; skos:broader ex:Access . ex:peek skos:broader ex:read .
ex:EU a skos:Concept . ex:IT skos:broader ex:EU . ex:MI skos:broader ex:IT ; dct:identifier "Milan" . ex:mit a ex:University .
`

func TestWhichRulesApply(t *testing.T) {
	const all = "⟨Any, Any, Any, Any, +⟩\n"
	onEachStore(t, func(_ *testing.T, m market) {
		m.put(doc("m.ttl", smallMarket))
		for rules, cases := range map[string][]string{
			all + "⟨G, C, read, Res, -⟩": {
				"ann D read Sci", "prohibited", "ann D read Com", "prohibited", "ann D read Any", "prohibited", "ann D use MarketRes", "prohibited",
				"ann D Access Res", "prohibited", "ann D peek Res", "prohibited", "ann D Any Res", "prohibited",
				"ann D read Stat", "granted", "ann D read Edu", "granted", "ann D print Res", "granted", "bob D read Res", "granted", "ann E read Res", "granted",
			},
			all + "⟨Any, D.{salary}, Any, Any, -⟩":                           {"ann D read Sci", "prohibited", "ann D.{name,zone} read Sci", "granted", "anonymous D.{name} read Sci", "granted"},
			"⟨ann, D.{name}, read, Any, +⟩\n⟨ann, D.{salary}, read, Any, +⟩": {"ann D.{name} read Sci", "granted", "ann D.{name,salary} read Sci", "no-permission"},
			"⟨Any, Any, use, Any, +⟩": {
				"ann D http://localhost:8000/ns/mosaicrown/read Sci", "granted", "ann D http://example.org/read Sci", "granted", "ann D peek Sci", "granted",
				"ann D write Sci", "granted", "ann D display Sci", "granted", "ann D sell Sci", "no-permission", "ann D Access Sci", "no-permission",
			},
			"⟨Any, Any, write, Any, +⟩\n⟨Any, Any, Access, Any, +⟩":   {"ann D modify Sci", "granted", "ann D http://www.w3.org/ns/odrl/2/read Sci", "granted"},
			"⟨Any, Any, append, Any, +⟩":                              {"ann D modify Sci", "no-permission"},
			"⟨Any, (Any, a_metadata.type = pii), read, Any, +⟩":       {"ann D.{name} read Sci", "granted", "ann D read Sci", "no-permission", "ann E read Sci", "no-permission"},
			all + "⟨Any, (Any, a_metadata.type = pii), read, Any, -⟩": {"ann D.{zone} read Sci", "granted", "ann D read Sci", "prohibited", "ann E read Sci", "granted"},
			all: {"ann META(D) read Sci", "no-permission"},
			"⟨Any, META(C).{creator, category}, read, Any, +⟩": {
				"ann META(D).{creator} read Sci", "granted", "ann META(D) read Sci", "no-permission", "ann D read Sci", "no-permission", "ann META(D).{name} read Sci", "unknown-attribute",
			},
			"⟨anonymous, E, read, Any, +⟩": {"anonymous E read Sci", "granted", "ann E read Sci", "no-permission"},
			"⟨Any, D, read, Any, dataset.zone = N, +⟩\n⟨Any, D, read, Any, dataset.zone = S, +⟩\n⟨G, D, read, Any, dataset.salary > 5, -⟩": {
				"bob D read Sci", "dataset.zone IN (N, S)", "ann D read Sci", "dataset.zone IN (N, S) AND NOT dataset.salary > 5",
			},
			"⟨Any, D, read, Any, dataset.zone = N, +⟩\n⟨G, D, read, Any, dataset.zone IN (N, S), -⟩": {"ann D read Sci", "prohibited"},
			"⟨Any, D, read, Any, dataset.salary > 5 AND dataset.salary < 3, +⟩":                      {"ann D read Sci", "no-permission"},
			"⟨Any, D, read, Any, HAS dataset.zone OR NOT HAS dataset.zone, +⟩":                       {"ann D read Sci", "granted"},
			"⟨Any, D, read, Any, dataset.zone = N OR dataset.zone != N, +⟩":                          {"ann D read Sci", "dataset.zone = N OR dataset.zone != N"},
			"⟨Any, D, read, Any, dataset.zone IN subject.region, +⟩":                                 {"ann D read Sci", "dataset.zone IN (N, S)", "bob D read Sci", "no-permission"},
			"⟨Any, D, read, Any, dataset.zone PARTOF IT, +⟩":                                         {"ann D read Sci", `dataset.zone IN (IT, "http://example.org/IT", Milan, "http://example.org/MI")`},
			"⟨Any, D, read, Any, dataset.zone = N, -⟩":                                               {"ann D read Sci", "no-permission"},
		} {
			m.put(doc("p.rules", rules))
			m.expect(cases...)
		}
	})
}

func TestConditionsHaveThreeValues(t *testing.T) {
	values := map[string][]string{
		"true": {
			"subject.age >= 18", "subject.age = 30.0", "subject.region = S", "subject.score = 1", `subject.score = "1"`, "subject.ratio = 1.5",
			"subject.since = 2020-01-01", "subject.city = Zürich", "subject.dept = Sales", "subject.dept = <http://example.org/d1>",
			`subject.dept = "http://example.org/d1"`, "subject.id = ann", "subject.group = G", "d_metadata.category = C", "d_metadata.level < subject.age",
			"d_metadata.none != 1", "HAS subject.dob", "HAS subject.home", "context.n > 9", "context.n > context.small", "subject.none = 1 OR TRUE",
			"ORIGIN(corp.com)", "WORKINGHOURS()", "PURPOSE(Sci)", "context.where PARTOF EU", "context.where HASPART <http://example.org/MI>",
			"context.who ISA <http://example.org/University>", "context.time < 2027-01-01",
		},
		"false": {
			"subject.region != S", "subject.age < 4", "subject.id = Ann", "subject.dept = d1", "subject.dept = <http://other.org/Sales>", "subject.group = ann",
			"d_metadata.none = 1", "d_metadata.none = context.none", "a_metadata.none < 1", "HAS subject.type", "HAS context.none", "HAS dataset.none",
			"subject.none = 1 AND FALSE", "ORIGIN(orp.com)", "PURPOSE(Edu)", `context.n > "9"`, "context.where PARTOF Milan",
		},
		"unknown": {
			"subject.none = 1", "subject.none != 1", "context.none = x", "dataset.none = 1", "subject.dob < 2000-01-01", "subject.region > 1", "subject.home = X",
			"ORIGIN(10.0.0.0/8)", "PURPOSE(MarketRes)", "XONE(TRUE, subject.none = 1)", "context.none PARTOF EU",
		},
	}
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("m.ttl", smallMarket+`t:market t:workingHours "Sun 09:00-12:00" ; t:timeZone "Pacific/Auckland" .`))
		for want, conditions := range values {
			for _, condition := range conditions {
				m.put(doc("p.rules", fmt.Sprintf("⟨Any, D, print, Any, %s, +⟩\n⟨Any, D, play, Any, +⟩\n⟨Any, D, play, Any, %[1]s, -⟩", condition)))
				const rest = " Res origin=pc.corp.com time=2026-01-03T21:00:00Z n=10 small=9 where=IT who=mit"
				permits, spares := answer(m.decide(request("ann D print"+rest))) == "granted", answer(m.decide(request("ann D play"+rest))) == "granted"
				if permits != (want == "true") || spares != (want == "false") {
					t.Errorf("%s should be %s; a permission applies: %v, a prohibition does: %v", condition, want, permits, !spares)
				}
			}
		}
	})
}

func TestNamesAndValuesAreOnlyText(t *testing.T) {
	const odd = `x" } } ; DROP ALL ; # \u0022 \ ' -- $term`
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("o'd d/#?.ttl", fmt.Sprintf(`ex:s a t:Subject ; dct:identifier %[1]q ; ex:tag %[1]q . ex:p a t:Purpose ; dct:identifier %[1]q .
			ex:D a dcat:Dataset ; dct:identifier %[1]q ; t:attribute ex:a . ex:a dct:identifier %[1]q .`, odd)),
			doc(`"} .rules`, fmt.Sprintf("rule: %[1]q\nsubject: %[1]q\nobject: %[1]q.{%[1]q}\noperation: read\npurpose: %[1]q\ncondition: dataset.%[1]q = subject.tag\nsign: +", odd)))
		r := policy.Request{Subject: odd, Object: odd, Attributes: []string{odd}, Operation: "read", Purpose: odd, Explain: true}
		d := m.decide(r)
		if d.Outcome != policy.Conditional || d.Rules[0].Name != odd || d.Filter.SQL.Args[0] != odd || d.Filter.SQL.Where != `"`+strings.ReplaceAll(odd, `"`, `""`)+`" = ?` {
			t.Errorf("%+v %+v", d, d.Filter)
		}
		for _, r.Subject = range []string{`" } UNION { ?term ?p ?o } #`, "http://example.org/s> t:key ?key } #", "http://example.org/x/../s", "\\", "a\nb"} {
			if d := m.decide(r); d.Reason != policy.UnknownSubject {
				t.Errorf("%q: %+v", r.Subject, d)
			}
		}
	})
}

func TestAnExplanationShowsEachRule(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		m.expect("Billy CardHolder.{cid,name} Access Commercial", "prohibited")
		r := request("Billy CardHolder.{cid,name} Access Commercial")
		r.Explain = true
		explanation := m.decide(r).Explanation
		var got []string
		for _, rule := range explanation.Rules {
			got = append(got, fmt.Sprint(rule.Name, " ", rule.Applies))
			for _, part := range rule.Parts {
				got = append(got, fmt.Sprint(part.Matched, " ", part.Detail))
			}
			if rule.Condition != nil {
				for _, part := range rule.Condition.Parts {
					got = append(got, part.Text+" is "+part.Value+": "+part.Detail)
				}
			}
		}
		want := []string{
			"hr-no-financial true", "true Billy → HumanResource", "true CardHolder → Financial", "true Access overlaps read", "true Commercial → Any",
			"hr-personal-info false", "true Billy → HumanResource", "true CardHolder → Financial → Company", "false Access is not under read", "true Commercial",
			"a_metadata.type = personal_info is per-attribute: false for cid; true for name", `ORIGIN("mycompany.com") is unknown: context.origin is absent`,
		}
		if !slices.Equal(got, want) {
			t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
		if !slices.ContainsFunc(explanation.Queries, func(query string) bool {
			return strings.Contains(query, "<http://example.org/HumanResource>") && strings.Contains(query, "t:under* ?above")
		}) {
			t.Errorf("the queries lack the subject's path: %v", explanation.Queries)
		}
		r = request("Anna CardHolder read Research")
		r.Explain = true
		rules := m.decide(r).Explanation.Rules
		if i := slices.IndexFunc(rules, func(r policy.RuleTrace) bool { return r.Name == "nz-marketing" }); i < 0 || rules[i].Parts[1].Detail != "CardHolder is not under InsurancePlan" {
			t.Errorf("Anna's rule on another dataset is not shown: %+v", rules)
		}
		r.Subject = "Ana"
		if detail := m.decide(r).Detail; !strings.HasSuffix(detail, "did you mean Anna?") {
			t.Errorf("detail: %s", detail)
		}
	})
}

func TestBadRequestsGetErrors(t *testing.T) {
	m := open(t, engine.Options{})
	m.put(doc("m.ttl", smallMarket+"<http://other.org/sci> a t:Purpose . <http://other.org/Edu> a t:Purpose ; owl:equivalentClass ex:Edu ."))
	m.expect("ann D read http://example.org/Sci", "no-permission", "ann D read Edu", "no-permission")
	_, err := m.Decide(t.Context(), request("ann D read Sci"))
	wantError(t, err, engine.ErrInvalid, "$.purpose", "<http://example.org/Sci> and <http://other.org/sci>")

	bad := policy.Request{Object: "D.{name}", Attributes: []string{"name"}, Operation: "\xff", Purpose: "Res", Dialect: "cobol", AtLeast: "soon", Context: map[string]any{"a": map[string]any{}}}
	_, err = m.DecideBatch(t.Context(), []policy.Request{request("ann D read Res"), bad})
	wantError(t, err, engine.ErrInvalid, "$.requests[1].subject", ".attributes", ".operation", ".dialect", ".at_least", ".context.a")
	_, err = m.DecideBatch(t.Context(), make([]policy.Request, engine.MaxBatch+1))
	wantError(t, err, engine.ErrLimit)
}
