package notation

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/policy"
)

// summary shows a rule with its three conditions together.
func summary(r *draft.Rule) string {
	target, action := r.Targets[0], r.Actions[0]
	text := fmt.Sprintf("%s %s %s%v %s %s: %s", r.Sign, r.Assignees[0].Name, target.Name, target.View, action.Local(), r.Purposes[0],
		policy.And(r.Assignees[0].Condition, target.Condition, r.Condition))
	for _, step := range action.Steps {
		text += fmt.Sprintf(" %s%v -> %s", step.Method, step.Parameters, r.Outputs[0])
	}
	return text
}

func TestEverySpellingOfARule(t *testing.T) {
	const hr = "- HumanResource Financial[] read Any: TRUE"
	const nz = "+ Marketing InsurancePlan[name dob] read Scientific: subject.citizenship = NZ AND dataset.country = NZ"
	const rest = "\noperation: read\npurpose: Scientific\nsign: +"
	for text, want := range map[string]string{
		"⟨(HumanResource, _), (Financial, _), read, Any, TRUE, -⟩":                                                hr,
		"<(HumanResource,_),(Financial,_),read,Any,TRUE,−> # a comment":                                           hr,
		"<HumanResource, Financial, read, Any, ->":                                                                hr,
		"⟨(HumanResource,), (Financial), read, Any, , -⟩":                                                         hr,
		"⟨(HumanResource, _),\n  (Financial, _), # why\n  read, Any, _, -⟩":                                       hr,
		"subject:\t( HumanResource ,_)\nobject:\t( Financial ,_)\noperation :\tread\npurpose :\tAny\nsign:\t-":    hr,
		"SUBJECT: HumanResource\r\nObject: Financial\r\n# note\r\nOperation: read\r\nPurpose: Any\r\nSign: -\r\n": hr,
		"sign:-\rsubject:HumanResource\robject:Financial\roperation:read\rpurpose:Any\rcondition:_":               hr,

		"subject: (Marketing, subject.citizenship=NZ)\nobject: (InsurancePlan.{name, dob}, dataset.country=NZ)" + rest:               nz,
		"subject: (Marketing, subject.citizenship=NZ)\nobject: (InsurancePlan{name,dob}, dataset.country=NZ)" + rest:                 nz,
		"subject: (Marketing, subject.citizenship=NZ)\nobject: ( InsurancePlan ,{name, dob}, dataset.country=NZ )" + rest:            nz,
		"subject: Marketing\nobject: InsurancePlan.{name,\n dob}\ncondition: subject.citizenship=NZ\n ∧ dataset.country='NZ'" + rest: nz,

		"<<http://e.org/G#1>, <urn:x:d>, read, Any, subject.age<18, +>": "+ <http://e.org/G#1> <urn:x:d>[] read Any: subject.age < 18",
		"⟨営業, wrapped/Données-2.{\"first name\"}, read, Any, +⟩":        `+ 営業 wrapped/Données-2["first name"] read Any: TRUE`,

		"subject: DataMarket\nobject: (Any, d_metadata.creator =Til ∧ d_metadata.date > 1940-01-01)\ntransformation : TUPLE_SYMMETRIC_ENCRYPTION(key1)\npurpose : Commercial\noutput: wrapped/dataset": "+ DataMarket Any[] derive Commercial: d_metadata.creator = Til AND d_metadata.date > 1940-01-01 TUPLE_SYMMETRIC_ENCRYPTION[{ [key1]}] -> wrapped/dataset",
		"⟨DataMarket, (Financial, a_metadata.type=quasi-identifier), GENERALIZE(lev1), Any, sanitized/dataset⟩":                                                                                        "+ DataMarket Financial[] derive Any: a_metadata.type = quasi-identifier GENERALIZE[{ [lev1]}] -> sanitized/dataset",
	} {
		document, err := Parse("f", text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if rules := document.Policies[0].Rules; len(rules) != 1 || summary(rules[0]) != want {
			t.Errorf("%q\n got %s\nwant %s", text, summary(rules[0]), want)
		}
	}
}

var conditions = map[string]string{
	"not subject.a=1 and subject.b=2 or subject.c=3":         "(subject.a != 1 AND subject.b = 2) OR subject.c = 3",
	"¬(subject.a=1 ∨ subject.b≥2)":                           "NOT (subject.a = 1 OR subject.b >= 2)",
	"18 <= subject.age":                                      "subject.age >= 18",
	"admin IN subject.roles":                                 "subject.roles = admin",
	"dataset.r IN subject.regions":                           "dataset.r IN subject.regions",
	`dataset.c not in (NZ, "1", 1, −1.5, 2026-01-01T09:00Z)`: `NOT dataset.c IN (NZ, "1", 1, -1.5, 2026-01-01T09:00Z)`,
	"has subject.dob AND NOT ORIGIN(10.0.0.0/8, a.b)":        `HAS subject.dob AND NOT ORIGIN("10.0.0.0/8", "a.b")`,
	"WORKINGHOURS ( )":                                       "WORKINGHOURS()",
	"subject.email = anna@mybank.nz":                         `subject.email = "anna@mybank.nz"`,
	`dataset."a b" = "say \"#\" \u00e9"`:                     `dataset."a b" = "say \"#\" é"`,
	"subject.x = e\u0301":                                    "subject.x = é",
	`subject.state = "OR"`:                                   `subject.state = "OR"`,
	"dataset.owner = subject":                                "dataset.owner = subject.id",
	`subject.a = "subject"`:                                  `subject.a = "subject"`,
	"xone(TRUE, context.<urn:x:y> partof <urn:x:z>)":         "XONE(TRUE, context.<urn:x:y> PARTOF <urn:x:z>)",
	"<urn:x:dpi> <= 1200 unit dpi":                           "<urn:x:dpi> <= 1200 UNIT dpi",
	"dataset.n < VALUE(3)":                                   `dataset.n < VALUE("3")`,
}

func TestConditionsReadAndPrintAlike(t *testing.T) {
	for text, want := range conditions {
		for _, text := range []string{text, want} {
			if got, err := ParseCondition(text); err != nil || got.String() != want {
				t.Errorf("%s\n got %s (%v)\nwant %s", text, got, err, want)
			}
		}
	}
}

func TestAllErrorsOfAFileComeWithTheirPlaces(t *testing.T) {
	_, err := Parse("p.rules", `subject: (Marketing, subject.x = )
object: D.{a,}
operation: read
purpose: Any
conditon: FALSE
sign: +

subject: A
object: D
operation: read
sign: -

⟨A, D, read, Any, subjct.age > 3, -⟩
⟨A, D, read, Any, subject.a = contxt.b, -⟩
⟨A, D, read, Any, dataset.tag = C#, -⟩
⟨A, D, read, Any, TRUE, -

subject: A
subject: B
condition: subject.city = New York
sign: "x

some prose`)
	want := []string{
		`p.rules:1:34: expected a value, found ")"`,
		`p.rules:2:14: expected an attribute, found "}"`,
		`p.rules:5:1: a rule has no "conditon"; did you mean condition?`,
		`p.rules:8:1: this rule has no line for purpose`,
		`p.rules:13:19: "subjct.age" is no property, and as text it needs quotes; did you mean subject?`,
		`p.rules:14:31: "contxt.b" is no property, and as text it needs quotes; did you mean context?`,
		`p.rules:15:33: a value with "#" needs quotes, and a comment needs a space before it`,
		`p.rules:16:26: expected "⟩" or ">" to close the rule, found the end of the line`,
		`p.rules:19:1: "subject" is already given on line 18; a blank line must part two rules`,
		`p.rules:20:31: expected nothing more, found "York"`,
		`p.rules:21:7: expected the sign + or -, found "\""`,
		`p.rules:23:1: expected a line such as "subject: Marketing", or a rule in angle brackets, found "some"`,
	}
	if err == nil || err.Error() != strings.Join(want, "\n") {
		t.Errorf("got\n%v\nwant\n%s", err, strings.Join(want, "\n"))
	}
}

func TestAConditionCutOffByABlankLineIsAnError(t *testing.T) {
	_, err := Parse("f", "subject: A\nobject: D\noperation: read\npurpose: Any\nsign: +\n\ncondition: FALSE\n")
	if err == nil || !strings.Contains(err.Error(), "f:7:1: this rule has no line for subject") {
		t.Errorf("got %v", err)
	}
}

func TestNestingHasALimit(t *testing.T) {
	for _, opening := range []string{"(", "NOT ", "XONE(", "subject.a = VALUE("} {
		text := strings.Repeat(opening, 100_000)
		if strings.Contains(opening, "VALUE") {
			text = opening + strings.Repeat("VALUE(", 100_000)
		}
		var problems policy.Problems
		if _, err := ParseCondition(text); !errors.As(err, &problems) || problems[0].Code != "limit" {
			t.Errorf("%s...: %v", opening, err)
		}
	}
}

func TestAnImpossibleDateEarnsAWarning(t *testing.T) {
	document, err := Parse("f", "⟨A, D, read, Any, subject.dob < 1990-13-01, +⟩")
	if err != nil || len(document.Warnings) != 1 || document.Warnings[0].Code != "not-a-time" {
		t.Errorf("got %v, %v", document.Warnings, err)
	}
}

// A stored condition is read from its text, so printing must lose nothing.
func FuzzCondition(f *testing.F) {
	for text := range conditions {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := ParseCondition(text)
		if err != nil || !utf8.ValidString(text) {
			return
		}
		second, err := ParseCondition(first.String())
		if err != nil && !strings.Contains(err.Error(), "nested") || err == nil && shape(first) != shape(second) {
			t.Errorf("%q prints as %q, which reads as %q (%v)", text, first, second, err)
		}
	})
}

func shape(c policy.Condition) string {
	type plain policy.Operand
	text := fmt.Sprintf("(%s %s %+v", c.Op, c.Predicate, plain(c.Left))
	for _, right := range c.Right {
		text += fmt.Sprintf(" %+v", plain(right))
	}
	for _, part := range c.Parts {
		text += shape(part)
	}
	return text + ")"
}

func FuzzParse(f *testing.F) {
	f.Add("policy: <urn:p>\ntype: Offer\n\nrule: r\nsubject: (A, HAS subject.x)\nobject: META(D).{a}\nduty: pay {target: x, consequence: y}\nsign: +\n\n<A, D, M(k = (1, 2)), Any, o>")
	f.Fuzz(func(t *testing.T, text string) {
		var problems policy.Problems
		if _, err := Parse("f", text); err != nil && (!errors.As(err, &problems) || problems[0].Line < 1 || problems[0].Column < 1) {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
