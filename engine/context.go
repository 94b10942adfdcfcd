package engine

import (
	"fmt"
	"reflect"
	"strconv"
	"time"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

const maxContextValues = 1000

// requestContext is the context of a request. Few rules read its time, so that is written out only for them.
type requestContext struct {
	given evaluate.Properties
	now   time.Time
}

func (c *requestContext) Values(name string) []policy.Value {
	if name == "time" && len(c.given[name]) == 0 {
		return []policy.Value{{Text: c.now.UTC().Format(time.RFC3339Nano)}}
	}
	return c.given[name]
}

// context turns a request's context into properties. A null or an empty list is a value left out.
func (c *requestCheck) context(given map[string]any, now time.Time) *requestContext {
	if len(given) == 0 {
		return &requestContext{now: now}
	}
	properties := make(evaluate.Properties, len(given))
	count := 0
	for key, value := range given {
		field, name := "context."+key, norm.NFC.String(key)
		items := []any{value}
		if list := reflect.ValueOf(value); list.Kind() == reflect.Slice {
			items = items[:0]
			for _, item := range list.Seq2() {
				items = append(items, item.Interface())
			}
		}
		if count += max(len(items), 1); count > maxContextValues {
			c.refuse("context", source.CodeLimit, "a context may have %d values", maxContextValues)
			break
		}
		for _, item := range items {
			if item != nil {
				properties[name] = append(properties[name], c.contextValue(field, item))
			}
		}
	}
	return &requestContext{properties, now}
}

func (c *requestCheck) contextValue(field string, item any) policy.Value {
	value, isValue := item.(policy.Value)
	if isValue {
		return value
	}
	if object, isObject := item.(map[string]any); isObject && len(object) == 2 {
		if value.Unit, _ = object["unit"].(string); value.Unit != "" {
			item = object["value"]
		}
	}
	text, ok := scalarText(item)
	if !ok {
		c.refuse(field, codeBadValue, `a context value is text, a number, a boolean, {"value": ..., "unit": ...}, or a list of those`)
	}
	value.Text = c.text(field, text)
	return value
}

func scalarText(item any) (string, bool) {
	if instant, isTime := item.(time.Time); isTime {
		return instant.Format(time.RFC3339Nano), true
	}
	switch value := reflect.ValueOf(item); {
	case value.Kind() == reflect.String:
		return value.String(), true
	case value.CanFloat():
		return strconv.FormatFloat(value.Float(), 'f', -1, value.Type().Bits()), true
	case value.Kind() == reflect.Bool, value.CanInt(), value.CanUint():
		return fmt.Sprint(item), true
	}
	return "", false
}
