package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"example.com/tessera/engine/internal/analysis"
	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Evaluation is a request on a resource, as AuthZEN has them. Its Object is the resource's id.
type Evaluation struct {
	policy.Request
	// Type is "dataset" or a category that the dataset Object is in; or a dataset, of which Object is the id of a row.
	Type string
	// Row has that row's other cells. One that is nil is empty.
	Row map[string]any
}

// Verdict is the yes or no to an Evaluation.
type Verdict struct {
	Allowed bool
	// Decision is conditional only if the resource is not one row, or lacks a cell that the filter reads.
	policy.Decision
	// Err says what is wrong with this one evaluation.
	Err error

	dataset string
}

// Evaluate answers evaluations at one revision, up to and with the first whose Allowed is stopAt, if that is set.
func (e *Engine) Evaluate(ctx context.Context, evaluations []Evaluation, stopAt *bool) (verdicts []Verdict, _ error) {
	if len(evaluations) > MaxBatch {
		return nil, refusal(ErrLimit, policy.Position{Path: "$.evaluations"}, source.CodeLimit, "a batch may have %d evaluations", MaxBatch)
	}
	var entries []auditEntry
	err := e.atOneRevision(ctx, func(session *lookup.Session) error {
		verdicts, entries = nil, nil
		for _, evaluation := range evaluations {
			checked, err := checkEvaluation(ctx, evaluation)
			var verdict Verdict
			if err == nil {
				verdict, err = e.verdict(ctx, session, checked, evaluation)
			}
			if verdict.Err = classify(err); err != nil && (errors.Is(verdict.Err, ErrUnavailable) || !errors.As(verdict.Err, new(kindError))) {
				return err
			}
			// The id of a row is a cell, and stays out of the log.
			logged := evaluation.Request
			logged.Object = cmp.Or(verdict.dataset, evaluation.Type)
			verdicts, entries = append(verdicts, verdict), append(entries, decisionEntry("evaluation", logged, verdict.Decision, verdict.Err))
			if stopAt != nil && verdict.Allowed == *stopAt {
				break
			}
		}
		return nil
	})
	if err != nil {
		return nil, classify(err)
	}
	if err := e.audit(ctx, entries...); err != nil {
		return nil, err
	}
	return verdicts, nil
}

func checkEvaluation(ctx context.Context, evaluation Evaluation) (checkedRequest, error) {
	request, err := callerOf(ctx).frame(evaluation.Request)
	if err != nil {
		return checkedRequest{}, err
	}
	// An id is never a view.
	request.Object, request.Purpose = "-", cmp.Or(request.Purpose, "Any")
	checked, problems := checkRequest(request, time.Now())
	c := requestCheck{problems}
	if checked.Object = c.name("resource.id", evaluation.Object); c.name("resource.type", evaluation.Type) != "" && len(c.problems) == 0 {
		return checked, nil
	}
	return checked, c.problems
}

// typeOf returns the dataset that a type names, or else the IRI of its category, or neither.
func typeOf(ctx context.Context, session *lookup.Session, name string) (dataset *lookup.Thing, category string, err error) {
	if strings.EqualFold(name, "dataset") || schema.IsAny(name) {
		return nil, vocab.Any, nil
	}
	if dataset, err = session.Find(ctx, schema.Dataset, name); dataset == nil && err == nil {
		category, err = session.Category(ctx, name)
	}
	return dataset, category, err
}

func (e *Engine) verdict(ctx context.Context, session *lookup.Session, request checkedRequest, evaluation Evaluation) (v Verdict, _ error) {
	id := request.Object
	dataset, category, err := typeOf(ctx, session, evaluation.Type)
	if category != "" {
		dataset, err = session.Find(ctx, schema.Dataset, id)
	}
	if err = cmp.Or(err, callerOf(ctx).mayAskAs(ctx, session, request.Subject)); err != nil {
		return v, err
	}
	if dataset == nil || (category != "" && !dataset.Above.Has(category)) {
		return Verdict{Decision: policy.Decision{Outcome: policy.Denied, Reason: policy.UnknownObject, Revision: string(session.Revision)}}, nil
	}
	request.Object, v.dataset = dataset.Name, dataset.Name
	if err := callerOf(ctx).mayAskOn(ctx, session, dataset.Name); err != nil {
		return v, err
	}
	result, err := e.decideIn(ctx, session, request)
	if v.Decision = result.Decision; v.Filter != nil && category == "" {
		err = v.applyTo(id, evaluation.Row)
	}
	v.Allowed = err == nil && v.Outcome == policy.Granted
	return v, err
}

