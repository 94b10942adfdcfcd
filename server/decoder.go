package server

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/internal/suggest"
)

// decoder reads JSON strictly, since a field that is ignored ("atributes") changes what is asked.
type decoder struct{ problems policy.Problems }

// decodeBody runs read on the body's JSON, and returns all problems that it meets.
func decodeBody(c *gin.Context, limit int64, read func(*decoder, *jsontree.Node)) error {
	content, err := wholeBody(c, limit)
	if err != nil {
		return err
	}
	root, err := jsontree.Parse(string(content))
	if err != nil {
		return err
	}
	var d decoder
	if read(&d, root); len(d.problems) > 0 {
		return d.problems
	}
	return nil
}

func (d *decoder) refuse(n *jsontree.Node, format string, args ...any) {
	const maxProblems = 50
	if len(d.problems) < maxProblems {
		d.problems = append(d.problems, n.Problem("syntax", format, args...))
	}
}

func (d *decoder) is(n *jsontree.Node, kind jsontree.Kind) bool {
	if n.Kind != kind {
		d.refuse(n, "expected %s, found %s", kind, n.Kind)
	}
	return n.Kind == kind
}

// fields maps the keys of an object to where their values go: a *string,
// *bool, *int, *[]string or *map[string]any, or a function of the node.
type fields map[string]any

func (d *decoder) object(n *jsontree.Node, into fields) {
	keys, targets := slices.Sorted(maps.Keys(into)), []any{}
	for _, key := range keys {
		targets = append(targets, into[key])
	}
	d.members(n, keys, targets)
}

// members reads an object whose keys' values go to the targets in the same places.
func (d *decoder) members(n *jsontree.Node, keys []string, targets []any) {
	if !d.is(n, jsontree.Object) {
		return
	}
	for _, member := range n.Children {
		switch i := slices.Index(keys, member.Key); {
		case i < 0:
			d.refuse(member, "there is no field %.100q%s", member.Key, hint(member.Key, keys))
		case member.Kind != jsontree.Null:
			d.value(member, targets[i])
		}
	}
}

func hint(name string, known []string) string {
	if near := suggest.Hint(name, slices.Values(known)); near != "" {
		return near
	}
	return "; there are " + strings.Join(known, ", ")
}

func (d *decoder) value(n *jsontree.Node, target any) {
	switch target := target.(type) {
	case *string:
		d.is(n, jsontree.String)
		*target = n.Text
	case *bool:
		*target = d.is(n, jsontree.Boolean) && n.Text == "true"
	case *int:
		var err error
		if *target, err = strconv.Atoi(n.Text); d.is(n, jsontree.Number) && err != nil {
			d.refuse(n, "expected a whole number")
		}
	case *[]string:
		*target = decodeList(d, n, func(item *jsontree.Node) (text string) { d.value(item, &text); return text })
	case *map[string]any:
		d.is(n, jsontree.Object)
		*target, _ = n.Value().(map[string]any)
	case func(*jsontree.Node):
		target(n)
	default:
		panic(fmt.Sprintf("no field can be a %T", target))
	}
}

func decodeList[T any](d *decoder, n *jsontree.Node, item func(*jsontree.Node) T) []T {
	items := []T{}
	if d.is(n, jsontree.Array) {
		for _, child := range n.Children {
			items = append(items, item(child))
		}
	}
	return items
}
