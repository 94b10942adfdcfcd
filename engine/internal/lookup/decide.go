package lookup

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// Request is a request that has been checked and taken apart.
type Request struct {
	Subject, Object, Operation, Purpose string
	OnMetadata                          bool
	Attributes                          []string
	Context                             evaluate.Described
	Explain                             bool
	// AnyContext is as in evaluate.Facts.
	AnyContext bool
	// Viewer, unless it is nil, may see only the rules of this owner ("" for none), and no profile.
	Viewer *string
	// Answer gives the value of a predicate that another system answers.
	Answer func(call policy.Condition, about Asked) (holds, known bool)
	// ExplainAll traces every rule of the market, which must be small.
	ExplainAll bool
}

// Asked is a request by the names that the market has for its things.
type Asked struct {
	Subject, Object, Operation, Purpose string
	Attributes                          []evaluate.Attribute
}

// Result is a decision, and the names of all attributes of its dataset.
type Result struct {
	policy.Decision
	Columns map[string]bool
	// Virtual is set if the dataset is.
	Virtual *Virtual
}

// terms are the four things that a request names.
type terms struct {
	subject, dataset, operation, purpose *Thing
	// objects are those whose rules can reach the dataset: what is above it, and above its sources.
	objects []string
	sources []*Thing
	virtual *Virtual
}

// Decide decides a request at the session's revision.
func (s *Session) Decide(ctx context.Context, request Request) (result Result, err error) {
	if request.Explain {
		s.trail = &trail{answers: map[question]*answer{}}
		defer func() { s.trail = nil }()
	}
	s.patience = s.Timeout
	result, err = s.decide(ctx, &request)
	if s.patience = 0; err != nil {
		return Result{}, err
	}
	if result.Revision = string(s.Revision); request.Explain {
		if result.Explanation == nil {
			result.Explanation = &policy.Explanation{Rules: []policy.RuleTrace{}}
		}
		// The queries name the subject's groups, and the objects of other people's rules.
		if result.Explanation.Queries = []string{}; request.Viewer == nil {
			result.Explanation.Queries = s.trail.queries
		}
	}
	return result, nil
}

func (s *Session) decide(ctx context.Context, request *Request) (Result, error) {
	t, facts, denial, err := s.gather(ctx, request)
	if facts == nil {
		return denial, err
	}
	rules, err := s.rulesFor(ctx, &t)
	if err == nil {
		err = s.completeFacts(ctx, &t, facts, rules)
	}
	if err != nil {
		return Result{}, err
	}
	result := Result{Decision: evaluate.Decide(rules, facts), Columns: facts.Columns, Virtual: t.virtual}
	if request.Explain {
		result.Explanation, err = s.explain(ctx, t, facts, *request)
	}
	return result, err
}

var requestParts = [...]struct {
	kind    schema.Kind
	unknown policy.Reason
}{{schema.Subject, policy.UnknownSubject}, {schema.Dataset, policy.UnknownObject}, {schema.Operation, policy.UnknownOperation}, {schema.Purpose, policy.UnknownPurpose}}

// gather finds what a request names. If it returns no facts, there is an error, or a denial for a name that is unknown.
func (s *Session) gather(ctx context.Context, request *Request) (t terms, _ *evaluate.Facts, denial Result, _ error) {
	if s.isDirect() {
		if err := s.findTogether(ctx, request); err != nil {
			return t, nil, denial, err
		}
	}
	var attributes []evaluate.Attribute
	var found [len(requestParts)]*Thing
	for i, name := range [...]string{request.Subject, request.Object, request.Operation, request.Purpose} {
		part := requestParts[i]
		thing, err := s.Find(ctx, part.kind, name)
		if err != nil {
			return t, nil, denial, err
		}
		if thing == nil {
			hint := ""
			if request.Viewer == nil || part.kind != schema.Subject {
				hint, err = s.hint(ctx, part.kind, name)
			}
			if part.kind == schema.Dataset && strings.Contains(name, ".{") {
				hint = `; in a view, a name with spaces or signs goes in double quotes, as in Sales.{"net price"}`
			}
			return t, nil, unknown(request, part.unknown, fmt.Sprintf("the market has no %s %q%s", part.kind, name, hint)), err
		}
		if found[i] = thing; part.kind == schema.Dataset {
			var missing string
			if attributes, missing = thing.Requested(request); missing != "" {
				return t, nil, unknown(request, policy.UnknownAttribute, missing), nil
			}
		}
	}
	t.subject, t.dataset, t.operation, t.purpose = found[0], found[1], found[2], found[3]
	facts := &evaluate.Facts{
		Subject: t.subject.Place, Object: t.dataset.Place, Operation: t.operation.Place, Purpose: t.purpose.Place,
		OnMetadata: request.OnMetadata, Attributes: attributes, Owner: t.dataset.Owner,
		Profile: &t.subject.Properties, Metadata: &t.dataset.Properties, Context: request.Context, AnyContext: request.AnyContext,
	}
	if !request.OnMetadata {
		facts.Columns = t.dataset.columns
	}
	if answer := request.Answer; answer != nil {
		asked := Asked{t.subject.Name, t.dataset.Name, t.operation.Name, t.purpose.Name, attributes}
		facts.Answer = func(call policy.Condition) (holds, known bool) { return answer(call, asked) }
	}
	if t.objects = t.dataset.Above; t.dataset.Source != "" {
		if err := s.traceLineage(ctx, &t, facts); err != nil {
			return t, nil, denial, err
		}
	}
	return t, facts, denial, nil
}

