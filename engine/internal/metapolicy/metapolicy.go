// Package metapolicy reads meta-policies, which say for each regulation how
// each semantic type is wrapped, and turns them into ingestion policies.
package metapolicy

import (
	"slices"
	"strings"

	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

const associations = "dwt_associations"

// Recognize returns an error that says what a text is, if it is one of the JSON files beside the policies.
func Recognize(text string) error {
	root, err := jsontree.Parse(text)
	if err != nil {
		return nil //nolint:nilerr // it is none of them
	}
	for _, item := range root.Items() {
		switch {
		case item.Get(associations) != nil:
			return policy.Problems{item.Problem(source.CodeSyntax, "this is a meta-policy, not a policy; tessera produce makes policies from it")}
		case item.Get("data_wrapping") != nil:
			return policy.Problems{item.Problem(source.CodeSyntax, "this is input for a dataprocessor, not a policy; tessera ingest --plan --format dataprocessor writes such files")}
		}
	}
	return nil
}

// Regulation is one entry of a meta-policy.
type Regulation struct {
	Acronym, Area string
	// Methods has the canonical names of the methods for each semantic type, by its TypeKey.
	Methods map[string][]string
}

// TypeKey makes semantic types match whatever their case, spaces, hyphens and underscores.
func TypeKey(semanticType string) string {
	return strings.NewReplacer(" ", "", "-", "", "_", "").Replace(vocab.Fold(semanticType))
}

type reader struct{ problems policy.Problems }

func (r *reader) refuse(n *jsontree.Node, code, format string, args ...any) {
	r.problems = append(r.problems, n.Problem(code, format, args...))
}

// Read returns the regulation of a meta-policy that has an acronym. It checks the whole file.
func Read(content []byte, acronym string) (Regulation, error) {
	text, err := source.Decode(content)
	if err != nil {
		return Regulation{}, err
	}
	root, err := jsontree.Parse(text)
	if err != nil {
		return Regulation{}, err
	}
	var r reader
	var found Regulation
	var known []string
	for _, item := range root.Items() {
		regulation := r.regulation(item)
		if known = append(known, regulation.Acronym); !strings.EqualFold(regulation.Acronym, acronym) {
			continue
		}
		if found.Acronym != "" {
			r.refuse(item, "ambiguous", "the regulation %s is given twice", acronym)
		}
		found = regulation
	}
	if found.Acronym == "" && r.problems == nil {
		r.refuse(root, "undeclared", "there is no regulation %q; there is %s", acronym, strings.Join(known, ", "))
	}
	if r.problems != nil {
		return Regulation{}, source.Arrange(r.problems)
	}
	return found, nil
}

func (r *reader) regulation(n *jsontree.Node) Regulation {
	regulation := Regulation{Methods: map[string][]string{}}
	keys := []string{"privacy_id", "privacy_name", "privacy_acr", associations, "area"}
	for _, member := range n.Children {
		switch key := strings.ToLower(member.Key); {
		case n.Kind != jsontree.Object:
		case !slices.Contains(keys, key):
			r.refuse(member, source.CodeSyntax, "the key %q means nothing in a meta-policy%s", member.Key, suggest.Hint(key, slices.Values(keys)))
		case key == "privacy_acr":
			regulation.Acronym = strings.TrimSpace(member.Text)
		case key == "area":
			regulation.Area = member.Text
		case key == associations && member.Kind == jsontree.Object:
			for _, association := range member.Children {
				regulation.Methods[TypeKey(association.Key)] = append(regulation.Methods[TypeKey(association.Key)], r.methods(association)...)
			}
		}
	}
	if regulation.Acronym == "" || len(regulation.Methods) == 0 {
		r.refuse(n, source.CodeSyntax, "a regulation is an object with a privacy_acr, and %s that give methods for semantic types", associations)
	}
	return regulation
}

func (r *reader) methods(n *jsontree.Node) (methods []string) {
	if len(n.Items()) == 0 {
		r.refuse(n, "incomplete", "the type %q has no method", n.Key)
	}
	for _, item := range n.Items() {
		step, err := protect.Parse(item.Text, nil)
		for _, p := range source.In("", err) {
			r.refuse(item, p.Code, "%s", p.Message)
		}
		methods = append(methods, step.Method)
	}
	return methods
}
