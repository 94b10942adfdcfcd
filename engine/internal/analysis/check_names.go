package analysis

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

func (c *checker) checkNames(ctx context.Context, rule *schema.Rule) error {
	for _, scope := range []policy.Scope{policy.ScopeSubject, policy.ScopeDatasetMetadata, policy.ScopeAttributeMetadata} {
		for _, name := range rule.Condition.Properties(scope) {
			if _, had := c.census[policy.Operand{Scope: scope, Name: name}]; had {
				continue
			}
			var known []string
			for property := range c.census {
				if property.Scope == scope {
					known = append(known, property.Name)
				}
			}
			c.report(rule, UnknownProperty, nil, "nothing has %s.%s%s", scope, name, suggest.Hint(name, slices.Values(known)))
		}
	}
	if !rule.Condition.Reads(policy.ScopeRow) {
		return nil
	}
	datasets, err := c.Under(ctx, schema.Dataset, rule.Object)
	known := map[string]bool{}
	for _, dataset := range datasets {
		for _, attribute := range dataset.Attributes {
			known[attribute.Name] = true
		}
	}
	for _, name := range rule.Condition.Properties(policy.ScopeRow) {
		if !known[name] && len(datasets) > 0 {
			c.report(rule, UnknownAttribute, nil, "no dataset that this rule is on has the attribute %s%s", name, suggest.Hint(name, maps.Keys(known)))
		}
	}
	return err
}

// checkTags looks for a tag that is compared with a word which nothing has, as a misspelt one is.
func (c *checker) checkTags(rule *schema.Rule) {
	for leaf := range rule.Condition.Leaves() {
		had := c.tags[policy.Operand{Scope: leaf.Left.Scope, Name: leaf.Left.Name}]
		if had == nil || leaf.Op.IsOrdering() || leaf.Op.UsesHierarchy() {
			continue
		}
		for _, right := range leaf.Right {
			isWord := right.Scope == "" && (right.Kind == policy.KindText || right.Kind == policy.KindIRI)
			if isWord && !had[right.Value] && !had[vocab.LocalName(right.Value)] {
				c.report(rule, UnknownValue, nil, "nothing has %s = %s%s", leaf.Left, right, suggest.Hint(right.Value, maps.Keys(had)))
			}
		}
	}
}

// tagsOf returns the values that each property of the datasets and of their attributes has somewhere.
func tagsOf(datasets []*lookup.Thing) map[policy.Operand]map[string]bool {
	tags := map[policy.Operand]map[string]bool{}
	add := func(scope policy.Scope, properties evaluate.Properties) {
		for name, values := range properties {
			property := policy.Operand{Scope: scope, Name: name}
			if tags[property] == nil {
				tags[property] = map[string]bool{}
			}
			for _, value := range values {
				tags[property][value.Text], tags[property][cmp.Or(value.IRI, value.Text)] = true, true
			}
		}
	}
	for _, dataset := range datasets {
		add(policy.ScopeDatasetMetadata, dataset.Properties.All())
		for _, attribute := range dataset.Attributes {
			add(policy.ScopeAttributeMetadata, attribute.Metadata)
		}
	}
	// This one also has all that lies above a dataset.
	delete(tags, policy.Operand{Scope: policy.ScopeDatasetMetadata, Name: "category"})
	return tags
}
