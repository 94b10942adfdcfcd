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
)

// objectRules are the rules on one object.
type objectRules struct {
	all []*schema.Rule
	// bySubject has the access rules, by the subject or group that they name.
	bySubject map[string][]*policy.Rule
}

var noRules = &objectRules{}

func newObjectRules(all []*schema.Rule) *objectRules {
	if len(all) == 0 {
		return noRules
	}
	rules := &objectRules{all, map[string][]*policy.Rule{}}
	for _, rule := range all {
		if rule.Transformation == nil {
			rules.bySubject[rule.Subject] = append(rules.bySubject[rule.Subject], &rule.Rule)
		}
	}
	return rules
}

func readRules(rows []store.Row) (rules []*schema.Rule, _ error) {
	for _, row := range rows {
		rule, err := schema.ReadRule(row["packed"].Value)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", store.ErrUnavailable, err)
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

// rowsPerRule is what a rule counts for in the cache.
const rowsPerRule = 8

// ReadRulesOn fetches the rules on many objects with few queries.
func (s *Session) ReadRulesOn(ctx context.Context, objects []string) error {
	missing := slices.DeleteFunc(slices.Clone(objects), func(object string) bool {
		_, found := recall[*objectRules](s, question{"rules_on", object})
		return found
	})
	for some := range slices.Chunk(missing, batch) {
		if _, err := s.fetchRules(ctx, some); err != nil {
			return err
		}
	}
	return nil
}

// fetchRules returns the rules on the last of the objects.
func (s *Session) fetchRules(ctx context.Context, objects []string) (on *objectRules, _ error) {
	rows, err := s.run(ctx, "rules_on", queries.Args{"objects": irisOf(objects)})
	if err != nil {
		return nil, err
	}
	rules, err := readRules(rows)
	if err != nil {
		return nil, err
	}
	byObject := map[string][]*schema.Rule{}
	for _, rule := range rules {
		byObject[rule.Object] = append(byObject[rule.Object], rule)
	}
	for _, object := range objects {
		on = newObjectRules(byObject[object])
		s.remember(question{"rules_on", object}, on, len(on.all)*rowsPerRule, []schema.Touch{schema.TouchOf(schema.TouchesRules, object)})
	}
	return on, nil
}

func (s *Session) rulesOn(ctx context.Context, object string) (on *objectRules, err error) {
	on, found := recall[*objectRules](s, question{"rules_on", object})
	if !found {
		on, err = s.fetchRules(ctx, []string{object})
	}
	if err == nil && s.overlay != nil {
		on = s.overlay.on(object, on)
	}
	return on, err
}

// RulesBetween returns the access rules that name one of the subjects and one of the objects.
func (s *Session) RulesBetween(ctx context.Context, subjects, objects []string) ([]*policy.Rule, error) {
	rules := make([]*policy.Rule, 0, 32)
	for _, object := range objects {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(subjects) && len(on.bySubject) > 0; i++ {
			rules = append(rules, on.bySubject[subjects[i]]...)
		}
	}
	return rules, nil
}

type pairRules struct {
	subject, dataset *Thing
	rules            []*policy.Rule
}

// RulesAround returns the access rules for a subject that are on a dataset, on its sources, or above either. It must not be changed.
func (s *Session) RulesAround(ctx context.Context, subject, dataset *Thing) (rules []*policy.Rule, err error) {
	if s.lastPair.subject == subject && s.lastPair.dataset == dataset {
		return s.lastPair.rules, nil
	}
	objects := dataset.Above
	for from, depth := dataset, 0; from != nil && from.Source != "" && depth <= 2*schema.MaxLineage; depth++ {
		if from, err = s.Find(ctx, schema.Dataset, from.Source); from != nil {
			objects = policy.SetOf(slices.Concat(objects, from.Above)...)
		}
	}
	read := s.RulesBetween
	if s.isDirect() && len(objects)*len(subject.Above) <= maxPairs {
		read = s.rulesDirectly
	}
	if err == nil {
		rules, err = read(ctx, subject.Above, objects)
	}
	if err == nil && s.trail == nil {
		s.lastPair = pairRules{subject, dataset, rules}
	}
	return rules, err
}

// rulesFor returns the access rules whose four parts may match a request's.
func (s *Session) rulesFor(ctx context.Context, t *terms) (rules []*policy.Rule, _ error) {
	all, err := s.RulesAround(ctx, t.subject, t.dataset)
	for _, rule := range all {
		if t.purpose.Meets(rule.Purpose) && t.operation.Meets(rule.Operation) {
			rules = append(rules, rule)
		}
	}
	return rules, err
}

var queryOfOperator = map[policy.Op]string{policy.OpPartOf: "below", policy.OpIsA: "instances", policy.OpHasPart: "above"}

// completeFacts fetches what only some conditions need: the names of what is above, hierarchies of values, and the working hours.
func (s *Session) completeFacts(ctx context.Context, t *terms, facts *policy.Facts, rules []*policy.Rule) (err error) {
	var readsGroup, readsCategory bool
	for _, rule := range rules {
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
