package lookup

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/hours"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store"
)

var queryOfOperator = map[policy.Op]string{policy.OpPartOf: "below", policy.OpIsA: "instances", policy.OpHasPart: "above"}

// completeFacts fetches what only some conditions need: the names of what is above, hierarchies of values, and the working hours.
func (s *Session) completeFacts(ctx context.Context, t *terms, facts *evaluate.Facts, rules []*policy.Rule) (err error) {
	var readsGroup, readsCategory bool
	for _, rule := range rules {
		if rule.Condition.IsTrue() {
			continue
		}
		for leaf := range rule.Condition.Leaves() {
			readsGroup = readsGroup || reads(leaf, policy.ScopeSubject, schema.Group)
			readsCategory = readsCategory || reads(leaf, policy.ScopeDatasetMetadata, schema.Category)
			if leaf.Predicate == policy.PredicateWorkingHours && facts.IsWorkingTime == nil {
				facts.IsWorkingTime, err = ask(ctx, s, "properties", "hours", about(schema.Market), readWorkingHours, schema.Market)
			}
			if leaf.Op.UsesHierarchy() {
				err = s.relate(ctx, facts, leaf)
			}
			if err != nil {
				return err
			}
		}
	}
	if readsGroup {
		facts.Profile, err = s.withAncestors(ctx, t.subject, schema.Group)
	}
	if readsCategory && err == nil {
		facts.Metadata, err = s.withAncestors(ctx, t.dataset, schema.Category)
	}
	for i := 0; i < len(t.sources) && readsCategory && err == nil; i++ {
		facts.Lineage.Sources[i].Metadata, err = s.withAncestors(ctx, t.sources[i], schema.Category)
	}
	return err
}

func reads(leaf policy.Condition, scope policy.Scope, name schema.Kind) bool {
	is := func(o policy.Operand) bool { return o.Scope == scope && o.Name == string(name) }
	return is(leaf.Left) || slices.ContainsFunc(leaf.Right, is)
}

func (s *Session) relate(ctx context.Context, facts *evaluate.Facts, leaf policy.Condition) error {
	for _, right := range leaf.Right {
		relation := evaluate.Relation{Op: leaf.Op, IRI: right.Value}
		if _, known := facts.Related[relation]; known || right.Kind != policy.KindIRI {
			continue
		}
		related, err := ask(ctx, s, queryOfOperator[leaf.Op], right.Value, about(right.Value), readNodes)
		if err != nil {
			return err
		}
		if facts.Related == nil {
			facts.Related = map[evaluate.Relation][]policy.Value{}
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
