package analysis

import (
	"cmp"
	"context"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// Example returns a request that a rule applies to, or nil if none of the first few that it reaches is one.
func (s *Survey) Example(ctx context.Context, rule *schema.Rule) (*Use, error) {
	const subjectsTried, datasetsTried = 100, 5
	subjects, subjectsErr := s.Under(ctx, schema.Subject, rule.Subject)
	datasets, datasetsErr := s.Under(ctx, schema.Dataset, rule.Object)
	operation, operationErr := s.Find(ctx, schema.Operation, rule.Operation)
	purpose, purposeErr := s.Find(ctx, schema.Purpose, rule.Purpose)
	if err := cmp.Or(subjectsErr, datasetsErr, operationErr, purposeErr); err != nil || operation == nil || purpose == nil {
		return nil, err
	}
	for _, dataset := range datasets[:min(len(datasets), datasetsTried)] {
		choices := [][]string{dataset.Listed(&rule.Rule)}
		for i := 0; i < len(dataset.Attributes) && rule.Condition.Reads(policy.ScopeAttributeMetadata); i++ {
			choices = append(choices, []string{dataset.Attributes[i].Name})
		}
		for _, subject := range subjects[:min(len(subjects), subjectsTried)] {
			for _, attributes := range choices {
				use := &Use{Subject: subject, Dataset: dataset, Operation: operation, Purpose: purpose, OnMetadata: rule.OnMetadata, Attributes: attributes}
				if applies, err := s.Applies(ctx, use.request(), &rule.Rule); applies || err != nil {
					return use, err
				}
			}
		}
	}
	return nil, nil
}
