package lookup

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// maxNearMisses is how many rules that do not apply an explanation shows.
const maxNearMisses = 25

// explain traces the rules on the dataset and above it, and some of the subject's rules on other objects; or all rules.
func (s *Session) explain(ctx context.Context, t terms, facts *evaluate.Facts, request Request) (*policy.Explanation, error) {
	rules, err := s.rulesAround(ctx, t, request.ExplainAll)
	if request.Viewer != nil {
		rules = slices.DeleteFunc(rules, func(rule *policy.Rule) bool { return rule.Owner == "" || rule.Owner != *request.Viewer })
	}
	if err == nil {
		err = s.completeFacts(ctx, &t, facts, rules)
	}
	names := &namer{terms: t}
	if err == nil {
		names.ancestors, err = s.Ancestors(ctx, slices.Concat(t.subject.Parents, t.dataset.Parents, t.operation.Parents, t.purpose.Parents)...)
	}
	if err != nil {
		return nil, err
	}
	traces := make(map[*policy.Rule]policy.RuleTrace, len(rules))
	applying := 0
	for _, rule := range rules {
		if traces[rule] = evaluate.Trace(rule, facts, names); traces[rule].Applies {
			applying++
		}
	}
	slices.SortFunc(rules, func(a, b *policy.Rule) int {
		return cmp.Or(cmp.Compare(distance(traces[a]), distance(traces[b])), a.Compare(b.RuleRef),
			slices.Compare([]string{a.Subject, a.Object, a.Operation, a.Purpose}, []string{b.Subject, b.Object, b.Operation, b.Purpose}))
	})
	shown := rules
	if !request.ExplainAll {
		shown = rules[:min(len(rules), applying+maxNearMisses)]
	}

	// Only for the rules that are shown are the names of other things worth a query.
	own := map[string]string{vocab.Any: "Any", t.subject.IRI: t.subject.Name, t.dataset.IRI: t.dataset.Name, t.operation.IRI: t.operation.Name, t.purpose.IRI: t.purpose.Name}
	names.fetch = func(iri string) string {
		if name := cmp.Or(names.ancestors[iri].Name, own[iri]); name != "" {
			return name
		}
		name, fetchErr := s.nameOf(ctx, iri)
		err = cmp.Or(err, fetchErr)
		return name
	}
	explanation := &policy.Explanation{Rules: []policy.RuleTrace{}, Omitted: len(rules) - len(shown), Above: map[string][]policy.Edge{}}
	for part, thing := range t.byPart() {
		if explanation.Above[part] = names.edges(thing); part == "subject" && request.Viewer != nil {
			explanation.Above[part] = []policy.Edge{{Child: thing.Name, Parent: "Any"}}
		}
	}
	for _, rule := range shown {
		trace := evaluate.Trace(rule, facts, names)
		if request.Viewer != nil {
			hideProfile(&trace)
		}
		explanation.Rules = append(explanation.Rules, trace)
	}
	return explanation, err
}

// hideProfile leaves whether the subject matched, but not its other groups or its values.
func hideProfile(trace *policy.RuleTrace) {
	if subject := &trace.Parts[0]; len(subject.Path) > 2 {
		subject.Path = []string{subject.Path[0], subject.Path[len(subject.Path)-1]}
		subject.Detail = subject.Path[0] + " is under " + subject.Path[1]
	}
	var hide func(c *policy.ConditionTrace)
	hide = func(c *policy.ConditionTrace) {
		if strings.Contains(c.Text, string(policy.ScopeSubject)+".") {
			c.Detail = ""
		}
		for i := range c.Parts {
			hide(&c.Parts[i])
		}
	}
	if trace.Condition != nil {
		hide(trace.Condition)
	}
}

// distance is 0 for a rule that applies, and grows with each part that does not match.
func distance(trace policy.RuleTrace) int {
	if trace.Applies {
		return 0
	}
	missed := 1
	for _, part := range trace.Parts {
		if !part.Matched {
			missed++
		}
	}
	return missed
}

func (s *Session) rulesAround(ctx context.Context, t terms, all bool) ([]*policy.Rule, error) {
	objects := slices.Clone(t.objects)
	if all {
		ruled, err := s.ruled(ctx)
		if objects = append(objects, ruled...); err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(t.subject.Above) && !all; i++ {
		args := func() queries.Args { return queries.Args{"subject": vocab.IRI(t.subject.Above[i])} }
		rows, err := ask(ctx, s, "rules_for", t.subject.Above[i], args, func(rows []store.Row) ([]store.Row, error) { return rows, nil })
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if object := row["object"]; object.Kind == vocab.IRIKind {
				objects = append(objects, object.Value)
			}
		}
	}
	if err := s.ReadRulesOn(ctx, evaluate.SetOf(slices.Clone(objects)...)); err != nil {
		return nil, err
	}
	slices.Sort(objects)
	var rules []*policy.Rule
	for _, object := range slices.Compact(objects) {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return nil, err
		}
		for _, r := range on.access {
			if all || slices.Contains(t.objects, object) || t.subject.Above.Has(r.rule.Subject) {
				rules = append(rules, r.rule)
			}
		}
	}
	return rules, nil
}
