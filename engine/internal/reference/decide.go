package reference

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	no = iota
	maybe
	yes
)

func truth(b bool) int {
	if b {
		return yes
	}
	return no
}

// AttributesOf returns all attributes of a request's object, less those of metadata that the generator does not draw.
func (m *Market) AttributesOf(r Request) []string {
	if r.OnMetadata {
		return slices.Sorted(maps.Keys(m.Datasets[r.Object].Metadata))
	}
	return slices.Sorted(maps.Keys(m.Datasets[r.Object].Attributes))
}

// Releases reports whether some permission applies to a row and no prohibition does.
func (m *Market) Releases(r Request, row map[string]string) bool {
	permitted := false
	for _, rule := range m.Rules {
		if m.applies(rule, r, row) {
			if !rule.Permits {
				return false
			}
			permitted = true
		}
	}
	return permitted
}

func (m *Market) applies(rule Rule, r Request, row map[string]string) bool {
	if !m.Subjects.Under(r.Subject, rule.Subject) || !m.Objects.Under(r.Object, rule.Object) || rule.OnMetadata != r.OnMetadata {
		return false
	}
	attributes := r.Attributes
	if len(attributes) == 0 {
		attributes = m.AttributesOf(r)
		if len(attributes) == 0 || r.OnMetadata {
			// The nameless attribute; or, of metadata, the category, which no view lists.
			attributes = append(attributes, "")
		}
	}
	passing := 0
	for _, attribute := range attributes {
		value := scene{m, r, attribute, row}.evaluate(rule.Condition)
		if (len(rule.View) == 0 || slices.Contains(rule.View, attribute)) && (value == yes || (value == maybe && !rule.Permits)) {
			passing++
		}
	}
	if rule.Permits {
		return passing == len(attributes) && m.Operations.Under(r.Operation, rule.Operation) && m.Purposes.Under(r.Purpose, rule.Purpose)
	}
	return passing > 0 && m.Operations.overlap(r.Operation, rule.Operation) && m.Purposes.overlap(r.Purpose, rule.Purpose)
}

type scene struct {
	*Market
	request   Request
	attribute string
	row       map[string]string
}

func (s scene) evaluate(c *Condition) int {
	if c == nil {
		return yes
	}
	var counts [3]int
	for _, part := range c.Parts {
		counts[s.evaluate(part)]++
	}
	// surely and possibly give the three values of a test on the counts.
	of := func(surely, possibly bool) int { return (truth(surely) + truth(possibly)) / 2 }
	switch c.Op {
	case "AND":
		return of(counts[yes] == len(c.Parts), counts[no] == 0)
	case "OR":
		return of(counts[yes] > 0, counts[no] < len(c.Parts))
	case "NOT":
		return of(counts[no] == 1, counts[yes] == 0)
	case "XONE":
		return of(counts[yes] == 1 && counts[maybe] == 0, counts[yes] <= 1 && counts[no] < len(c.Parts))
	case "HAS":
		values, _ := s.values(c.Left)
		return truth(len(values) > 0)
	case "PURPOSE":
		return of(s.Purposes.Under(s.request.Purpose, c.Right[0]), s.Purposes.overlap(s.request.Purpose, c.Right[0]))
	case "WORKINGHOURS":
		at, ok := readTime(s.request.Context["time"][0])
		working := at.Weekday() != time.Saturday && at.Weekday() != time.Sunday && at.Hour() >= 9 && at.Hour() < 17
		return of(ok && working, !ok || working)
	case "ORIGIN":
		return s.origin(c.Right[0])
	case "!=":
		return yes - s.compare("=", c.Left, c.Right[0])
	}
	result := no
	for _, right := range c.Right {
		result = max(result, s.compare(strings.Replace(c.Op, "IN", "=", 1), c.Left, right))
	}
	return result
}

func (s scene) origin(place string) int {
	origins := s.request.Context["origin"]
	if len(origins) == 0 || (origins[0][0] == '1') != (place[0] == '1') {
		return maybe
	}
	return truth(strings.HasSuffix("."+origins[0], "."+place) || strings.HasPrefix(origins[0], "10."))
}

// values returns an operand's values, and its scope if it is a property.
func (s scene) values(operand string) (values []string, scope string) {
	scope, name, _ := strings.Cut(operand, ".")
	dataset := s.Datasets[s.request.Object]
	switch scope {
	case "subject":
		return s.Profiles[s.request.Subject][name], scope
	case "context":
		return s.request.Context[name], scope
	case "d_metadata":
		return dataset.Metadata[name], scope
	case "a_metadata":
		return dataset.Attributes[s.attribute][name], scope
	case "dataset":
		if cell := s.row[name]; cell != "" && dataset.Attributes[name] != nil && !s.request.OnMetadata {
			return []string{cell}, scope
		}
		return nil, scope
	}
	return []string{operand}, ""
}

func (s scene) compare(op, left, right string) int {
	lefts, leftScope := s.values(left)
	rights, rightScope := s.values(right)
	switch {
	case len(lefts) == 0 && strings.HasSuffix(leftScope, "metadata"), len(rights) == 0 && strings.HasSuffix(rightScope, "metadata"):
		return no
	case len(lefts) == 0 || len(rights) == 0:
		return maybe
	}
	result := no
	for _, a := range lefts {
		for _, b := range rights {
			order, known := order(a, b, rightScope == "")
			if !known {
				result = max(result, maybe)
			} else if strings.Contains(op, []string{"<", "=", ">"}[order+1]) {
				result = yes
			}
		}
	}
	return result
}

func order(a, b string, literal bool) (order int, known bool) {
	if text, err := strconv.Unquote(b); err == nil {
		return strings.Compare(a, text), true
	}
	numberA, isNumberA := new(big.Rat).SetString(a)
	numberB, isNumberB := new(big.Rat).SetString(b)
	timeA, isTimeA := readTime(a)
	timeB, isTimeB := readTime(b)
	switch {
	case isNumberA && isNumberB:
		return numberA.Cmp(numberB), true
	case isTimeA && isTimeB:
		return timeA.Compare(timeB), true
	}
	return strings.Compare(a, b), !literal || (!isNumberB && !isTimeB)
}

func readTime(text string) (time.Time, bool) {
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		at, err = time.Parse(time.DateOnly, text)
	}
	return at, err == nil
}
