package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
)

const (
	codeMissing  = "missing"
	codeBadValue = "bad-value"

	maxTextLength = 4096
	maxAttributes = 16_384
)

type checkedRequest struct {
	lookup.Request
	dialect *sql.Dialect
	// given is the context as the caller gave it.
	given map[string]any
}

// requestCheck gathers the problems of one request.
type requestCheck struct{ problems policy.Problems }

func (c *requestCheck) refuse(field, code, format string, args ...any) {
	c.problems = append(c.problems, policy.Problem{Position: policy.Position{Path: "$." + field}, Code: code, Message: fmt.Sprintf(format, args...)})
}

func checkRequest(r policy.Request, now time.Time) (checkedRequest, policy.Problems) {
	var c requestCheck
	checked := checkedRequest{given: r.Context, dialect: sql.Dialects[cmp.Or(strings.ToLower(r.Dialect), sql.DefaultDialect)], Request: lookup.Request{
		Subject: c.name("subject", r.Subject), Object: c.name("object", r.Object),
		Operation: c.name("operation", r.Operation), Purpose: c.name("purpose", r.Purpose),
		Attributes: r.Attributes, Context: c.context(r.Context, now), Explain: r.Explain,
	}}
	c.takeObjectApart(&checked.Request)
	if len(r.Attributes) > maxAttributes {
		c.refuse("attributes", source.CodeLimit, "a request may name %d attributes", maxAttributes)
	}
	for _, attribute := range r.Attributes {
		c.name("attributes", attribute)
	}
	if checked.dialect == nil {
		c.refuse("dialect", codeBadValue, "there is no dialect %.40q; there is %s", r.Dialect, strings.Join(slices.Sorted(maps.Keys(sql.Dialects)), ", "))
	}
	if r.AtLeast != "" && ledger.Revision(r.AtLeast).Number() == 0 {
		c.refuse("at_least", codeBadValue, "%.40q is not a revision", r.AtLeast)
	}
	return checked, c.problems
}

func (c *requestCheck) name(field, name string) string {
	if strings.TrimSpace(name) == "" {
		c.refuse(field, codeMissing, "a name or an IRI is needed here")
	}
	return c.text(field, name)
}

func (c *requestCheck) text(field, text string) string {
	if len(text) > maxTextLength {
		c.refuse(field, source.CodeLimit, "this is longer than %d bytes", maxTextLength)
	} else if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		c.refuse(field, codeBadValue, "this is not UTF-8 text, or holds the character NUL")
	}
	return text
}

// takeObjectApart reads "Name.{a,b}" and "META(Name)". Anything else is a name, whatever it holds.
func (c *requestCheck) takeObjectApart(r *lookup.Request) {
	if !strings.ContainsAny(r.Object, "{(") || len(r.Object) > maxTextLength {
		return
	}
	object, err := notation.ParseObject(r.Object)
	switch {
	case err != nil || (!object.OnMetadata && object.View == nil):
		return
	case object.View != nil && len(r.Attributes) > 0:
		c.refuse("attributes", codeBadValue, "the object already names its attributes; give them in one place")
	case object.View != nil:
		r.Attributes = make([]string, len(object.View))
		for i, attribute := range object.View {
			r.Attributes[i] = attribute.Text
		}
	}
	r.Object, r.OnMetadata = object.Text, object.OnMetadata
}
