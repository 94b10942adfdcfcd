package evaluate

import "example.com/tessera/engine/policy"

// Lineage is what an output keeps of the datasets that it was made from.
type Lineage struct {
	// Output is the IRI of the output itself.
	Output string
	// Unchanged holds the names of the attributes that no step has changed.
	Unchanged map[string]bool
	// Sources are the output's source, that one's source, and so on.
	Sources []Source
}

// Source is a dataset that an output was made from.
type Source struct {
	Object   Place
	Metadata Described
	// Attributes are the requested ones that pass unchanged, as the source has them.
	Attributes []Attribute
	// Unchanged holds the names of all that pass unchanged.
	Unchanged map[string]bool
}

// seenBy returns the facts as a rule sees them: only one that names an output itself can read what a step has changed.
func (f *Facts) seenBy(rule *policy.Rule) *Facts {
	if f.Lineage == nil || f.OnMetadata || rule.Object == f.Lineage.Output {
		return f
	}
	seen := *f
	seen.Columns = f.Lineage.Unchanged
	return &seen
}

// following returns the facts of each source through which a prohibition reaches an output.
func (f *Facts) following(rule *policy.Rule) (sources []*Facts) {
	if f.Lineage == nil || rule.Sign != policy.Prohibition || (!Picks(rule) && !rule.OnMetadata) {
		return nil
	}
	for _, source := range f.Lineage.Sources {
		seen := *f
		seen.Object, seen.Metadata, seen.Attributes, seen.Columns, seen.Lineage = source.Object, source.Metadata, source.Attributes, source.Unchanged, nil
		if len(source.Attributes) > 0 && seen.covers(rule) {
			sources = append(sources, &seen)
		}
	}
	return sources
}

// Picks reports whether the rule is on some attributes or rows, and not on a dataset as a whole.
func Picks(r *policy.Rule) bool {
	return len(r.View) > 0 || r.Condition.Reads(policy.ScopeAttributeMetadata) || r.Condition.Reads(policy.ScopeRow)
}
