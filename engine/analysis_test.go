package engine_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/reference"
	"example.com/tessera/engine/policy"
)

// narrowest returns every request of a subject on a dataset that has at most one attribute.
func narrowest(random *reference.Market, subject, dataset string) (requests []policy.Request) {
	choices := [][]string{nil}
	for _, attribute := range slices.Sorted(maps.Keys(random.Datasets[dataset].Attributes)) {
		choices = append(choices, []string{attribute})
	}
	// No random rule names lend, which stands for the built-in actions.
	for _, operation := range append(random.Operations.Nodes(), "lend") {
		for _, purpose := range random.Purposes.Nodes() {
			for _, attributes := range choices {
				requests = append(requests, policy.Request{Subject: subject, Object: dataset, Attributes: attributes, Operation: operation, Purpose: purpose})
			}
		}
	}
	return requests
}

func eachPair(random *reference.Market, test func(subject, dataset string)) {
	for _, subject := range append(slices.Sorted(maps.Keys(random.Profiles)), "anonymous") {
		for _, dataset := range slices.Sorted(maps.Keys(random.Datasets)) {
			test(subject, dataset)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestWhoWhatAndTheSearchesAgreeWithDecide(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		listed := 0
		eachRandomMarket(t, m, rounds(t, 12), func(g reference.Generator, random *reference.Market, _ randomTable) {
			eachPair(random, func(subject, dataset string) {
				uses := func(list engine.List[engine.Access]) []engine.Use {
					i := slices.IndexFunc(list.Items, func(a engine.Access) bool { return a.Subject == subject && a.Object == dataset })
					return append(list.Items, engine.Access{})[(i+len(list.Items)+1)%(len(list.Items)+1)].Uses
				}
				who, what := uses(must(m.Who(t.Context(), engine.Question{Object: dataset}))), uses(must(m.What(t.Context(), engine.Question{Subject: subject})))
				if listed += len(who); fmt.Sprint(who) != fmt.Sprint(what) {
					t.Errorf("%s on %s: who has %v, what has %v", subject, dataset, who, what)
				}
				for _, use := range who {
					d := m.decide(policy.Request{Subject: subject, Object: dataset, Attributes: use.Attributes, Operation: use.Operation, Purpose: use.Purpose})
					if d.Outcome == policy.Denied || d.Outcome != use.Decision || (d.Filter != nil && d.Filter.Text != use.Filter) {
						t.Errorf("%s on %s: %+v is listed, and decide says %s", subject, dataset, use, answer(d))
					}
				}
				requests := narrowest(random, subject, dataset)
				for _, r := range requests {
					d := m.decide(r)
					if d.Outcome != policy.Denied && !slices.ContainsFunc(who, func(use engine.Use) bool {
						return random.Operations.Under(r.Operation, use.Operation) && random.Purposes.Under(r.Purpose, use.Purpose) &&
							(r.Attributes == nil || slices.Contains(use.Attributes, r.Attributes[0]))
					}) {
						t.Errorf("%+v is %s, and nothing listed covers it: %+v", r, answer(d), who)
					}
				}
				r := requests[g.IntN(len(requests))]
				for _, free := range []*string{&r.Subject, &r.Object, &r.Operation} {
					granted, name := m.decide(r).Outcome == policy.Granted, *free
					*free = ""
					if found := must(m.Allowed(t.Context(), engine.Evaluation{Type: "dataset", Request: r})); slices.Contains(found, name) != granted && subject != "anonymous" {
						t.Errorf("%+v finds %v, though granted is %v for %s", r, found, granted, name)
					}
					*free = name
				}
			})
		})
		if listed < 5 {
			t.Errorf("only %d uses were listed", listed)
		}
	})
}

func TestCheck(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket + "/market.ttl")
	m.put(doc("more.ttl", `ex:Anna ex:skill "a", "b" ; ex:age 30 .`))
	const over, redundant, never = "1 overridden-permission", " redundant-rule", "1 impossible-condition"
	for rules, want := range map[string]string{
		"⟨Tele, CardHolder.{name}, read, Research, +⟩\n⟨Marketing, Company, use, Scientific, -⟩":                              over,
		"⟨Anna, CardHolder, read, Any, subject.age > 65, +⟩\n⟨Any, Any, read, Any, subject.age >= 60, -⟩":                     over,
		"⟨Anna, Any, read, Any, +⟩\n⟨Any, Any, read, Any, subject.age >= 60, -⟩\n⟨Any, Any, read, Any, subject.age < 60, -⟩":  over,
		"⟨Anna, CardHolder, read, Any, subject.age > 55, +⟩\n⟨Any, Any, read, Any, subject.age >= 60, -⟩":                     "",
		"⟨Anna, CardHolder, read, Scientific, +⟩\n⟨Any, Any, read, Research, -⟩":                                              "",
		"⟨Anna, CardHolder, read, Any, +⟩\n⟨Any, CardHolder.{name}, read, Any, -⟩":                                            "",
		"⟨Anna, (CardHolder, dataset.creditscore > 700), read, Any, +⟩\n⟨Any, (Any, dataset.creditscore > 600), use, Any, +⟩": "1" + redundant,
		"⟨Anna, CardHolder, read, Any, +⟩\n⟨Anna, CardHolder, read, Any, +⟩":                                                  "2" + redundant,
		"⟨Any, Any, use, Any, -⟩\n⟨Anna, CardHolder, read, Any, ORIGIN(a.b), -⟩":                                              "2" + redundant,
		"⟨Anna, Any, read, Any, +⟩\n⟨Any, Any, read, Any, subject.age < 1 OR subject.age >= 1, +⟩":                            "",
		"⟨Anna, Any, read, Any, subject.age > 30 AND subject.age < 20, +⟩":                                                    never,
		"⟨Anna, Any, read, Any, context.time < 2020-01-01 AND context.time > 2021-01-01, +⟩":                                  never,
		"⟨Anna, Any, read, Any, WORKINGHOURS() AND NOT WORKINGHOURS(), +⟩":                                                    never,
		"⟨Anna, Any, read, Any, subject.skill = a AND subject.skill = b, +⟩":                                                  "",
		"⟨Anna, Any, read, Any, NOT d_metadata.level < 5 AND NOT d_metadata.level >= 5, +⟩":                                   "",
		"⟨Anna, Any, read, Any, subject.citizenshp = NZ, +⟩":                                                                  "1 unknown-property",
		"⟨Anna, (Any, a_metadata.type = personal_inf), read, Any, -⟩":                                                         "1 unknown-value",
		"⟨Anna, (Any, a_metadata.type = personal_info), read, Any, -⟩":                                                        "",
		"⟨Anna, (Financial, dataset.contry = NZ), read, Any, +⟩":                                                              "1 unknown-attribute",
	} {
		var got []string
		for _, finding := range must(m.Check(t.Context(), engine.CheckOptions{Pending: engine.Write{Put: []engine.Document{doc("p.rules", rules)}}})).Items {
			got = append(got, fmt.Sprint(finding.Line, " ", finding.Code))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %v, want %s", rules, got, want)
		}
	}
	m.load(exampleMarket)
	found := must(m.Check(t.Context(), engine.CheckOptions{})).Items
	if len(found) != 0 {
		t.Errorf("hr-personal-info holds on Personnel, yet: %+v", found)
	}
	m.put(doc("p.rules", "⟨Billy, CardHolder.{name}, read, Any, +⟩"))
	if found = must(m.Check(t.Context(), engine.CheckOptions{})).Items; len(found) != 1 || found[0].Others[0].Name != "hr-no-financial" || m.decide(*found[0].Example).Reason != policy.Prohibited {
		t.Errorf("%+v", found)
	}
	if own := must(m.Check(m.as(engine.Owner, "Max"), engine.CheckOptions{})); own.Total != 0 {
		t.Errorf("an owner sees the findings on the admin's rules: %+v", own)
	}
	probe := engine.Write{Put: []engine.Document{doc("max.rules", "⟨Billy, Financial, read, Any, +⟩")}}
	if own := must(m.Check(m.as(engine.Owner, "Max"), engine.CheckOptions{Pending: probe})); own.Total != 0 {
		t.Errorf("an owner learns of the admin's rules where it has no dataset: %+v", own)
	}
}

