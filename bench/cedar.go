package main

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/cedar-policy/cedar-go"

	"example.com/tessera/internal/benchmarket"
)

// policyLists are the policies on a dataset and on each thing above it.
type policyLists [][]*cedar.Policy

func (l policyLists) All() iter.Seq2[cedar.PolicyID, *cedar.Policy] {
	return func(yield func(cedar.PolicyID, *cedar.Policy) bool) {
		for _, list := range l {
			for _, policy := range list {
				if !yield("", policy) {
					return
				}
			}
		}
	}
}

func cedarText(r benchmarket.Rule) string {
	within := func(kind, name string) string {
		if name == "Any" {
			return ""
		}
		return fmt.Sprintf(" in %s::%q", kind, name)
	}
	effect, test := "permit", "containsAll"
	if r.Forbids {
		effect, test = "forbid", "containsAny"
	}
	text := fmt.Sprintf("%s (principal%s, action%s, resource%s)", effect, within("Thing", r.Subject), within("Action", r.Operation), within("Thing", r.Object))
	view, _ := json.Marshal(r.Attributes) // plain data, which always marshal
	for _, clause := range []struct {
		needed    bool
		condition string
	}{
		{r.Purpose != "Any", "context.purpose" + within("Thing", r.Purpose)}, {r.Country != "", "principal.country == " + strconv.Quote(r.Country)},
		{r.Cleared, "resource.level <= principal.level"}, {r.Attributes != nil, fmt.Sprintf("%s.%s(context.attributes)", view, test)},
	} {
		if clause.needed {
			text += " when { " + clause.condition + " }"
		}
	}
	return text + ";"
}

// embeddedCedar gives cedar-go only the policies on the request's object and above it, and does not time their choosing.
func (t trial) embeddedCedar(context.Context) (err error) {
	uid := func(name string) cedar.EntityUID {
		if slices.Contains(t.Operations, name) {
			return cedar.NewEntityUID("Action", cedar.String(name))
		}
		return cedar.NewEntityUID("Thing", cedar.String(name))
	}
	entities := cedar.EntityMap{}
	for _, name := range slices.Concat(t.Groups, t.Categories, t.Purposes, t.Operations, t.Subjects, t.Datasets) {
		// With all its ancestors as parents, "in" needs no walk.
		var above []cedar.EntityUID
		for _, ancestor := range t.Above(name) {
			above = append(above, uid(ancestor))
		}
		entities[uid(name)] = cedar.Entity{UID: uid(name), Parents: cedar.NewEntityUIDSet(above...),
			Attributes: cedar.NewRecord(cedar.RecordMap{"country": cedar.String(t.Country[name]), "level": cedar.Long(t.Level[name])})}
	}
	byObject, byDataset := map[string][]*cedar.Policy{}, map[string]policyLists{}
	for _, rule := range t.Rules {
		var policy cedar.Policy
		if err := policy.UnmarshalCedar([]byte(cedarText(rule))); err != nil {
			return err
		}
		byObject[rule.Object] = append(byObject[rule.Object], &policy)
	}
	for _, dataset := range t.Datasets {
		for _, object := range t.Reach(dataset) {
			byDataset[dataset] = append(byDataset[dataset], byObject[object])
		}
	}
	t.cedar, err = t.inOneGoroutine("cedar-go", func(r benchmarket.Request) (bool, error) {
		attributes := make([]cedar.Value, len(r.Attributes))
		for i, name := range r.Attributes {
			attributes[i] = cedar.String(name)
		}
		decision, _ := cedar.Authorize(byDataset[r.Object], entities, cedar.Request{
			Principal: cedar.NewEntityUID("Thing", cedar.String(r.Subject)), Action: cedar.NewEntityUID("Action", cedar.String(r.Operation)),
			Resource: cedar.NewEntityUID("Thing", cedar.String(r.Object)),
			Context:  cedar.NewRecord(cedar.RecordMap{"purpose": cedar.NewEntityUID("Thing", cedar.String(r.Purpose)), "attributes": cedar.NewSet(attributes...)}),
		})
		return decision == cedar.Allow, nil
	})
	return err
}
