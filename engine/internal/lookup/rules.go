package lookup

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/tessera/engine/internal/hours"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// objectRules are the rules on one object.
type objectRules struct {
	// bySubject has the access rules, by the subject or group that they name.
	bySubject map[string][]*policy.Rule
	ingestion []*schema.Rule
}

func (s *Session) rulesOn(ctx context.Context, object string) (*objectRules, error) {
	args := func() queries.Args { return queries.Args{"object": vocab.IRI(object)} }
	return ask(ctx, s, "rules_on", object, args, func(rows []store.Row) (*objectRules, error) {
		nodes := map[string]map[string][]vocab.Term{}
		for _, row := range rows {
			node, property := row["rule"].Value, row["property"].Value
			if nodes[node] == nil {
				nodes[node] = map[string][]vocab.Term{}
			}
			nodes[node][property] = append(nodes[node][property], row["value"])
		}
		rules := &objectRules{bySubject: map[string][]*policy.Rule{}}
		for node, properties := range nodes {
			rule, err := schema.ReadRule(node, properties)
			if err != nil {
				return nil, fmt.Errorf("%w: %w", store.ErrUnavailable, err)
			}
			if rule != nil && rule.Transformation != nil {
				rules.ingestion = append(rules.ingestion, rule)
			} else if rule != nil {
				rules.bySubject[rule.Subject] = append(rules.bySubject[rule.Subject], &rule.Rule)
			}
		}
		return rules, nil
	})
}

// rulesBetween returns the rules that name something above the subject, and one of the objects.
func (s *Session) rulesBetween(ctx context.Context, subject *term, objects []string) ([]*policy.Rule, error) {
	var rules []*policy.Rule
	for _, object := range objects {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return nil, err
		}
		for _, above := range subject.chain {
			rules = append(rules, on.bySubject[above]...)
		}
	}
	return rules, nil
}

var queryOfOperator = map[policy.Op]string{policy.OpPartOf: "below", policy.OpIsA: "instances", policy.OpHasPart: "above"}

// completeFacts fetches what only some conditions need: hierarchies of values, and the working hours.
func (s *Session) completeFacts(ctx context.Context, facts *policy.Facts, rules []*policy.Rule) (err error) {
	for _, rule := range rules {
		for leaf := range rule.Condition.Leaves() {
			if leaf.Predicate == policy.PredicateWorkingHours && facts.IsWorkingTime == nil {
				facts.IsWorkingTime, err = ask(ctx, s, "properties", "hours", about(schema.Market), readWorkingHours)
			}
			if leaf.Op.UsesHierarchy() {
				err = s.relate(ctx, facts, leaf)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Session) relate(ctx context.Context, facts *policy.Facts, leaf policy.Condition) error {
	for _, right := range leaf.Right {
		relation := policy.Relation{Op: leaf.Op, IRI: right.Value}
		if _, known := facts.Related[relation]; known || right.Kind != policy.KindIRI {
			continue
		}
		related, err := ask(ctx, s, queryOfOperator[leaf.Op], right.Value, about(right.Value), readNodes)
		if err != nil {
			return err
		}
		if facts.Related == nil {
			facts.Related = map[policy.Relation][]policy.Value{}
		}
		facts.Related[relation] = related
	}
	return nil
}

func readNodes(rows []store.Row) ([]policy.Value, error) {
	var values []policy.Value
	for _, row := range rows {
		if value := valueOf(row["node"], row["identifier"]); !value.Unreadable {
			values = append(values, value)
		}
	}
	return sortedValues(values), nil
}

func readWorkingHours(rows []store.Row) (func(time.Time) bool, error) {
	settings := map[string][]string{}
	for _, row := range rows {
		settings[row["property"].Value] = append(settings[row["property"].Value], row["value"].Value)
	}
	if settings[schema.WorkingHours] == nil {
		settings[schema.WorkingHours] = []string{hours.Default}
	}
	zone, err := hours.Zone(append(settings[schema.TimeZone], "UTC")[0])
	var spans []hours.Span
	for _, text := range settings[schema.WorkingHours] {
		span, spanErr := hours.Parse(text)
		spans, err = append(spans, span), cmp.Or(err, spanErr)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: the stored settings are damaged: %w", store.ErrUnavailable, err)
	}
	return func(t time.Time) bool {
		return slices.ContainsFunc(spans, func(span hours.Span) bool { return span.Contains(t.In(zone)) })
	}, nil
}
