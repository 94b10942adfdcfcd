package analysis

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// The stable names of findings.
const (
	Overridden       = "overridden-permission"
	Redundant        = "redundant-rule"
	Impossible       = "impossible-condition"
	UnknownProperty  = "unknown-property"
	UnknownAttribute = "unknown-attribute"
	UnknownValue     = "unknown-value"
)

// Finding is something about a rule that its author is unlikely to have meant.
type Finding struct {
	Code, Message string
	Rule          *schema.Rule
	// Others are the rules that cause it.
	Others []policy.RuleRef
}

type checker struct {
	*Survey
	census   census
	tags     map[policy.Operand]map[string]bool
	above    map[string]evaluate.Set
	datasets map[string]*lookup.Thing
	// hasOutputs says that a prohibition may follow attributes into an output.
	hasOutputs bool
	findings   []Finding
}

// Check returns the findings on the rules of a document, or of all, in written order.
func (s *Survey) Check(ctx context.Context, document string) ([]Finding, error) {
	subjects, subjectsErr := s.Everything(ctx, schema.Subject)
	datasets, datasetsErr := s.Everything(ctx, schema.Dataset)
	rules, rulesErr := s.AllRules(ctx)
	if err := cmp.Or(subjectsErr, datasetsErr, rulesErr); err != nil {
		return nil, err
	}
	c := &checker{Survey: s, census: takeCensus(subjects, datasets), tags: tagsOf(datasets), above: map[string]evaluate.Set{}, datasets: map[string]*lookup.Thing{}}
	for _, thing := range slices.Concat(subjects, datasets) {
		c.above[thing.IRI] = thing.Above
	}
	for _, dataset := range datasets {
		c.datasets[dataset.IRI], c.hasOutputs = dataset, c.hasOutputs || dataset.Source != ""
	}
	for _, rule := range rules {
		c.hasOutputs = c.hasOutputs || rule.Transformation != nil
	}
	for _, rule := range rules {
		if (s.Owner == "" || rule.Owner == s.Owner) && (document == "" || rule.Source.Document == document) {
			if err := cmp.Or(c.check(ctx, rule), ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return c.findings, nil
}

func (c *checker) report(rule *schema.Rule, code string, others []policy.RuleRef, format string, args ...any) {
	finding := Finding{code, fmt.Sprintf(format, args...), rule, others}
	// One written rule may be stored as several, which come one after the other.
	for _, earlier := range slices.Backward(c.findings) {
		if earlier.Rule.Source != rule.Source {
			break
		} else if earlier.Message == finding.Message {
			return
		}
	}
	c.findings = append(c.findings, finding)
}

func (c *checker) check(ctx context.Context, rule *schema.Rule) error {
	c.checkTags(rule)
	if err := c.checkNames(ctx, rule); err != nil {
		return err
	}
	condition := c.census.asRow(rule.Condition)
	if !evaluate.Possible(evaluate.Claim{Condition: condition, Value: true}) {
		c.report(rule, Impossible, nil, "the condition can never be true: %s", rule.Condition)
		return nil
	}
	// An owner learns of the admin's rules only where they reach a dataset of its own.
	if own, err := c.Under(ctx, schema.Dataset, rule.Object); err != nil || rule.Transformation != nil || (c.Owner != "" && len(own) == 0) {
		return err
	}
	broader, err := c.broaderThan(ctx, &rule.Rule)
	if err != nil || (rule.Sign == policy.Permission && c.checkOverridden(rule, condition, broader)) {
		return err
	}
	return c.checkRedundant(ctx, rule, condition, broader)
}

func (c *checker) aboveOf(ctx context.Context, iri string) (evaluate.Set, error) {
	if c.above[iri] == nil {
		ancestors, err := c.Ancestors(ctx, iri)
		if err != nil {
			return nil, err
		}
		c.above[iri] = evaluate.SetOf(append(slices.Collect(maps.Keys(ancestors)), iri, vocab.Any)...)
	}
	return c.above[iri], nil
}

// broaderThan returns the other rules that reach every request that a rule does, their conditions aside.
func (c *checker) broaderThan(ctx context.Context, rule *policy.Rule) ([]*policy.Rule, error) {
	var above [4]evaluate.Set
	for i, iri := range []string{rule.Subject, rule.Object, rule.Operation, rule.Purpose} {
		var err error
		if above[i], err = c.aboveOf(ctx, iri); err != nil {
			return nil, err
		}
	}
	owner, view := rule.Owner, rule.View
	if dataset := c.datasets[rule.Object]; dataset != nil {
		owner = dataset.Owner
		for i := 0; i < len(dataset.Attributes) && len(rule.View) == 0 && !rule.OnMetadata && rule.Sign == policy.Permission; i++ {
			view = append(view, dataset.Attributes[i].IRI)
		}
	}
	rules, err := c.RulesBetween(ctx, above[0], above[1])
	rules = slices.DeleteFunc(rules, func(other *policy.Rule) bool {
		listsAll := len(other.View) == 0 || (len(view) > 0 && !slices.ContainsFunc(view, func(iri string) bool { return !slices.Contains(other.View, iri) }))
		return other.RuleRef == rule.RuleRef || !above[2].Has(other.Operation) || !above[3].Has(other.Purpose) || other.OnMetadata != rule.OnMetadata ||
			(other.Owner != "" && other.Owner != owner) || !listsAll
	})
	slices.SortFunc(rules, func(a, b *policy.Rule) int { return a.Compare(b.RuleRef) })
	return rules, err
}

func (c *checker) checkOverridden(rule *schema.Rule, condition policy.Condition, broader []*policy.Rule) bool {
	holds := evaluate.Claim{Condition: condition, Value: true}
	claims, all := []evaluate.Claim{holds}, []policy.RuleRef{}
	for _, other := range broader {
		if other.Sign != policy.Prohibition {
			continue
		}
		spared := evaluate.Claim{Condition: c.census.asRow(other.Condition)}
		if !evaluate.Possible(holds, spared) {
			c.report(rule, Overridden, []policy.RuleRef{other.RuleRef}, "%s never counts: the prohibition %s always overrides it", c.describe(rule), whereIs(other.RuleRef))
			return true
		}
		claims, all = append(claims, spared), append(all, other.RuleRef)
	}
	if len(all) < 2 || evaluate.Possible(claims...) {
		return false
	}
	c.report(rule, Overridden, all, "%s never counts: the prohibitions at %s and elsewhere together always override it", c.describe(rule), all[0].Source)
	return true
}

func whereIs(rule policy.RuleRef) string {
	return strings.TrimSpace(rule.Name + " at " + rule.Source.String())
}

func (c *checker) checkRedundant(ctx context.Context, rule *schema.Rule, condition policy.Condition, broader []*policy.Rule) error {
	for _, other := range broader {
		if !c.makesNeedless(other, &rule.Rule, condition) {
			continue
		}
		// Of two rules that say the same, only the later is needless.
		alike, err := c.isAlike(ctx, rule, other)
		if err != nil || !alike || other.Compare(rule.RuleRef) < 0 {
			c.report(rule, Redundant, []policy.RuleRef{other.RuleRef}, "%s adds nothing to the rule %s", c.describe(rule), whereIs(other.RuleRef))
			return err
		}
	}
	return nil
}

func (c *checker) makesNeedless(broad, narrow *policy.Rule, condition policy.Condition) bool {
	other := c.census.asRow(broad.Condition)
	switch {
	case broad.Sign != narrow.Sign || len(narrow.Duties) > 0:
		return false
	case c.hasOutputs && broad.Object != narrow.Object && broad.Condition.Reads(policy.ScopeRow):
		// Only a rule that names an output can read what a step has changed.
		return false
	case narrow.Sign == policy.Permission:
		return !evaluate.Possible(evaluate.Claim{Condition: condition, Value: true}, evaluate.Claim{Condition: other, Value: true, Not: true})
	case c.hasOutputs && evaluate.Picks(narrow) && !evaluate.Picks(broad):
		return false
	}
	return !evaluate.Possible(evaluate.Claim{Condition: other}, evaluate.Claim{Condition: condition, Not: true})
}

// isAlike reports whether a rule makes a broader one needless in turn.
func (c *checker) isAlike(ctx context.Context, rule *schema.Rule, broad *policy.Rule) (bool, error) {
	back, err := c.broaderThan(ctx, broad)
	return slices.ContainsFunc(back, func(other *policy.Rule) bool { return other.RuleRef == rule.RuleRef }) &&
		c.makesNeedless(&rule.Rule, broad, c.census.asRow(broad.Condition)), err
}

// describe names the parts of a rule, since one written rule may have several of each.
func (c *checker) describe(rule *schema.Rule) string {
	object := vocab.LocalName(rule.Object)
	if dataset := c.datasets[rule.Object]; dataset != nil {
		object = dataset.Name
	}
	kind := map[policy.Sign]string{policy.Permission: "permission", policy.Prohibition: "prohibition"}[rule.Sign]
	return fmt.Sprintf("the %s for %s to %s %s for %s", kind, vocab.LocalName(rule.Subject), vocab.LocalName(rule.Operation), object, vocab.LocalName(rule.Purpose))
}
