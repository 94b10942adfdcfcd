package market

import (
	"maps"
	"slices"

	"example.com/tessera/engine/internal/schema"
)

// linked is a document's rules as they are stored, and what they depend on.
type linked struct {
	rules    []*schema.Rule
	bindings Bindings
	uses     map[*node]bool
	// ancestors are the UIDs of the policies that it inherits from.
	ancestors map[string]bool
	// awaits says that a rule names an output which is only announced.
	awaits bool
}

// linkAffected links the documents that were put, and again those whose rules
// name something that has changed.
func (w *write) linkAffected() map[*document]linked {
	affected := map[string]*document{}
	add := func(documents ...*document) {
		for _, d := range documents {
			if d != nil && w.documents[d.name] == d {
				affected[d.name] = d
			}
		}
	}
	for name, incoming := range w.incoming {
		add(incoming)
		for _, d := range []*document{incoming, w.replaced[name]} {
			for _, uid := range d.uids() {
				add(w.heirs[uid]...)
			}
		}
	}
	for _, n := range w.touched {
		if was := w.before[n]; was.kind != n.kind || n.kind == schema.Predicate || was.owner != n.owner || was.name != n.name || !slices.Equal(was.datasets, n.datasets) || n.bearsOnLineage() {
			add(n.users...)
		}
	}
	if w.changesDatasets() || slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(affected)), slices.Collect(maps.Values(w.replaced))), (*document).mayAnnounce) {
		for _, d := range w.documents {
			if d.awaits {
				add(d)
			}
		}
	}
	links := map[*document]linked{}
	for _, name := range sortedKeys(affected) {
		if d := affected[name]; d.isResting {
			w.resting = append(w.resting, d)
		} else {
			links[d] = w.link(d)
		}
	}
	return links
}

func (w *write) changesDatasets() bool {
	return slices.ContainsFunc(w.touched, func(n *node) bool {
		return n.kind.Parent() == schema.Category || w.before[n].kind.Parent() == schema.Category || len(n.datasets) > 0
	})
}

// keepLinks makes the new links those of the documents.
func (w *write) keepLinks(links map[*document]linked) {
	for _, old := range w.replaced {
		if old != nil {
			w.unregister(old)
		}
	}
	for d, link := range links {
		w.unregister(d)
		d.linked = link
		for n := range link.uses {
			n.users = append(n.users, d)
		}
		for uid := range link.ancestors {
			w.heirs[uid] = append(w.heirs[uid], d)
		}
	}
}

func (m *Market) unregister(d *document) {
	for n := range d.uses {
		n.users = removed(n.users, d)
	}
	for uid := range d.ancestors {
		unlist(m.heirs, uid, d)
	}
}

func removed[T comparable](items []T, item T) []T {
	return slices.DeleteFunc(items, func(other T) bool { return other == item })
}

func unlist[T comparable](lists map[string][]T, key string, item T) {
	if lists[key] = removed(lists[key], item); len(lists[key]) == 0 {
		delete(lists, key)
	}
}
