package analysis

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// Use is a request of one subject on one dataset. In a question, a part that is left out is free.
type Use struct {
	Subject, Dataset, Operation, Purpose *lookup.Thing
	OnMetadata                           bool
	// Attributes is nil for all.
	Attributes []string
	Decision   policy.Decision
}

func (u Use) request() lookup.Request {
	return lookup.Request{Subject: u.Subject.Name, Object: u.Dataset.Name, Operation: u.Operation.IRI, Purpose: u.Purpose.IRI, OnMetadata: u.OnMetadata, Attributes: u.Attributes}
}

func (u Use) key() string {
	return u.Operation.IRI + " " + u.Purpose.IRI + " " + strings.Join(u.Attributes, "\x00")
}

// covers reports whether a use makes it needless to list another.
func (u Use) covers(other Use) bool {
	if u.Decision.Filter != nil && (other.Decision.Filter == nil || other.Decision.Filter.Text != u.Decision.Filter.Text) {
		return false
	}
	for _, obligation := range other.Decision.Obligations {
		if !slices.ContainsFunc(u.Decision.Obligations, func(own policy.Obligation) bool { return isSameDuty(own, obligation) }) {
			return false
		}
	}
	return other.Operation.Above.Has(u.Operation.IRI) && other.Purpose.Above.Has(u.Purpose.IRI) &&
		!slices.ContainsFunc(other.Decision.Attributes, func(name string) bool { return !slices.Contains(u.Decision.Attributes, name) })
}

func isSameDuty(a, b policy.Obligation) bool { return reflect.DeepEqual(a.Duty, b.Duty) }

// explorer starts from what each permission names, and narrows a request that is denied wherever that can help.
type explorer struct {
	*Survey
	question Use
	// bans are those of the rules that forbid the whole dataset, on no condition.
	rules, bans []*policy.Rule
	firstOnly   bool
	// hasDuties says that a request under one that is granted whole may still have more obligations.
	hasDuties bool
	seen      map[string]bool
	found     []Use
}

// Uses returns the broadest requests that are not denied; with firstOnly, at most one.
// A grant covers every narrower request, so the subject can use the dataset if and only if there is one.
func (s *Survey) Uses(ctx context.Context, question Use, firstOnly bool) ([]Use, error) {
	rules, err := s.RulesAround(ctx, question.Subject, question.Dataset)
	x := explorer{Survey: s, question: question, rules: rules, firstOnly: firstOnly}
	for _, rule := range rules {
		x.hasDuties = x.hasDuties || (rule.Sign == policy.Permission && len(rule.Duties) > 0)
		if rule.Sign == policy.Prohibition && len(rule.View) == 0 && rule.Condition.IsTrue() && rule.OnMetadata == question.OnMetadata &&
			(rule.Owner == "" || rule.Owner == question.Dataset.Owner) && question.Dataset.Above.Has(rule.Object) {
			x.bans = append(x.bans, rule)
		}
	}
	for i := 0; i < len(rules) && err == nil && !x.isDone(); i++ {
		if rule := rules[i]; rule.Sign == policy.Permission && rule.OnMetadata == question.OnMetadata {
			err = x.start(ctx, rule)
		}
	}
	slices.SortFunc(x.found, func(a, b Use) int {
		return cmp.Or(cmp.Compare(a.Operation.Name, b.Operation.Name), cmp.Compare(a.Purpose.Name, b.Purpose.Name), cmp.Compare(a.key(), b.key()))
	})
	var broadest []Use
	for _, use := range x.found {
		if !slices.ContainsFunc(broadest, func(other Use) bool { return other.covers(use) }) {
			broadest = append(slices.DeleteFunc(broadest, use.covers), use)
		}
	}
	return broadest, cmp.Or(err, ctx.Err())
}

func (x *explorer) isDone() bool { return x.firstOnly && len(x.found) > 0 }

func (x *explorer) start(ctx context.Context, permission *policy.Rule) (err error) {
	use := x.question
	if (use.Operation != nil && !use.Operation.Above.Has(permission.Operation)) || (use.Purpose != nil && !use.Purpose.Above.Has(permission.Purpose)) {
		return nil
	}
	if use.Operation == nil {
		use.Operation, err = x.Find(ctx, schema.Operation, permission.Operation)
	}
	if use.Purpose == nil && err == nil {
		use.Purpose, err = x.Find(ctx, schema.Purpose, permission.Purpose)
	}
	if use.Operation == nil || use.Purpose == nil {
		return err
	}
	if use.Attributes == nil && len(permission.View) > 0 {
		if use.Attributes = use.Dataset.Listed(permission); len(use.Attributes) == 0 {
			return nil
		}
	}
	if x.seen == nil {
		x.seen = map[string]bool{}
	}
	return x.explore(ctx, use)
}

// try decides a use, and keeps it unless it is denied.
func (x *explorer) try(ctx context.Context, use Use) (_ policy.Decision, err error) {
	if use.Decision, err = x.Ask(ctx, x.Session, use.request()); err == nil && use.Decision.Outcome != policy.Denied {
		x.found = append(x.found, use)
	}
	return use.Decision, err
}

