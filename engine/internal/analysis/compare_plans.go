package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// protection is what the ingestion rules say of a dataset, whoever asks.
type protection struct {
	// virtualSteps are how each side computes it, if it is virtual.
	virtualSteps [2]string
	// purposes are those that the ingestion rules on it name, on either side.
	purposes []*lookup.Thing
}

func (c comparison) protectionOf(ctx context.Context, pair Use) (protection, error) {
	if pair.OnMetadata {
		return protection{}, nil
	}
	name := pair.Dataset.Name
	p, known := c.protections[name]
	if known {
		return p, nil
	}
	for i, s := range c.sides {
		steps, stepsErr := s.own.VirtualSteps(ctx, name)
		named, purposesErr := s.own.IngestionPurposes(ctx, name)
		if err := cmp.Or(stepsErr, purposesErr); err != nil {
			return protection{}, err
		}
		p.virtualSteps[i], p.purposes = steps, append(p.purposes, named...)
	}
	c.protections[name] = p
	return p, nil
}

// plans compares the ingestions of a pair for some purposes.
func (c comparison) plans(ctx context.Context, pair Use, purposes []*lookup.Thing) (differences []Difference, _ error) {
	seen := map[string]bool{}
	for ; len(purposes) > 0; purposes = purposes[1:] {
		if pair.Purpose = purposes[0]; seen[pair.Purpose.IRI] {
			continue
		}
		seen[pair.Purpose.IRI] = true
		d, err := c.plan(ctx, pair)
		if d.Effect != "" {
			differences = append(differences, d)
		} else if err == nil && d.Before.Reason == policy.Prohibited {
			// The prohibition may be on only some of the narrower purposes.
			var narrower []*lookup.Thing
			narrower, err = c.sides[1].own.childrenOf(ctx, schema.Purpose, pair.Purpose)
			purposes = append(purposes, narrower...)
		}
		if err != nil {
			return nil, err
		}
	}
	return differences, nil
}

// plan compares one ingestion without a context, and then in the one that allows most.
func (c comparison) plan(ctx context.Context, use Use) (d Difference, err error) {
	if use.Operation, err = c.sides[0].own.Find(ctx, schema.Operation, schema.Ingest); err != nil {
		return d, err
	}
	for _, anyContext := range []bool{false, true} {
		request := use.request()
		request.AnyContext, d = anyContext, Difference{Use: use}
		for i, decision := range []*policy.Decision{&d.Before, &d.After} {
			if *decision, d.Steps[i], err = planned(ctx, c.sides[i].own, request); err != nil {
				return d, err
			}
		}
		switch {
		case d.Steps == [2]string{}:
			// Where neither side transforms, a permission to ingest is compared as any other is.
		case d.Before.Outcome == policy.Denied:
			d.Effect = "opens"
		case d.After.Outcome == policy.Denied:
			d.Effect = "closes"
		case d.Steps[0] != d.Steps[1] || !slices.EqualFunc(d.Before.Obligations, d.After.Obligations, isSameDuty):
			d.Effect = "changes"
		}
		if d.Effect != "" {
			break
		}
	}
	return d, nil
}

// planned returns a plan's decision and its outputs as text. A plan that cannot be made is a denial.
func planned(ctx context.Context, s *Survey, request lookup.Request) (policy.Decision, string, error) {
	plan, err := s.Plan(ctx, request)
	if problems := (policy.Problems{}); errors.As(err, &problems) {
		return policy.Decision{Outcome: policy.Denied, Reason: policy.NoPermission, Rules: []policy.RuleRef{}}, "", nil
	}
	var outputs []string
	for _, output := range plan.Outputs {
		plan.Outcome, outputs = policy.Transform, append(outputs, output.Name+": "+output.Steps.String())
	}
	slices.Sort(outputs)
	return plan.Decision, strings.Join(outputs, "; "), err
}
