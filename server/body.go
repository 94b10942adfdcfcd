package server

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/internal/suggest"
)

// maxSilence is how long a client may send nothing in the middle of a body.
const maxSilence = 30 * time.Second

// body returns the request's body, held to a size.
func body(c *gin.Context, limit int64) (io.Reader, error) {
	if c.Request.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	if encoding := c.GetHeader("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, badRequest("the body must not be compressed")
	}
	return &patientReader{http.MaxBytesReader(c.Writer, c.Request.Body, limit), http.NewResponseController(c.Writer)}, nil
}

type patientReader struct {
	io.Reader
	connection *http.ResponseController
}

func (r *patientReader) Read(p []byte) (int, error) {
	_ = r.connection.SetReadDeadline(time.Now().Add(maxSilence)) // not every ResponseWriter has deadlines
	n, err := r.Reader.Read(p)
	var tooLarge *http.MaxBytesError
	switch {
	case err == nil || errors.Is(err, io.EOF):
		_ = r.connection.SetReadDeadline(time.Time{})
	case !errors.As(err, &tooLarge):
		err = badRequest("its body broke off: %v", err)
	}
	return n, err
}

func wholeBody(c *gin.Context, limit int64) ([]byte, error) {
	reader, err := body(c, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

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
// *bool, *[]string or *map[string]any, or a function of the node.
type fields map[string]any

func (d *decoder) object(n *jsontree.Node, into fields) {
	if !d.is(n, jsontree.Object) {
		return
	}
	for _, member := range n.Children {
		switch target, known := into[member.Key]; {
		case !known:
			d.refuse(member, "there is no field %.100q%s", member.Key, hint(member.Key, slices.Sorted(maps.Keys(into))))
		case member.Kind != jsontree.Null:
			d.value(member, target)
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