func (x *explorer) explore(ctx context.Context, use Use) error {
	if x.isDone() || x.seen[use.key()] {
		return nil
	}
	x.seen[use.key()] = true
	if x.isSettled(use) {
		return nil
	}
	d, err := x.try(ctx, use)
	if err != nil || (d.Outcome == policy.Granted && !x.hasDuties) || x.isDone() {
		return err
	}
	byAttribute, byOperation, byPurpose := x.hopes(use, d)
	if byAttribute && x.question.Attributes == nil && len(d.Attributes) > 1 {
		err = x.split(ctx, use, d.Attributes)
	}
	narrow := func(kind schema.Kind, part **lookup.Thing) {
		whole := *part
		children, childErr := x.childrenOf(ctx, kind, whole)
		for err = cmp.Or(err, childErr); len(children) > 0 && err == nil; children = children[1:] {
			*part = children[0]
			err = x.explore(ctx, use)
		}
		*part = whole
	}
	hasNarrowed := false
	if byOperation && x.question.Operation == nil {
		narrow(schema.Operation, &use.Operation)
		hasNarrowed = x.firstOnly && len(x.children[string(schema.Operation)+use.Operation.IRI]) > 0
	}
	// To find one use, it is enough to narrow the purpose of the narrowest operations.
	if byPurpose && x.question.Purpose == nil && !hasNarrowed {
		narrow(schema.Purpose, &use.Purpose)
	}
	return err
}

// isSettled reports whether a use, and all that is narrower, lies under one that is granted whole or under a prohibition without exceptions.
func (x *explorer) isSettled(use Use) bool {
	liesUnder := func(operation, purpose string) bool {
		return use.Purpose.Above.Has(purpose) && use.Operation.Above.Has(operation)
	}
	return slices.ContainsFunc(x.bans, func(rule *policy.Rule) bool { return liesUnder(rule.Operation, rule.Purpose) }) ||
		slices.ContainsFunc(x.found, func(found Use) bool {
			return !x.hasDuties && found.Decision.Outcome == policy.Granted && found.Attributes == nil && liesUnder(found.Operation.IRI, found.Purpose.IRI)
		})
}

// hopes says along which parts a narrower request could be decided otherwise.
func (x *explorer) hopes(use Use, d policy.Decision) (byAttribute, byOperation, byPurpose bool) {
	permits := false
	for _, rule := range x.rules {
		if !use.Operation.Meets(rule.Operation) || !use.Purpose.Meets(rule.Purpose) {
			continue
		}
		readsTags, readsPurpose := rule.Condition.Reads(policy.ScopeAttributeMetadata), calls(rule.Condition, policy.PredicatePurpose)
		byAttribute, byPurpose = byAttribute || readsTags, byPurpose || readsPurpose
		if rule.Sign == policy.Permission {
			permits = permits || readsTags || readsPurpose || d.Reason != policy.NoPermission
			continue
		}
		picks := len(rule.View) > 0 || use.Dataset.Source != ""
		coversOperation, coversPurpose := use.Operation.Above.Has(rule.Operation), use.Purpose.Above.Has(rule.Purpose)
		// A prohibition that does not apply here applies to no narrower request.
		if d.Reason == policy.NoPermission || slices.Contains(d.Rules, rule.RuleRef) {
			byAttribute, byOperation, byPurpose = byAttribute || picks, byOperation || !coversOperation, byPurpose || !coversPurpose
		}
	}
	return byAttribute && permits, byOperation && permits, byPurpose && permits
}

// split tries each attribute alone, and then together all that are allowed, those that came out alike,
// and those that one permission selects by their tags.
func (x *explorer) split(ctx context.Context, use Use, attributes []string) error {
	type group struct {
		// permission is nil for whichever applies, and filter counts only if the attributes must be alike.
		permission *policy.Rule
		alike      bool
		filter     string
	}
	groups := map[group][]string{}
	for _, name := range attributes {
		use.Attributes = []string{name}
		d, err := x.try(ctx, use)
		if err != nil || x.isDone() {
			return err
		}
		if d.Outcome == policy.Denied {
			continue
		}
		selecting, err := x.selectingByTags(ctx, use)
		if err != nil {
			return err
		}
		for _, permission := range append(selecting, nil) {
			for _, g := range []group{{permission: permission}, {permission, true, cmp.Or(d.Filter, &policy.Filter{}).Text}} {
				groups[g] = append(groups[g], name)
			}
		}
	}
	for _, use.Attributes = range slices.CompactFunc(slices.SortedFunc(maps.Values(groups), slices.Compare), slices.Equal) {
		if _, err := x.try(ctx, use); err != nil {
			return err
		}
	}
	return nil
}

// selectingByTags returns the permissions that read a_metadata and apply to a use.
func (x *explorer) selectingByTags(ctx context.Context, use Use) (permissions []*policy.Rule, _ error) {
	for _, rule := range x.rules {
		if rule.Sign != policy.Permission || !rule.Condition.Reads(policy.ScopeAttributeMetadata) {
			continue
		}
		if applies, err := x.Applies(ctx, use.request(), rule); err != nil {
			return nil, err
		} else if applies {
			permissions = append(permissions, rule)
		}
	}
	return permissions, nil
}
