package engine

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/rewrite"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// SQLRequest asks to run a SELECT.
type SQLRequest struct {
	Subject string `json:"subject"`
	Purpose string `json:"purpose"`
	// Operation is read by default, and Dialect sqlite.
	Operation string         `json:"operation,omitempty"`
	Dialect   string         `json:"dialect,omitempty"`
	Query     string         `json:"query"`
	Context   map[string]any `json:"context,omitempty"`
	AtLeast   string         `json:"at_least,omitempty"`
}

// SQLDecision is denied if any table is, granted if all are, and else conditional.
type SQLDecision struct {
	Decision policy.Outcome `json:"decision"`
	// Query reads only what is released. It is empty if the request is denied.
	Query    string          `json:"query,omitempty"`
	Tables   []TableDecision `json:"tables"`
	Revision string          `json:"revision"`
}

// TableDecision is the decision on all columns of a table that a query touches.
type TableDecision struct {
	Table string `json:"table"`
	policy.Decision
}

// SQL decides each table of a query, and rewrites the query so that it reads only what is released.
func (e *Engine) SQL(ctx context.Context, r SQLRequest) (SQLDecision, error) {
	request := policy.Request{Subject: r.Subject, Object: "-", Operation: cmp.Or(r.Operation, "read"), Purpose: r.Purpose, Context: r.Context, Dialect: r.Dialect, AtLeast: r.AtLeast}
	result, err := e.sql(ctx, &request, r.Query)
	// The query's text can hold a cell, so only its tables are logged.
	var entries []auditEntry
	for _, table := range result.Tables {
		request.Object = table.Table
		entries = append(entries, decisionEntry("sql", request, table.Decision, err))
	}
	if request.Object = ""; entries == nil {
		entries = append(entries, decisionEntry("sql", request, policy.Decision{Outcome: result.Decision, Revision: result.Revision}, err))
	}
	if err = cmp.Or(err, e.audit(ctx, entries...)); err != nil {
		return SQLDecision{}, err
	}
	return result, nil
}

func (e *Engine) sql(ctx context.Context, request *policy.Request, text string) (result SQLDecision, err error) {
	caller := callerOf(ctx)
	if *request, err = caller.frame(*request); err != nil {
		return result, err
	}
	checked, problems := checkRequest(*request, time.Now())
	if len(problems) > 0 {
		return result, classify(problems)
	}
	query, err := rewrite.Parse(text)
	if err != nil {
		return result, inQuery(err)
	}
	if err := e.await(ctx, request.AtLeast); err != nil {
		return result, err
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		result = SQLDecision{Decision: policy.Granted, Tables: []TableDecision{}, Revision: string(session.Revision)}
		catalog, err := catalogFor(ctx, session, query.TableNames())
		if err = cmp.Or(err, caller.mayAskAs(ctx, session, checked.Subject)); err != nil {
			return err
		}
		uses, err := query.Resolve(catalog)
		if err != nil {
			return inQuery(err)
		}
		filters := map[string]policy.Condition{}
		for _, use := range uses {
			decision, err := e.decideTable(ctx, session, checked, use)
			if err != nil {
				return err
			}
			result.Tables, filters[use.Table] = append(result.Tables, TableDecision{use.Table, decision}), cmp.Or(decision.Filter, &policy.Filter{}).Tree
			if result.Decision != policy.Denied && decision.Outcome != policy.Granted {
				result.Decision = decision.Outcome
			}
		}
		if result.Decision != policy.Denied {
			result.Query, err = query.Rewrite(checked.dialect, filters)
		}
		return inQuery(err)
	})
	return result, classify(err)
}

func inQuery(err error) error {
	if err == nil {
		return nil
	}
	return classify(source.In("query", err))
}

// catalogFor finds tables in any letter case. No two datasets differ only in that.
func catalogFor(ctx context.Context, session *lookup.Session, tables []string) (rewrite.Catalog, error) {
	catalog := rewrite.Catalog{}
	for _, name := range tables {
		dataset, err := session.Find(ctx, schema.Dataset, name)
		if dataset == nil && err == nil {
			var spellings map[string]string
			if spellings, err = session.Spellings(ctx, schema.Dataset); spellings[vocab.Fold(name)] != "" {
				dataset, err = session.Find(ctx, schema.Dataset, spellings[vocab.Fold(name)])
			}
		}
		if err != nil {
			return nil, err
		}
		if dataset != nil && vocab.Fold(dataset.Name) == vocab.Fold(name) {
			catalog[name] = rewrite.Table{Name: dataset.Name, Columns: attributeNames(*dataset)}
		}
	}
	return catalog, nil
}

// decideTable gives a table with no touched column the rows that are released for at least one attribute.
func (e *Engine) decideTable(ctx context.Context, session *lookup.Session, request checkedRequest, use rewrite.Use) (policy.Decision, error) {
	request.Object, request.Attributes = use.Table, use.Columns
	if err := callerOf(ctx).admit(ctx, session, &request.Request); err != nil {
		return policy.Decision{}, err
	}
	whole, err := e.decideIn(ctx, session, request)
	if err != nil || len(use.Columns) > 0 {
		return whole.Decision, err
	}
	some := whole.Decision
	filters := map[string]policy.Condition{}
	for i := 0; i < len(whole.Columns) && some.Outcome != policy.Granted; i++ {
		request.Attributes = whole.Attributes[i : i+1]
		one, err := e.decideIn(ctx, session, request)
		switch {
		case err != nil:
			return policy.Decision{}, err
		case one.Outcome == policy.Denied:
			continue
		case one.Outcome == policy.Conditional && len(filters) > 0:
			one.Rules, one.Obligations = union(some.Rules, one.Rules), union(some.Obligations, one.Obligations)
		}
		if some = one.Decision; one.Filter != nil {
			filters[one.Filter.Text] = one.Filter.Tree
		}
	}
	if some.Attributes = []string{}; some.Filter != nil && len(filters) > 1 {
		either := policy.Condition{Op: policy.OpOr}
		for _, text := range slices.Sorted(maps.Keys(filters)) {
			either.Parts = append(either.Parts, filters[text])
		}
		some.Filter = &policy.Filter{Text: either.String(), Tree: either, SQL: request.dialect.Where(either)}
	}
	return some, nil
}

func union[T any](items, more []T) []T {
	for _, item := range more {
		if !slices.ContainsFunc(items, func(other T) bool { return reflect.DeepEqual(item, other) }) {
			items = append(items, item)
		}
	}
	return items
}
