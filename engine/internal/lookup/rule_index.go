package lookup

import (
	"cmp"
	"slices"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// objectRules are the rules on one object.
type objectRules struct {
	all []*schema.Rule
	// access has the access rules, and subjects their subjects' hashes, both in the order of those.
	access   []indexedRule
	subjects hashes
}

// indexedRule lets most rules be passed over without a look at them. Two IRIs with one hash only cost that look.
type indexedRule struct {
	subject, operation, purpose schema.Touch
	permits                     bool
	rule                        *policy.Rule
}

var noRules = &objectRules{}

func newObjectRules(all []*schema.Rule) *objectRules {
	if len(all) == 0 {
		return noRules
	}
	rules := &objectRules{all, make([]indexedRule, 0, len(all)), make(hashes, 0, len(all))}
	for _, r := range all {
		if r.Transformation == nil {
			rules.access = append(rules.access, indexedRule{schema.TouchOf(r.Subject), schema.TouchOf(r.Operation), schema.TouchOf(r.Purpose), r.Sign == policy.Permission, &r.Rule})
		}
	}
	slices.SortStableFunc(rules.access, func(a, b indexedRule) int { return cmp.Compare(a.subject, b.subject) })
	for _, r := range rules.access {
		rules.subjects = append(rules.subjects, r.subject)
	}
	return rules
}

// hashes are those of some IRIs, in order.
type hashes []schema.Touch

func hashesOf(iris []string) hashes {
	all := touches(iris)
	slices.Sort(all)
	return slices.Compact(all)
}

func (h hashes) has(hash schema.Touch) bool {
	_, found := slices.BinarySearch(h, hash)
	return found
}

// forSubjects calls use with each rule whose subject has one of the hashes.
func (o *objectRules) forSubjects(subjects hashes, use func(*indexedRule)) {
	for _, subject := range subjects {
		for i, _ := slices.BinarySearch(o.subjects, subject); i < len(o.subjects) && o.subjects[i] == subject; i++ {
			use(&o.access[i])
		}
	}
}

// mayMeet is false only if no rule that names an operation or a purpose with this hash can reach the thing.
func (t *Thing) mayMeet(hash schema.Touch, permits bool) bool {
	return t.above.has(hash) || (!permits && (t.Overlaps == nil || t.overlapping.has(hash)))
}
