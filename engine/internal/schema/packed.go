package schema

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"unique"

	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/policy"
)

// packed is a whole rule as one literal. Reading its triples one by one would take the store ten times as long.
type packed struct {
	Node string `json:"node"`
	// ID is empty if it is the node.
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
	// Parts are the sign, the document, the subject, the object, the operation and the purpose.
	Parts          [6]string       `json:"parts"`
	At             [2]int          `json:"at"`
	Owner          string          `json:"owner,omitempty"`
	OnMetadata     bool            `json:"meta,omitempty"`
	View           []string        `json:"view,omitempty"`
	Condition      string          `json:"if,omitempty"`
	Duties         []policy.Duty   `json:"duties,omitempty"`
	Transformation *Transformation `json:"transformation,omitempty"`
}

func (r *Rule) pack() string {
	p := packed{Node: r.Node, Name: r.Name, Parts: [6]string{string(r.Sign), r.Source.Document, r.Subject, r.Object, r.Operation, r.Purpose},
		At: [2]int{r.Source.Line, r.Source.Column}, Owner: r.Owner, OnMetadata: r.OnMetadata, View: r.View, Duties: r.Duties, Transformation: r.Transformation}
	if r.ID != r.Node {
		p.ID = r.ID
	}
	if !r.Condition.IsTrue() {
		p.Condition = r.Condition.String()
	}
	text, _ := json.Marshal(p) // plain data, which always marshal
	return string(text)
}

// ReadRule unpacks a stored rule. One that is not whole is an error, since what it lacks may be what forbids.
func ReadRule(text string) (*Rule, error) {
	var p packed
	err := json.Unmarshal([]byte(text), &p)
	for i, part := range p.Parts {
		// Thousands of rules have the same.
		if p.Parts[i] = unique.Make(part).Value(); part == "" {
			err = cmp.Or(err, errors.New("a part is missing"))
		}
	}
	rule := &Rule{Node: p.Node, Transformation: p.Transformation, Rule: policy.Rule{
		RuleRef: policy.RuleRef{ID: cmp.Or(p.ID, p.Node), Name: p.Name, Sign: policy.Sign(p.Parts[0]), Source: policy.Position{Document: p.Parts[1], Line: p.At[0], Column: p.At[1]}},
		Subject: p.Parts[2], Object: p.Parts[3], Operation: p.Parts[4], Purpose: p.Parts[5], Owner: p.Owner, OnMetadata: p.OnMetadata, View: p.View, Duties: p.Duties,
	}}
	if p.Condition != "" && err == nil {
		rule.Condition, err = notation.ParseCondition(p.Condition)
	}
	if err != nil {
		return nil, fmt.Errorf("the stored rule %.100q is damaged: %s", text, err.Error())
	}
	return rule, nil
}
