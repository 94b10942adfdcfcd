package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/tessera/engine/internal/analysis"
	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// MaxCases is how many cases Test takes.
const MaxCases = 10_000

// Case is a request and the decision that it should get.
type Case struct {
	Name string `json:"name,omitempty"`
	policy.Request
	Expect policy.Outcome `json:"expect"`
	// Reason and Filter are compared if they are set. Filter is in the notation.
	Reason policy.Reason `json:"reason,omitempty"`
	Filter string        `json:"filter,omitempty"`
	// At is where ReadCases found it.
	At policy.Position `json:"-"`
}

// CaseResult is how a case fared.
type CaseResult struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	// Message says what is wrong.
	Message string `json:"message,omitempty"`
	Answer
}

// TestReport is how some cases fared.
type TestReport struct {
	Results []CaseResult `json:"results"`
	Failed  int          `json:"failed"`
	// Unreached are the access rules that decided no case; for an owner, its own.
	Unreached List[policy.RuleRef] `json:"unreached"`
}

// Test decides cases at one revision. The page is that of the rules which none reached.
func (e *Engine) Test(ctx context.Context, cases []Case, page Page) (report TestReport, _ error) {
	err := e.surveying(ctx, auditEntry{Event: "test"}, func(ctx context.Context) (string, error) {
		requests, err := checkCases(cases)
		if err = cmp.Or(mayAnalyse(ctx, page), err); err != nil {
			return "", err
		}
		return e.survey(ctx, checkedRequest{}, func(s *analysis.Survey) error {
			report = TestReport{Results: []CaseResult{}}
			reached := map[policy.RuleRef]bool{}
			for i, request := range requests {
				if err := callerOf(ctx).mayAskOn(ctx, s.Session, request.Object); err != nil {
					return err
				}
				result, err := e.decideIn(ctx, s.Session, request)
				if err != nil {
					return placed(fmt.Sprintf("$.cases[%d]", i), err)
				}
				for _, rule := range result.Rules {
					reached[rule] = true
				}
				if report.Results = append(report.Results, cases[i].judge(result.Decision)); !report.Results[i].Passed {
					report.Failed++
				}
			}
			rules, err := s.AllRules(ctx)
			var unreached []policy.RuleRef
			for _, rule := range rules {
				if !reached[rule.RuleRef] && rule.Transformation == nil && (s.Owner == "" || rule.Owner == s.Owner) {
					unreached = append(unreached, rule.RuleRef)
				}
			}
			report.Unreached = pageOf(slices.Compact(unreached), page, s.Session)
			return err
		})
	})
	return report, err
}

func checkCases(cases []Case) (requests []checkedRequest, _ error) {
	if len(cases) == 0 || len(cases) > MaxCases {
		return nil, refusal(ErrInvalid, policy.Position{Path: "$.cases"}, codeBadValue, "a test has from 1 to %d cases", MaxCases)
	}
	var problems policy.Problems
	for i, c := range cases {
		request, found := c.check()
		requests, problems = append(requests, request), append(problems, within(fmt.Sprintf("$.cases[%d]", i), found)...)
	}
	if len(problems) > 0 {
		return nil, source.Arrange(problems)
	}
	return requests, nil
}

func (c Case) check() (checkedRequest, policy.Problems) {
	request, found := checkRequest(c.Request, time.Now())
	check := requestCheck{found}
	if !slices.Contains([]policy.Outcome{policy.Granted, policy.Conditional, policy.Denied}, c.Expect) {
		check.refuse("expect", codeBadValue, "this is granted, conditional or denied")
	}
	if _, err := notation.ParseCondition(c.Filter); c.Filter != "" && err != nil {
		check.refuse("filter", codeBadValue, "%s", source.In("", err)[0].Message)
	}
	request.Explain = false
	return request, check.problems
}

func (c Case) judge(d policy.Decision) CaseResult {
	result := CaseResult{Name: cmp.Or(c.Name, fmt.Sprintf("%s %s %s %s", c.Subject, c.Object, c.Operation, c.Purpose)), Answer: answerOf(d)}
	switch {
	// A misspelt name is denied too, and must not pass for a rule that protects.
	case d.Detail != "" && d.Reason != c.Reason:
		result.Message = d.Detail
	case d.Outcome != c.Expect:
		result.Message = fmt.Sprintf("expected %s, got %s (%s)", c.Expect, d.Outcome, cmp.Or(result.Filter, string(d.Reason)))
	case c.Reason != "" && d.Reason != c.Reason:
		result.Message = fmt.Sprintf("expected the reason %s, got %s", c.Reason, d.Reason)
	case c.Filter != "" && !releasesAlike(c.Filter, d.Filter):
		result.Message = fmt.Sprintf("expected the filter %s, got %s", c.Filter, cmp.Or(result.Filter, "none"))
	}
	result.Passed = result.Message == ""
	return result
}

func releasesAlike(text string, filter *policy.Filter) bool {
	expected, _ := notation.ParseCondition(text) // checked with the case
	exceeds := func(a, b policy.Condition) bool {
		return evaluate.Possible(evaluate.Claim{Condition: a, Value: true}, evaluate.Claim{Condition: b, Value: true, Not: true})
	}
	return filter != nil && (filter.Text == expected.String() || (!exceeds(expected, filter.Tree) && !exceeds(filter.Tree, expected)))
}
