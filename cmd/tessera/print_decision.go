package main

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/policy"
)

func printDecision(w io.Writer, d policy.Decision) {
	field := func(label, value string) { printField(w, label, value) }
	switch d.Outcome {
	case policy.Conditional:
		printf(w, "conditional: granted with a row filter\n")
	case policy.Denied:
		printf(w, "denied: %s\n", string(d.Reason))
	default:
		printf(w, "%s\n", string(d.Outcome))
	}
	if d.Reason == policy.NoPermission && d.Explanation == nil && d.Detail == "" {
		d.Detail = "no one permission covers all of the request; tessera decide --explain shows which came closest"
	}
	field("because", d.Detail)
	field("attributes", strings.Join(d.Attributes, ", "))
	if d.Filter != nil {
		field("filter", d.Filter.Text)
	}
	printRules(w, d.Rules, d.Obligations)
	for _, remedy := range d.Remedies {
		field("remedy", describeDuty(remedy.Duty))
	}
	if d.Explanation != nil {
		printTraces(w, d.Explanation)
		for i, query := range d.Explanation.Queries {
			if i == 0 {
				printf(w, "\nSPARQL that ran:\n")
			}
			printf(w, "\n%s\n", lines(query))
		}
	}
}

func printField(w io.Writer, label, value string) {
	if value != "" {
		printf(w, "  %-11s %s\n", label+":", value)
	}
}

func printRules(w io.Writer, rules []policy.RuleRef, obligations []policy.Obligation) {
	for _, rule := range rules {
		printField(w, "rule", describeRule(rule))
	}
	for _, obligation := range obligations {
		printField(w, "obligation", describeDuty(obligation.Duty))
	}
}

func describeRule(rule policy.RuleRef) string {
	name := rule.Name
	if name != "" {
		name += " "
	}
	return string(rule.Sign) + " " + name + "(" + rule.Source.String() + ")"
}

func describeDuty(duty policy.Duty) string {
	var details []string
	for _, constraint := range duty.Constraints {
		details = append(details, constraint.Text)
	}
	for _, role := range slices.Sorted(maps.Keys(duty.Roles)) {
		details = append(details, role+" "+strings.Join(duty.Roles[role], ", "))
	}
	for _, consequence := range duty.Consequences {
		details = append(details, "failing that, "+describeDuty(consequence))
	}
	if len(details) == 0 {
		return duty.Action
	}
	return duty.Action + " (" + strings.Join(details, "; ") + ")"
}

var marks = map[string]string{"true": "✓", "false": "✗", "unknown": "?", "per-row": "~", "per-attribute": "~"}

func printTraces(w io.Writer, explanation *policy.Explanation) {
	for _, rule := range explanation.Rules {
		verdict := "does not apply"
		if rule.Applies {
			verdict = strings.TrimSuffix("applies to "+rule.Rows, " to ")
		}
		printf(w, "\n%s %s\n", describeRule(rule.RuleRef), verdict)
		for _, part := range rule.Parts {
			printf(w, "  %s %-10s %s\n", marks[strconv.FormatBool(part.Matched)], part.Part, part.Detail)
		}
		if rule.Condition != nil {
			printCondition(w, *rule.Condition, "condition", "")
		}
	}
	if explanation.Omitted > 0 {
		printf(w, "\nNot shown: %s that did not apply either.\n", count(explanation.Omitted, "rule"))
	}
}

func printCondition(w io.Writer, c policy.ConditionTrace, label, indent string) {
	note := c.Value
	if c.Detail != "" {
		note += ": " + c.Detail
	}
	printf(w, "  %s %-10s %s%s  [%s]\n", marks[c.Value], label, indent, c.Text, note)
	for _, part := range c.Parts {
		printCondition(w, part, "", indent+"  ")
	}
}
