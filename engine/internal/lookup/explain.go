package lookup

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// maxNearMisses is how many rules that do not apply an explanation shows.
const maxNearMisses = 25

// explain traces the rules on the dataset and above it, and some of the subject's rules on other objects; or all rules.
func (s *Session) explain(ctx context.Context, t terms, facts *policy.Facts, request Request) (*policy.Explanation, error) {
	rules, err := s.rulesAround(ctx, t, request.ExplainAll)
	if request.Viewer != nil {
		rules = slices.DeleteFunc(rules, func(rule *policy.Rule) bool { return rule.Owner == "" || rule.Owner != *request.Viewer })
	}
	if err == nil {
		err = s.completeFacts(ctx, facts, rules)
	}
	if err != nil {
		return nil, err
	}
	names := &namer{terms: t}
	traces := make(map[*policy.Rule]policy.RuleTrace, len(rules))
	applying := 0
	for _, rule := range rules {
		if traces[rule] = policy.Trace(rule, facts, names); traces[rule].Applies {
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
	names.fetch = func(iri string) string {
		name, fetchErr := s.nameOf(ctx, iri)
		err = cmp.Or(err, fetchErr)
		return name
	}
	explanation := &policy.Explanation{Rules: []policy.RuleTrace{}, Omitted: len(rules) - len(shown)}
	for _, rule := range shown {
		trace := policy.Trace(rule, facts, names)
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
	query, subjects := "rules_for", t.subject.chain
	if all {
		query, subjects = "targets", []string{vocab.Any}
	}
	for _, subject := range subjects {
		args := func() queries.Args { return queries.Args{"subject": vocab.IRI(subject)} }
		rows, err := ask(ctx, s, query, subject, args, func(rows []store.Row) ([]store.Row, error) { return rows, nil })
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if object := row["object"]; object.Kind == vocab.IRIKind {
				objects = append(objects, object.Value)
			}
		}
	}
	slices.Sort(objects)
	var rules []*policy.Rule
	for _, object := range slices.Compact(objects) {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return nil, err
		}
		for subject, some := range on.bySubject {
			if all || slices.Contains(t.objects, object) || t.subject.place.Above[subject] {
				rules = append(rules, some...)
			}
		}
	}
	return rules, nil
}

func (s *Session) nameOf(ctx context.Context, iri string) (string, error) {
	return ask(ctx, s, "properties", "name "+iri, about(iri), func(rows []store.Row) (string, error) {
		var identifier vocab.Term
		for _, row := range rows {
			if row["property"].Value == schema.Identifier {
				identifier = row["value"]
			}
		}
		return schema.Name(iri, identifier), nil
	})
}

// namer implements policy.Names. The paths that it finds are for show: the store has already said what is above what.
type namer struct {
	terms
	fetch func(iri string) string
}

func (n *namer) Name(iri string) string {
	if n.fetch == nil {
		return vocab.LocalName(iri)
	}
	return n.fetch(iri)
}

func (n *namer) Path(part, iri string) []string {
	t := map[string]*term{"subject": n.subject, "object": n.dataset, "operation": n.operation, "purpose": n.purpose}[part]
	if !t.place.Above[iri] && part == "object" && slices.Contains(n.objects, iri) {
		return []string{t.name(), n.Name(iri)}
	}
	if !t.place.Above[iri] {
		return []string{t.name()}
	}
	childOf := map[string]string{}
	for queue := []string{t.iri}; len(queue) > 0; queue = queue[1:] {
		for _, parent := range slices.Sorted(slices.Values(t.parents[queue[0]])) {
			if _, seen := childOf[parent]; !seen && parent != t.iri {
				childOf[parent], queue = queue[0], append(queue, parent)
			}
		}
	}
	path := []string{t.name()}
	for node := iri; node != t.iri; node = cmp.Or(childOf[node], t.iri) {
		path = slices.Insert(path, 1, t.names[node])
	}
	// Equivalent terms often share a name.
	return slices.Compact(path)
}
