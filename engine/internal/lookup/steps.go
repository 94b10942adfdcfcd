package lookup

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Step is a step of a plan, and the rule that it comes from.
type Step struct {
	protect.Step
	Rule       policy.RuleRef
	Regulation string
}

// ingestionRules returns those on a dataset and above it, in written order.
func (s *Session) ingestionRules(ctx context.Context, dataset *Thing) (rules []*schema.Rule, _ error) {
	for _, object := range dataset.Above {
		on, err := s.rulesOn(ctx, object)
		if err != nil {
			return nil, err
		}
		for _, rule := range on.all {
			if rule.Transformation != nil {
				rules = append(rules, rule)
			}
		}
	}
	slices.SortFunc(rules, (*schema.Rule).Order)
	return rules, nil
}

const keep = "keep"

// selectFor holds a rule against the facts. A rule that keeps applies even if
// it finds no attribute to keep, since all would otherwise pass.
func selectFor(rule *schema.Rule, facts *evaluate.Facts) (selection evaluate.Selection, applies bool) {
	selection = evaluate.Select(&rule.Rule, facts)
	if len(selection.Possible) > 0 || !slices.ContainsFunc(rule.Transformation.Steps, func(step schema.Step) bool { return step.Method == keep }) {
		return selection, len(selection.Possible) > 0
	}
	return selection, appliesButForTags(rule, facts)
}

// appliesButForTags reports whether a rule would apply if the attributes had the tags that it asks for.
func appliesButForTags(rule *schema.Rule, facts *evaluate.Facts) bool {
	whole := rule.Rule
	whole.Condition = blurred(whole.Condition, policy.ScopeAttributeMetadata)
	return len(evaluate.Select(&whole, facts).Possible) > 0
}

type stepList []Step

func (l stepList) plain() []protect.Step {
	steps := make([]protect.Step, len(l))
	for i := range l {
		steps[i] = l[i].Step
	}
	return steps
}

// String writes the steps for a person.
func (l stepList) String() string {
	texts := make([]string, len(l))
	for i, step := range l {
		var parameters []string
		for _, name := range slices.Sorted(maps.Keys(step.Parameters)) {
			parameters = append(parameters, name+" = "+strings.Join(step.Parameters[name], " "))
		}
		texts[i] = fmt.Sprintf("%s(%s) on %s", step.Method, strings.Join(parameters, ", "), cmp.Or(strings.Join(step.Attributes, ", "), "all columns"))
	}
	return strings.Join(texts, ", then ")
}

// add appends a rule's steps. What may be selected is protected, and only what surely is, is kept.
func (l *stepList) add(rule *schema.Rule, selection evaluate.Selection, all []evaluate.Attribute) error {
	earlier := *l
	for _, stored := range rule.Transformation.Steps {
		step := Step{protect.Step{Method: stored.Method, Attributes: names(selection.Possible), Parameters: map[string][]string{}}, rule.RuleRef, rule.Transformation.Regulation}
		if maps.Copy(step.Parameters, stored.Parameters); step.Method == keep {
			step.Attributes = names(selection.Sure)
		}
		if err := step.fillLists(all); err != nil {
			return err
		}
		// A rule that is written for several subjects or purposes is stored as several.
		if !slices.ContainsFunc(earlier, func(other Step) bool { return reflect.DeepEqual(other, step) }) {
			*l = append(*l, step)
		}
	}
	return nil
}

// fillLists turns the lists of a step into names. One that is left out has the attributes of that type.
func (s *Step) fillLists(all []evaluate.Attribute) error {
	for _, list := range s.ListParameters() {
		var listed []evaluate.Attribute
		for _, given := range s.Parameters[list] {
			i := slices.IndexFunc(all, func(a evaluate.Attribute) bool { return a.IRI == given || vocab.Fold(a.Name) == vocab.Fold(given) })
			if i < 0 {
				return policy.Problems{{Position: s.Rule.Source, Code: table.CodeMissingColumn, Message: fmt.Sprintf("%s: the dataset has no attribute %q", s.Method, given)}}
			}
			listed = append(listed, all[i])
		}
		if listed == nil {
			listed = slices.DeleteFunc(slices.Clone(all), func(a evaluate.Attribute) bool { return !hasType(a, list) })
		}
		if len(listed) > 0 {
			s.Parameters[list] = names(listed)
		}
	}
	const quasi = "quasi-identifier"
	if slices.Contains(s.ListParameters(), quasi) && s.Parameters[quasi] == nil && len(s.Attributes) < len(all) {
		others := slices.Concat(s.Parameters["identifier"], s.Parameters["sensitive"])
		s.Parameters[quasi] = slices.DeleteFunc(slices.Clone(s.Attributes), func(name string) bool { return slices.Contains(others, name) })
	}
	return nil
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

func hasType(a evaluate.Attribute, wanted string) bool {
	return slices.ContainsFunc(a.Metadata["type"], func(v policy.Value) bool {
		return strings.EqualFold(separators.Replace(v.Text), separators.Replace(wanted))
	})
}

// names leaves out the nameless attribute of a dataset that has none.
func names(attributes []evaluate.Attribute) []string {
	all := []string{}
	for _, attribute := range attributes {
		if attribute.Name != "" {
			all = append(all, attribute.Name)
		}
	}
	return all
}

func badPlan(format string, args ...any) error {
	return policy.Problems{{Code: protect.CodeBadPlan, Message: fmt.Sprintf(format, args...)}}
}