func TestARuleThatCheckCallsNeedlessChangesNoRow(t *testing.T) {
	m, removed := open(t, engine.Options{}), 0
	eachRandomMarket(t, m, 40, func(g reference.Generator, random *reference.Market, table randomTable) {
		for _, finding := range must(m.Check(t.Context(), engine.CheckOptions{})).Items {
			if finding.Others == nil && (finding.Code != "impossible-condition" || finding.Rule.Sign == policy.Prohibition) {
				continue
			}
			without := *random
			without.Rules = slices.DeleteFunc(slices.Clone(random.Rules), func(rule reference.Rule) bool { return rule.Name == finding.Rule.Name })
			removed += len(random.Rules) - len(without.Rules)
			for range 300 {
				r, row := g.Request(random), table.rows[g.IntN(len(table.rows))]
				// Findings take each value of the context to be single.
				maps.DeleteFunc(r.Context, func(_ string, values []string) bool { return len(values) > 1 })
				if random.Releases(r, row) != without.Releases(r, row) {
					t.Fatalf("%s, yet it decides %+v on %v", finding.Message, r, row)
				}
			}
		}
	})
	if removed < 30 {
		t.Errorf("only %d rules were found needless", removed)
	}
}

func TestCases(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	const anna = "subject: Anna, object: 'InsurancePlan.{name}', operation: read, purpose: Research"
	cases := must(engine.ReadCases(doc("c.yaml", fmt.Sprintf(`- {%s, expect: Conditional, filter: "NOT dataset.country != NZ"}
- {%[1]s, expect: conditional, filter: dataset.country = NO}
- {%[1]s, expect: granted}
- {subject: Ana, object: CardHolder, operation: read, purpose: Any, expect: denied}
- {subject: Ana, object: CardHolder, operation: read, purpose: Any, expect: denied, reason: unknown-subject}`, anna))))
	report := must(m.Test(t.Context(), cases, engine.Page{}))
	for i, want := range []string{"", "expected the filter dataset.country = NO", "expected granted", `the market has no subject "Ana"`, ""} {
		if result := report.Results[i]; result.Passed != (want == "") || !strings.HasPrefix(result.Message, want) || cases[i].At.Line != i+1 {
			t.Errorf("case %d: %+v", i+1, result)
		}
	}
	if report.Failed != 3 || report.Unreached.Total != 2 || report.Unreached.Items[0].Name != "hr-no-financial" {
		t.Errorf("%+v", report)
	}
	for content, cause := range map[string]string{
		"": "list of cases", "- {" + anna + ", expekt: denied}": "did you mean expect?", "- {" + anna + "}": "c.yaml:1: expect:", "- [": "line 1",
		"- {" + anna + ", expect: denied, Expect: granted}": "twice", "- {" + anna + ", expect: denied}\n---\n- 1": "one YAML document",
	} {
		if _, err := engine.ReadCases(doc("c.yaml", content)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", content, err)
		}
	}
}

func FuzzReadCases(f *testing.F) {
	f.Add("cases:\n- {subject: a, object: 'b.{c}', operation: d, purpose: e, expect: denied, context: {x: [1, ~], y: {value: 1, unit: u}}}")
	f.Add(`[{"subject": "a", "attributes": &x ["b"], "filter": *x}]`)
	f.Fuzz(func(t *testing.T, content string) {
		if cases, err := engine.ReadCases(doc("c", content)); err == nil && (len(cases) == 0 || cases[0].Subject == "" || cases[0].Expect == "") {
			t.Errorf("%q gives %+v", content, cases)
		}
	})
}