// applyTo holds the filter against one row, whose columns match in any letter case.
func (v *Verdict) applyTo(id string, row map[string]any) error {
	var columns, cells []string
	needed := v.Filter.Tree.Properties(policy.ScopeRow)
	for _, column := range needed {
		var values []string
		if vocab.Fold(column) == "id" {
			values = append(values, id)
		}
		for name, value := range row {
			if text, isScalar := scalarText(value); (isScalar || value == nil) && vocab.Fold(name) == vocab.Fold(column) {
				values = append(values, text)
			}
		}
		if values = slices.Compact(values); len(values) > 1 {
			return refusal(ErrInvalid, policy.Position{Path: "$.resource.properties"}, codeBadValue, "the row has two values for %s", column)
		} else if len(values) == 1 {
			columns, cells = append(columns, column), append(cells, values[0])
		}
	}
	switch {
	case evaluate.RowTest(v.Filter, columns)(cells):
		v.Outcome, v.Filter = policy.Granted, nil
	case len(columns) == len(needed):
		v.Outcome, v.Reason, v.Filter, v.Obligations = policy.Denied, policy.NoPermission, nil, nil
	}
	return nil
}

// Allowed returns, in order, the names that make an evaluation allowed in the place of the one of its Subject, Object and Operation that is empty.
func (e *Engine) Allowed(ctx context.Context, evaluation Evaluation) (names []string, _ error) {
	entry := decisionEntry("search", evaluation.Request, policy.Decision{}, nil)
	entry.Object = evaluation.Type[:min(len(evaluation.Type), maxTextLength)]
	err := e.surveying(ctx, entry, func(ctx context.Context) (string, error) {
		kind, framed := schema.Operation, evaluation
		switch {
		case evaluation.Subject == "":
			kind, framed.Subject = schema.Subject, "-"
		case evaluation.Object == "":
			kind, framed.Object = schema.Dataset, "-"
		default:
			framed.Operation = "-"
		}
		checked, err := checkEvaluation(ctx, framed)
		if kind == schema.Subject {
			err = cmp.Or(callerOf(ctx).may("search for subjects", Owner, Enforcer), err)
		}
		if err != nil {
			return "", err
		}
		return e.survey(ctx, checked, func(s *analysis.Survey) (err error) {
			names, err = e.allowed(ctx, s, kind, checked, evaluation)
			return err
		})
	})
	return names, err
}

func (e *Engine) allowed(ctx context.Context, s *analysis.Survey, kind schema.Kind, request checkedRequest, evaluation Evaluation) (names []string, _ error) {
	if rows, _, err := typeOf(ctx, s.Session, evaluation.Type); err != nil {
		return nil, err
	} else if rows != nil && kind == schema.Dataset {
		return nil, refusal(ErrInvalid, policy.Position{Path: "$.resource.type"}, codeBadValue, "Tessera keeps no rows to search; /v1/decisions gives the filter for %s", rows.Name)
	}
	all, err := s.Everything(ctx, kind)
	free := map[schema.Kind]*string{schema.Subject: &request.Subject, schema.Dataset: &request.Object, schema.Operation: &request.Operation}[kind]
	for i := 0; i < len(all) && err == nil; i++ {
		if *free = all[i].Name; kind == schema.Operation {
			*free = all[i].IRI
		}
		var v Verdict
		if v, err = e.verdict(ctx, s.Session, request, evaluation); v.Allowed && all[i].IRI != vocab.Anonymous {
			names = append(names, all[i].Name)
		}
		err = cmp.Or(err, ctx.Err())
	}
	return slices.Compact(names), err
}
