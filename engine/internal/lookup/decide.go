package lookup

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// Request is a request that has been checked and taken apart.
type Request struct {
	Subject, Object, Operation, Purpose string
	OnMetadata                          bool
	Attributes                          []string
	Context                             policy.Properties
	Explain                             bool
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
	Attributes                          []policy.Attribute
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
	subject, dataset, operation, purpose *term
	// objects are those whose rules can reach the dataset: what is above it, and above its sources.
	objects []string
	virtual *Virtual
}

// Decide decides a request at the session's revision.
func (s *Session) Decide(ctx context.Context, request Request) (result Result, err error) {
	if request.Explain {
		s.trail = &trail{answers: map[question]answer{}}
		defer func() { s.trail = nil }()
	}
	if result, err = s.decide(ctx, request); err != nil {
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

func (s *Session) decide(ctx context.Context, request Request) (Result, error) {
	t, facts, denial, err := s.gather(ctx, request)
	if facts == nil {
		return denial, err
	}
	rules, err := s.rulesBetween(ctx, t.subject, t.objects)
	if err == nil {
		err = s.completeFacts(ctx, facts, rules)
	}
	if err != nil {
		return Result{}, err
	}
	result := Result{Decision: policy.Decide(rules, facts), Columns: facts.Columns, Virtual: t.virtual}
	if request.Explain {
		result.Explanation, err = s.explain(ctx, t, facts, request)
	}
	return result, err
}

// gather finds what a request names. If it returns no facts, there is an error, or a denial for a name that is unknown.
func (s *Session) gather(ctx context.Context, request Request) (t terms, _ *policy.Facts, denial Result, _ error) {
	var attributes []policy.Attribute
	for _, part := range []struct {
		into   **term
		kind   schema.Kind
		name   string
		reason policy.Reason
	}{
		{&t.subject, schema.Subject, request.Subject, policy.UnknownSubject},
		{&t.dataset, schema.Dataset, request.Object, policy.UnknownObject},
		{&t.operation, schema.Operation, request.Operation, policy.UnknownOperation},
		{&t.purpose, schema.Purpose, request.Purpose, policy.UnknownPurpose},
	} {
		found, err := s.find(ctx, part.kind, part.name)
		if err != nil {
			return t, nil, denial, err
		}
		if found == nil {
			hint := ""
			if request.Viewer == nil || part.kind != schema.Subject {
				hint, err = s.hint(ctx, part.kind, part.name)
			}
			return t, nil, unknown(request, part.reason, fmt.Sprintf("the market has no %s %q%s", part.kind, part.name, hint)), err
		}
		if *part.into = found; part.kind == schema.Dataset {
			var missing string
			if attributes, missing = found.requested(request); missing != "" {
				return t, nil, unknown(request, policy.UnknownAttribute, missing), nil
			}
		}
	}
	facts := &policy.Facts{
		Subject: t.subject.place, Object: t.dataset.place, Operation: t.operation.place, Purpose: t.purpose.place,
		OnMetadata: request.OnMetadata, Attributes: attributes, Owner: t.dataset.owner,
		Profile: t.subject.properties, Metadata: t.dataset.properties, Context: request.Context,
	}
	if !request.OnMetadata {
		facts.Columns = t.dataset.columns
	}
	if request.Answer != nil {
		facts.Answer = func(call policy.Condition) (holds, known bool) {
			return request.Answer(call, Asked{t.subject.name(), t.dataset.name(), t.operation.name(), t.purpose.name(), attributes})
		}
	}
	if t.objects = t.dataset.chain; t.dataset.source() != "" && !request.OnMetadata {
		if err := s.traceLineage(ctx, &t, facts); err != nil {
			return t, nil, denial, err
		}
	}
	return t, facts, denial, nil
}

func unknown(request Request, reason policy.Reason, detail string) Result {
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
		if iris, err := s.findIRIs(ctx, collection, name); len(iris) > 0 || err != nil {
			return fmt.Sprintf("; that is %s, and a request names one %s", collection.WithArticle(), kind), err
		}
	}
	args := func() queries.Args { return queries.Args{"prefix": vocab.Text(kind.Key(""))} }
	values, err := ask(ctx, s, "names", string(kind), args, readNodes)
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = value.Text
	}
	return suggest.Hint(name, slices.Values(names)), err
}

// requested returns the attributes that a request asks for, or says which is unknown.
func (t *term) requested(request Request) (attributes []policy.Attribute, missing string) {
	all, object := t.attributes, t.name()
	if request.OnMetadata {
		all, object = nil, "META("+object+")"
		for _, property := range slices.Sorted(maps.Keys(t.properties)) {
			all = append(all, policy.Attribute{IRI: property, Name: property})
		}
	}
	if len(request.Attributes) == 0 {
		return all, ""
	}
	taken := make([]bool, len(all))
	for _, name := range request.Attributes {
		i, found := slices.BinarySearchFunc(all, policy.Attribute{Name: norm.NFC.String(name)}, byName)
		if !found && strings.Contains(name, ":") {
			i = slices.IndexFunc(all, func(a policy.Attribute) bool { return a.IRI == vocab.Unify(name) })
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
