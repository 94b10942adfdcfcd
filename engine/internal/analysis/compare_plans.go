package analysis

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// virtualSteps returns how each side computes a dataset that is virtual.
func (c comparison) virtualSteps(ctx context.Context, pair Use) (steps [2]string, err error) {
	for i := 0; i < len(steps) && err == nil && !pair.OnMetadata; i++ {
		steps[i], err = c.sides[i].own.VirtualSteps(ctx, pair.Dataset.Name)
	}
	return steps, err
}

// plans compares the ingestions of a pair, for each purpose that an ingestion rule on the dataset names.
func (c comparison) plans(ctx context.Context, pair Use) (differences []Difference, _ error) {
	if pair.OnMetadata {
		return nil, nil
	}
	var purposes []*lookup.Thing
	for _, s := range c.sides {
		named, err := s.own.IngestionPurposes(ctx, pair.Dataset.Name)
		if err != nil {
			return nil, err
		}
		purposes = append(purposes, named...)
	}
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
