package engine

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/policy"
)

// IngestRequest asks how a subject may bring a dataset into the market.
type IngestRequest struct {
	Subject string `json:"subject"`
	Object  string `json:"object"`
	// Purpose is by default the dataset's purpose metadata, else Any.
	Purpose string         `json:"purpose,omitempty"`
	Context map[string]any `json:"context,omitempty"`
	// Output, if set, picks one of the plan's outputs by its name or IRI.
	Output string `json:"output,omitempty"`
}

// Plan is the answer to an IngestRequest.
type Plan struct {
	// Decision is policy.Denied, policy.Granted for data that enter as they are, or policy.Transform.
	Decision    policy.Outcome      `json:"decision"`
	Reason      policy.Reason       `json:"reason"`
	Detail      string              `json:"detail,omitempty"`
	Object      string              `json:"object"`
	Purpose     string              `json:"purpose"`
	Outputs     []Output            `json:"outputs"`
	Rules       []policy.RuleRef    `json:"rules"`
	Obligations []policy.Obligation `json:"obligations,omitempty"`
	Revision    string              `json:"revision"`
}

// Output is a dataset that a plan makes.
type Output struct {
	Name  string `json:"output"`
	IRI   string `json:"iri"`
	Steps []Step `json:"steps"`
	// Attributes are those that remain, and Changed those of them that a step changes or makes.
	Attributes []string `json:"attributes"`
	Changed    []string `json:"changed"`
}

// Step is one use of a method.
type Step struct {
	Method string `json:"method"`
	// Attributes is empty for a dataset that has none; the step then works on all columns.
	Attributes []string `json:"attributes"`
	// Parameters are numbers, texts, and lists of attributes.
	Parameters map[string]any `json:"parameters"`
	Rule       policy.RuleRef `json:"rule"`
	// Regulation is the dct:conformsTo of the rule or its policy.
	Regulation string `json:"regulation,omitempty"`
}

// Plan works out how a dataset must be protected on its way in. It reads no rows and changes nothing.
func (e *Engine) Plan(ctx context.Context, request IngestRequest) (Plan, error) {
	p, err := e.plan(ctx, request, nil)
	if err = cmp.Or(err, e.audit(ctx, p.entry("plan", request, err))); err != nil {
		return Plan{}, err
	}
	return p.Plan, nil
}

// planned is a plan, and all that is needed to carry it out.
type planned struct {
	Plan
	found lookup.Plan
}

func (p planned) entry(event string, r IngestRequest, err error) auditEntry {
	asked := policy.Request{Subject: r.Subject, Object: r.Object, Operation: "ingest", Purpose: cmp.Or(p.Purpose, r.Purpose)}
	entry := decisionEntry(event, asked, policy.Decision{Outcome: p.Decision, Reason: p.Reason, Rules: p.Rules, Revision: p.Revision}, err)
	for _, output := range p.Outputs {
		entry.Outputs = append(entry.Outputs, output.Name)
	}
	return entry
}

// plan calls also, if it is set, at the plan's revision.
func (e *Engine) plan(ctx context.Context, r IngestRequest, also func(*lookup.Session, planned) error) (p planned, _ error) {
	caller := callerOf(ctx)
	framed, err := caller.frame(policy.Request{Subject: r.Subject, Object: r.Object, Operation: "ingest", Purpose: cmp.Or(r.Purpose, "Any"), Context: r.Context})
	if err != nil {
		return p, err
	}
	checked, problems := checkRequest(framed, time.Now())
	if checked.Purpose = r.Purpose; len(problems) > 0 {
		return p, classify(problems)
	}
	if checked.OnMetadata || checked.Attributes != nil {
		return p, refusal(ErrInvalid, policy.Position{Path: "$.object"}, codeBadValue, "an ingestion takes a whole dataset")
	}
	if len(e.predicates) > 0 {
		checked.Answer = e.answerer(ctx, checked.given)
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) (err error) {
		if err = caller.admit(ctx, session, &checked.Request); err != nil {
			return err
		}
		if p.found, err = session.Plan(ctx, checked.Request); err == nil {
			err = p.describe(r)
		}
		if err == nil && also != nil {
			err = also(session, p)
		}
		return classify(err)
	})
	return p, classify(err)
}

// describe fills in the public plan, and refuses one that cannot be carried out.
func (p *planned) describe(r IngestRequest) error {
	f := &p.found
	p.Plan = Plan{f.Outcome, f.Reason, f.Detail, cmp.Or(f.Source.Name, r.Object), f.Purpose, []Output{}, f.Rules, f.Obligations, f.Revision}
	if f.Outcome != policy.Denied && r.Output != "" {
		f.Outputs = slices.DeleteFunc(f.Outputs, func(o *lookup.Output) bool { return o.Name != r.Output && o.IRI != r.Output })
		if len(f.Outputs) == 0 {
			return refusal(ErrInvalid, policy.Position{Path: "$.output"}, codeBadValue, "the plan has no output %.300q", r.Output)
		}
	}
	for _, o := range f.Outputs {
		output, err := describeOutput(o, f.Source)
		if err != nil {
			return err
		}
		p.Decision, p.Outputs = policy.Transform, append(p.Outputs, output)
	}
	return nil
}

func describeOutput(o *lookup.Output, from lookup.Thing) (Output, error) {
	output, at := Output{Name: o.Name, IRI: o.IRI, Attributes: []string{}, Changed: []string{}}, o.Steps[0].Rule.Source
	switch taken := o.Existing; {
	case checkDocumentName(entryName(o.Name)) != nil:
		return output, refusal(ErrInvalid, at, codeBadValue, "%.300q cannot name an output: %v", o.Name, checkDocumentName(entryName(o.Name)))
	case taken != nil && (taken.IRI == from.IRI || taken.Owner != from.Owner || cmp.Or(taken.Source, from.IRI) != from.IRI):
		return output, refusal(ErrConflict, at, "owned", "the output %s cannot take the place of its source, of another owner's dataset, or of the output of another source", o.Name)
	}
	for _, step := range o.Steps {
		output.Steps = append(output.Steps, Step{step.Method, step.Attributes, parametersOf(step.Step), step.Rule, step.Regulation})
	}
	if len(from.Attributes) == 0 {
		if slices.ContainsFunc(o.Steps, func(step lookup.Step) bool { return step.Method == "keep" }) {
			return output, refusal(ErrInvalid, at, protect.CodeBadPlan, "%s has no attributes to keep; declare them", from.Name)
		}
		return output, nil
	}
	shape, err := protect.Shape(attributeNames(from), o.PlainSteps())
	for _, column := range shape {
		if output.Attributes = append(output.Attributes, column.Name); column.Changed {
			output.Changed = append(output.Changed, column.Name)
		}
	}
	return output, err
}

func attributeNames(dataset lookup.Thing) (names []string) {
	for _, attribute := range dataset.Attributes {
		names = append(names, attribute.Name)
	}
	return names
}

func parametersOf(step protect.Step) map[string]any {
	parameters := map[string]any{}
	for name, values := range step.Parameters {
		if slices.Contains(step.ListParameters(), name) {
			parameters[name] = values
		} else if number, err := strconv.ParseFloat(values[0], 64); err == nil && name != "key" && name != "column" {
			parameters[name] = number
		} else {
			parameters[name] = values[0]
		}
	}
	return parameters
}
