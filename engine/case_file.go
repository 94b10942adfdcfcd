package engine

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

const maxCaseFile = 8 << 20

// ReadCases reads a list of cases in YAML or JSON, which may stand under the key "cases".
func ReadCases(file Document) ([]Case, error) {
	if len(file.Content) > maxCaseFile {
		return nil, refusal(ErrLimit, policy.Position{Document: file.Name}, source.CodeLimit, "a file of cases may have %d MiB", maxCaseFile>>20)
	}
	list, err := caseList(file.Content)
	if err != nil {
		return nil, classify(source.In(file.Name, err))
	}
	r := caseReader{document: file.Name}
	cases := make([]Case, len(list))
	for i, node := range list {
		cases[i] = r.read(node)
	}
	if r.problems != nil {
		return nil, classify(source.Arrange(r.problems))
	}
	return cases, nil
}

func caseList(content []byte) ([]*yaml.Node, error) {
	text, err := source.Decode(content)
	if err != nil {
		return nil, err
	}
	var document, more yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !errors.Is(decoder.Decode(&more), io.EOF) {
		return nil, errors.New("a file of cases is one YAML document, with nothing after it")
	}
	root := append(document.Content, &more)[0]
	if root.Kind == yaml.MappingNode && len(root.Content) == 2 && strings.EqualFold(root.Content[0].Value, "cases") {
		root = root.Content[1]
	}
	if root.Kind != yaml.SequenceNode || len(root.Content) == 0 {
		return nil, errors.New("expected a list of cases")
	}
	return root.Content, nil
}

type caseReader struct {
	document string
	problems policy.Problems
}

func (r *caseReader) refuse(n *yaml.Node, format string, args ...any) {
	r.problems = append(r.problems, policy.Problem{Position: policy.Position{Document: r.document, Line: n.Line, Column: n.Column}, Code: source.CodeSyntax, Message: fmt.Sprintf(format, args...)})
}

// members yields those of a mapping, each once.
func (r *caseReader) members(n *yaml.Node, each func(key, value *yaml.Node)) {
	if n.Kind != yaml.MappingNode {
		r.refuse(n, "expected keys and values")
		return
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.Content, 2) {
		if seen[strings.ToLower(pair[0].Value)] {
			r.refuse(pair[0], "the key %q is given twice", pair[0].Value)
		}
		seen[strings.ToLower(pair[0].Value)] = true
		each(pair[0], pair[1])
	}
}

// text takes a scalar as it is written: NO is a country, and 007 keeps its zeros.
func (r *caseReader) text(n *yaml.Node) string {
	if n.Kind != yaml.ScalarNode {
		r.refuse(n, "expected one plain value")
	}
	if n.Tag == "!!null" {
		return ""
	}
	return n.Value
}

func (r *caseReader) texts(n *yaml.Node) (texts []string) {
	items := n.Content
	if n.Kind != yaml.SequenceNode {
		items = []*yaml.Node{n}
	}
	for _, item := range items {
		if text := r.text(item); item.Tag != "!!null" {
			texts = append(texts, text)
		}
	}
	return texts
}

func (r *caseReader) read(n *yaml.Node) Case {
	c := Case{At: policy.Position{Document: r.document, Line: n.Line}}
	texts := map[string]*string{"name": &c.Name, "subject": &c.Subject, "object": &c.Object, "operation": &c.Operation, "purpose": &c.Purpose,
		"expect": (*string)(&c.Expect), "reason": (*string)(&c.Reason), "filter": &c.Filter}
	before := len(r.problems)
	r.members(n, func(key, value *yaml.Node) {
		switch name := strings.ToLower(key.Value); {
		case texts[name] != nil:
			*texts[name] = r.text(value)
		case name == "attributes":
			c.Attributes = r.texts(value)
		case name == "context":
			c.Context = map[string]any{}
			r.members(value, func(key, value *yaml.Node) { c.Context[key.Value] = r.contextValue(value) })
		default:
			r.refuse(key, "a case has no %q%s", key.Value, suggest.Hint(name, slices.Values(append(slices.Collect(maps.Keys(texts)), "attributes", "context"))))
		}
	})
	c.Expect, c.Reason = policy.Outcome(strings.ToLower(string(c.Expect))), policy.Reason(strings.ToLower(string(c.Reason)))
	if _, problems := c.check(); len(r.problems) == before {
		for _, p := range problems {
			r.problems = append(r.problems, policy.Problem{Position: c.At, Code: p.Code, Message: strings.TrimPrefix(p.Path, "$.") + ": " + p.Message})
		}
	}
	return c
}

func (r *caseReader) contextValue(n *yaml.Node) any {
	if n.Kind != yaml.MappingNode {
		return r.texts(n)
	}
	measure := map[string]any{}
	r.members(n, func(key, value *yaml.Node) { measure[key.Value] = r.text(value) })
	return measure
}
