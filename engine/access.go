package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"example.com/tessera/engine/internal/analysis"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// Question is a request for Who, which takes no Subject, or for What, which takes no Object.
// Attributes, an Operation or a Purpose that are left out may be any.
type Question struct {
	Subject    string         `json:"subject,omitempty"`
	Object     string         `json:"object,omitempty"`
	Attributes []string       `json:"attributes,omitempty"`
	Operation  string         `json:"operation,omitempty"`
	Purpose    string         `json:"purpose,omitempty"`
	Context    map[string]any `json:"context,omitempty"`
	// AnyContext also lists what only some context would allow, with that condition in the filter.
	AnyContext bool `json:"any_context,omitempty"`
	Page
}

// Access is the broadest uses that a subject may make of a dataset.
type Access struct {
	Subject string `json:"subject"`
	Object  string `json:"object"`
	Uses    []Use  `json:"uses"`
}

// Use is a request that is not denied, and its decision.
type Use struct {
	Operation  string   `json:"operation"`
	Purpose    string   `json:"purpose"`
	Attributes []string `json:"attributes"`
	Answer
}

// Answer is a decision in short.
type Answer struct {
	Decision policy.Outcome `json:"decision"`
	Reason   policy.Reason  `json:"reason"`
	// Filter is the text of the filter.
	Filter      string              `json:"filter,omitempty"`
	Rules       []policy.RuleRef    `json:"rules"`
	Obligations []policy.Obligation `json:"obligations,omitempty"`
	// Steps, in a Difference, tell a person how an ingestion or a virtual dataset protects the data.
	Steps string `json:"steps,omitempty"`
}

func answerOf(d policy.Decision) Answer {
	return Answer{Decision: d.Outcome, Reason: d.Reason, Filter: cmp.Or(d.Filter, &policy.Filter{}).Text, Rules: d.Rules, Obligations: d.Obligations}
}

// Who lists the subjects that may use a dataset, by name.
func (e *Engine) Who(ctx context.Context, q Question) (List[Access], error) {
	var c requestCheck
	if c.name("object", q.Object); q.Subject != "" {
		c.refuse("subject", codeBadValue, "who takes no subject")
	}
	return e.access(ctx, "who", q, c, callerOf(ctx).may("ask who may use a dataset", Owner))
}

// What lists the datasets that a subject may use, by name; for an owner, its own.
func (e *Engine) What(ctx context.Context, q Question) (List[Access], error) {
	caller := callerOf(ctx)
	framed, err := caller.frame(policy.Request{Subject: q.Subject, Context: q.Context})
	if caller.Role == Consumer && q.AnyContext {
		err = forbidden("a consumer cannot ask about other contexts than its own")
	}
	q.Subject, q.Context = framed.Subject, framed.Context
	var c requestCheck
	if c.name("subject", q.Subject); q.Object != "" || q.Attributes != nil {
		c.refuse("object", codeBadValue, "what takes no object and no attributes")
	}
	return e.access(ctx, "what", q, c, cmp.Or(caller.may("ask what a subject may use", Owner, Consumer), err))
}

func (e *Engine) access(ctx context.Context, event string, q Question, c requestCheck, refused error) (list List[Access], _ error) {
	base, problems := checkRequest(policy.Request{Subject: cmp.Or(q.Subject, "-"), Object: cmp.Or(q.Object, "-"), Attributes: q.Attributes,
		Operation: cmp.Or(q.Operation, "-"), Purpose: cmp.Or(q.Purpose, "-"), Context: q.Context}, time.Now())
	if c.page(q.Page); q.AnyContext && len(q.Context) > 0 {
		c.refuse("context", codeBadValue, "give a context or any_context, not both")
	}
	if problems = append(problems, c.problems...); len(problems) > 0 {
		refused = cmp.Or(refused, error(problems))
	}
	if base.AnyContext = q.AnyContext; q.Object != "" {
		q.Object = base.Object
	}
	entry := decisionEntry(event, policy.Request{Subject: q.Subject, Object: q.Object, Operation: q.Operation, Purpose: q.Purpose}, policy.Decision{}, nil)
	err := e.surveying(ctx, entry, func(ctx context.Context) (string, error) {
		if refused != nil {
			return "", refused
		}
		return e.survey(ctx, base, func(s *analysis.Survey) error {
			question, err := resolve(ctx, s.Session, q, base)
			if err == nil {
				list, err = listAccess(ctx, s, question, q.Page)
			}
			return err
		})
	})
	return list, err
}

func resolve(ctx context.Context, session *lookup.Session, q Question, base checkedRequest) (use analysis.Use, err error) {
	use.OnMetadata, use.Attributes = base.OnMetadata, base.Attributes
	caller := callerOf(ctx)
	if q.Subject != "" {
		err = caller.mayAskAs(ctx, session, q.Subject)
	} else {
		err = caller.mayAskOn(ctx, session, q.Object)
	}
	find := func(kind schema.Kind, name string) (thing *lookup.Thing) {
		if err == nil {
			thing, err = named(ctx, session, kind, name)
		}
		return thing
	}
	use.Subject, use.Dataset, use.Operation, use.Purpose = find(schema.Subject, q.Subject), find(schema.Dataset, q.Object), find(schema.Operation, q.Operation), find(schema.Purpose, q.Purpose)
	if err == nil && use.Dataset != nil {
		if _, missing := use.Dataset.Requested(&base.Request); missing != "" {
			err = refusal(ErrNotFound, policy.Position{}, "not-found", "%s", missing)
		}
	}
	return use, err
}

// listAccess needs only one use to count a subject or a dataset, and finds all for those on the page.
func listAccess(ctx context.Context, s *analysis.Survey, question analysis.Use, page Page) (list List[Access], _ error) {
	free, kind := &question.Subject, schema.Subject
	if question.Subject != nil {
		free, kind = &question.Dataset, schema.Dataset
	}
	all, err := s.Everything(ctx, kind)
	all = slices.DeleteFunc(all, func(thing *lookup.Thing) bool {
		var uses []analysis.Use
		if *free = thing; err == nil {
			uses, err = s.Uses(ctx, question, true)
		}
		return len(uses) == 0
	})
	if err != nil {
		return list, err
	}
	return mapPage(pageOf(all, page, s.Session), func(thing *lookup.Thing) (Access, error) {
		*free = thing
		uses, err := s.Uses(ctx, question, false)
		access := Access{Subject: question.Subject.Name, Object: question.Dataset.Name, Uses: []Use{}}
		for _, use := range uses {
			access.Uses = append(access.Uses, Use{use.Operation.Name, use.Purpose.Name, use.Decision.Attributes, answerOf(use.Decision)})
		}
		return access, err
	})
}
