package rewrite

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

var school = []Table{
	{Name: "Person", Columns: []string{"Id", "Name", "Dept", "Age"}},
	{Name: "Exam", Columns: []string{"Id", "PersonId", "Grade", "Topic"}},
	{Name: "wrapped/Course", Columns: []string{"Topic", "Dept", "Full Title", "Credits"}},
	{Name: "Bare"},
	{Name: "Boxes", Columns: []string{"xmin", "Label", strings.Repeat("w", 70), strings.Repeat("x", 63) + "1", strings.Repeat("x", 63) + "2"}},
}

// resolve gives a query only the tables that it asks for, as the engine does.
func resolve(text string, tables []Table) (*Query, []Use, error) {
	q, err := Parse(text)
	if err != nil {
		return nil, nil, err
	}
	catalog := Catalog{}
	for _, name := range q.TableNames() {
		if i := slices.IndexFunc(tables, func(table Table) bool { return vocab.Fold(table.Name) == vocab.Fold(name) }); i >= 0 {
			catalog[name] = tables[i]
		}
	}
	uses, err := q.Resolve(catalog)
	return q, uses, err
}

// rewritten releases every row of a table that has no filter.
func rewritten(text string, dialect *sql.Dialect, filters map[string]policy.Condition) (string, error) {
	q, uses, err := resolve(text, school)
	if err != nil {
		return "", err
	}
	all := map[string]policy.Condition{}
	for _, use := range uses {
		all[use.Table] = filters[use.Table]
	}
	return q.Rewrite(dialect, all)
}

func describeUses(uses []Use) string {
	var parts []string
	for _, use := range uses {
		parts = append(parts, use.Table+"("+strings.Join(use.Columns, ",")+")")
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

func problemsOf(t *testing.T, err error) policy.Problems {
	t.Helper()
	var problems policy.Problems
	if !errors.As(err, &problems) || len(problems) == 0 {
		t.Fatalf("the error is %v, not a list of problems", err)
	}
	return problems
}

func cellIs(column string, op policy.Op, kind policy.Kind, value string) policy.Condition {
	return policy.Condition{Op: op, Left: policy.Operand{Scope: policy.ScopeRow, Name: column}, Right: []policy.Operand{{Kind: kind, Value: value}}}
}

func everyRowOf(tables ...Table) map[string]policy.Condition {
	filters := map[string]policy.Condition{}
	for _, table := range tables {
		filters[table.Name] = policy.Condition{Op: policy.OpTrue}
	}
	return filters
}
