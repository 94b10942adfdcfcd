package lookup

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
)

// overlay is a change of rules that is not stored.
type overlay struct {
	// removed has the nodes of rules, and added has rules by their object.
	removed map[string]bool
	added   map[string][]*schema.Rule
	merged  map[string]*objectRules
}

// With returns a copy of a survey in which some rules are removed and others added.
func (s *Session) With(removed, added []*schema.Rule) *Session {
	o := &overlay{map[string]bool{}, map[string][]*schema.Rule{}, map[string]*objectRules{}}
	for _, rule := range removed {
		o.removed[rule.Node] = true
	}
	for _, rule := range added {
		o.added[rule.Object] = append(o.added[rule.Object], rule)
	}
	if s.own == nil {
		s.own = map[question]*answer{}
	}
	changed := *s
	changed.overlay, changed.lastPair = o, pairRules{}
	return &changed
}

func (o *overlay) on(object string, stored *objectRules) *objectRules {
	if o.merged[object] == nil {
		kept := slices.DeleteFunc(slices.Clone(stored.all), func(rule *schema.Rule) bool { return o.removed[rule.Node] })
		o.merged[object] = newObjectRules(append(kept, o.added[object]...))
	}
	return o.merged[object]
}
