package server

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

const contextParameter = "context.NAME"

func requestParameters(r *policy.Request) fields {
	return fields{"subject": &r.Subject, "operation": &r.Operation, "purpose": &r.Purpose, contextParameter: &r.Context}
}

func withPage(page *engine.Page, into fields) fields {
	into["offset"], into["limit"] = &page.Offset, &page.Limit
	return into
}

// parameters reads the query string into a *string, *bool, *int or *[]string
// for each name. It refuses what it does not know: "contxt.origin" must not
// pass for a context left out.
func parameters(c *gin.Context, into fields) error {
	values, err := url.ParseQuery(c.Request.URL.RawQuery)
	if err != nil {
		return badRequest("%v", err)
	}
	for key, given := range values {
		name, isContext := strings.CutPrefix(key, "context.")
		if context, takesContext := into[contextParameter].(*map[string]any); isContext && takesContext {
			if *context == nil {
				*context = map[string]any{}
			}
			(*context)[name] = given
			continue
		}
		switch target := into[key].(type) {
		case *[]string:
			for item := range strings.SplitSeq(strings.Join(given, ","), ",") {
				*target = append(*target, strings.TrimSpace(item))
			}
			continue
		case *string:
			*target = given[0]
		case *bool:
			*target, err = strconv.ParseBool(given[0])
		case *int:
			*target, err = strconv.Atoi(given[0])
		default:
			return badRequest("there is no parameter %.100q%s", key, hint(key, slices.Sorted(maps.Keys(into))))
		}
		if len(given) > 1 {
			return badRequest("the parameter %q is given twice", key)
		} else if err != nil {
			return badRequest("the parameter %q cannot be %.100q", key, given[0])
		}
	}
	return nil
}