func unknown(request *Request, reason policy.Reason, detail string) Result {
	return Result{Decision: policy.Decision{
		Outcome: policy.Denied, Reason: reason, Detail: detail,
		Attributes: append([]string{}, request.Attributes...), Rules: []policy.RuleRef{},
	}}
}

// hint reads every name of a kind, so it is only for a request that is being explained.
func (s *Session) hint(ctx context.Context, kind schema.Kind, name string) (string, error) {
	if s.trail == nil {
		return "", nil
	}
	if collection := kind.Parent(); collection != kind {
		if iris, err := s.FindIRIs(ctx, collection, name); len(iris) > 0 || err != nil {
			return fmt.Sprintf("; that is %s, and a request names one %s", collection.WithArticle(), kind), err
		}
	}
	all, err := s.Names(ctx, kind)
	names := make([]string, len(all))
	for i, named := range all {
		names[i] = named.Name
	}
	return suggest.Hint(name, slices.Values(names)), err
}

// Requested returns the attributes that a request asks for, or says which is unknown.
func (t *Thing) Requested(request *Request) (attributes []evaluate.Attribute, missing string) {
	all, object := t.Attributes, t.Name
	if request.OnMetadata {
		all, object = nil, "META("+object+")"
		for _, property := range evaluate.SetOf(append(slices.Collect(maps.Keys(t.Properties.All())), string(schema.Category))...) {
			all = append(all, evaluate.Attribute{IRI: property, Name: property})
		}
	}
	if len(request.Attributes) == 0 {
		return all, ""
	}
	taken, attributes := make([]bool, len(all)), make([]evaluate.Attribute, 0, len(request.Attributes))
	for _, name := range request.Attributes {
		i, found := slices.BinarySearchFunc(all, evaluate.Attribute{Name: norm.NFC.String(name)}, byName)
		if !found && strings.Contains(name, ":") {
			i = slices.IndexFunc(all, func(a evaluate.Attribute) bool { return a.IRI == vocab.Unify(name) })
			found = i >= 0
		}
		if !found {
			return nil, fmt.Sprintf("%s has no attribute %q%s", object, name, suggest.Hint(name, maps.Keys(t.columns)))
		}
		if !taken[i] {
			attributes, taken[i] = append(attributes, all[i]), true
		}
	}
	return attributes, ""
}

// Listed returns the names of the attributes that a rule lists and the dataset has, or nil if it lists none.
func (t *Thing) Listed(rule *policy.Rule) (listed []string) {
	all, _ := t.Requested(&Request{OnMetadata: rule.OnMetadata})
	for _, attribute := range all {
		if slices.Contains(rule.View, attribute.IRI) {
			listed = append(listed, attribute.Name)
		}
	}
	return listed
}

// Applies reports whether one rule applies to some row of a request, in some context.
func (s *Session) Applies(ctx context.Context, request Request, rule *policy.Rule) (bool, error) {
	request.AnyContext = true
	t, facts, _, err := s.gather(ctx, &request)
	if facts == nil {
		return false, err
	}
	rules := []*policy.Rule{rule}
	err = s.completeFacts(ctx, &t, facts, rules)
	return err == nil && evaluate.Decide(rules, facts).Reason != policy.NoPermission, err
}
