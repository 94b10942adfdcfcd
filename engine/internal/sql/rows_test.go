package sql

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
)

var (
	numberSeeds = []string{
		"0", "-0.0", "650", "-1.5", "+.5", "5.", "007", "7", "0.00120", "1e3", "1000", "-12.5E-3", "1e999", "1e-999", "1e9999",
		"12345678901234567890123", "9007199254740993.0", " 42 ", "0x10", "Inf", "NaN", "1_000", "7\n",
		strings.Repeat("1", 1000), strings.Repeat("1", 1001),
	}
	timeSeeds = []string{
		"now", "200-08-23", "1990-07-01", "2024-02-29", "2023-02-30", "1900-02-29", "2024-01-00", "0000-01-01", "2026-01-01T09:00:00Z",
		"2026-01-01 09:00", "2024-02-12T11:20:10.999+02:00", "2024-02-12T23:59:59.9999999999-14:00", "2020-01-01+02:00", "2020-01-01Z",
		"2020-01-01T00:10-00:30", "0001-01-01T00:00+01:00", "9999-12-31T23:00-05:00", "2020-01-01T24:00:00", "2020-01-01T10:00:00.500",
		"2016-12-31T23:59:60Z", "0300-03-01", "1582-10-10", "infinity",
	}
	textSeeds = []string{
		"", " ", "NZ", "nz", "NZ ", "UK", "a", "B", "caf\u00e9", "\u1ec7", "\uac01", "\U0001F600", "\uff21", "\u00ad",
		"it's", `back\slash`, `\'; SELECT 1; --`, "$1 ?", "line\nbreak",
	}
	// These are not in NFC.
	unnormalSeeds = []string{"cafe\u0301", "cafe\u0341", "U\u212a", "e\u0302\u0323", "\u00ea\u0323", "\uac00\u11a8"}
)

// table is rows in a database's table "Cells", and the same rows as Go reads them.
type table struct {
	db      *sql.DB
	dialect *Dialect
	columns []string
	rows    [][]string
}

// fill inserts a row for each cell, with a random one beside it. The first cell is NULL.
func (tb *table) fill(t *testing.T, cells []string) {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 4))
	for id, cell := range append([]string{"", ""}, cells...) {
		row := []string{cell, cells[rng.IntN(len(cells))]}
		var first any = cell
		if id == 0 {
			first = nil
		}
		if _, err := tb.db.Exec("INSERT INTO Cells VALUES ($1, $2, $3)", id, first, row[1]); err != nil {
			t.Fatal(err)
		}
		tb.rows = append(tb.rows, row)
	}
}

func (tb *table) selected(t *testing.T, query string, args ...any) []int {
	t.Helper()
	rows, err := tb.db.Query(query, args...)
	if err != nil {
		t.Fatalf("%v in %s", err, query)
	}
	defer rows.Close()
	var ids []int
	for rows.Next() {
		var id int
		if err := rows.Scan(&id); err != nil {
			t.Fatal(err)
		}
		ids = append(ids, id)
	}
	if err := rows.Err(); err != nil {
		t.Fatalf("%v in %s", err, query)
	}
	slices.Sort(ids)
	return ids
}

func (tb *table) compare(t *testing.T, form string, filter policy.Condition, got []int) {
	t.Helper()
	passes := evaluate.RowTest(&policy.Filter{Tree: filter}, tb.columns)
	for id, row := range tb.rows {
		if selected := slices.Contains(got, id); selected != passes(row) {
			t.Fatalf("%s of %+.200q: the row %+.40q is selected: %v", form, filter.String(), row, selected)
		}
	}
}

func (tb *table) checkWhere(t *testing.T, filter policy.Condition) {
	t.Helper()
	where := tb.dialect.Where(filter)
	tb.compare(t, "Where", filter, tb.selected(t, "SELECT id FROM Cells WHERE id >= 0 AND "+where.Where, where.Args...))
}

func (tb *table) checkPermitted(t *testing.T, filter policy.Condition) {
	t.Helper()
	permitted := tb.dialect.Permitted("p", "Cells", []Output{{Column: "Id", As: "n"}}, filter)
	tb.compare(t, "Permitted", filter, tb.selected(t, "WITH "+permitted+" SELECT n FROM p"))
}

var comparisons = []policy.Op{policy.OpEqual, policy.OpLess, policy.OpLessEqual, policy.OpGreater, policy.OpGreaterEqual}

func pick[T any](rng *rand.Rand, items []T) T { return items[rng.IntN(len(items))] }

func randomLiteral(rng *rand.Rand, values []string) policy.Operand {
	value := pick(rng, values)
	kinds := []policy.Kind{policy.KindText, policy.KindValue}
	switch {
	case scalar.Number(value) != "":
		kinds = append(kinds, policy.KindNumber, policy.KindNumber)
	case scalar.Time(value) != "":
		kinds = append(kinds, policy.KindTime, policy.KindTime)
	case rng.IntN(10) == 0:
		return policy.Operand{Kind: pick(rng, []policy.Kind{policy.KindIRI, policy.KindNumber, policy.KindTime}), Value: "http://example.org/NZ"}
	}
	return policy.Operand{Kind: pick(rng, kinds), Value: value}
}

func randomFilter(rng *rand.Rand, columns, values []string, depth int) policy.Condition {
	cell := func() policy.Operand { return policy.Operand{Scope: policy.ScopeRow, Name: pick(rng, columns)} }
	part := func() policy.Condition { return randomFilter(rng, columns, values, depth-1) }
	switch choice := rng.IntN(20); {
	case choice < 6 && depth > 0:
		return policy.Not(part())
	case choice < 9 && depth > 0:
		return policy.Condition{Op: pick(rng, []policy.Op{policy.OpAnd, policy.OpOr}), Parts: []policy.Condition{part(), part()}}
	case choice == 9:
		return policy.Condition{Op: policy.OpHas, Left: cell()}
	case choice < 12:
		return policy.Condition{Op: policy.OpIn, Left: cell(), Right: []policy.Operand{
			randomLiteral(rng, values), randomLiteral(rng, values), randomLiteral(rng, values),
		}}
	case choice == 12:
		return policy.Condition{Op: pick(rng, comparisons), Left: cell(), Right: []policy.Operand{cell()}}
	}
	return policy.Condition{Op: pick(rng, comparisons), Left: cell(), Right: []policy.Operand{randomLiteral(rng, values)}}
}

// checkEqualities holds each value against the first column, as it stands and negated.
func (tb *table) checkEqualities(t *testing.T, values []string, check func(*testing.T, policy.Condition)) {
	t.Helper()
	for _, value := range values {
		equal := cellIs(tb.columns[0], policy.OpEqual, policy.KindText, value)
		check(t, equal)
		check(t, policy.Not(equal))
	}
}

func TestSpell(t *testing.T) {
	for name, want := range map[string]string{
		"InsurancePlan": "insuranceplan", "A_1$": "a_1$", "\u00c9cole_X": "\u00c9cole_x",
		"wrapped/Customer": "wrapped/Customer", "First Name": "First Name", "2B": "2B",
	} {
		if got := Spell(name); got != want {
			t.Errorf("Spell(%q) = %q, want %q", name, got, want)
		}
	}
}

// checkMissingColumns tries names that a database would rather read as something else than report.
func checkMissingColumns(t *testing.T, tb *table) {
	t.Helper()
	for _, name := range []string{"absent", "stored", "cells", "to_json"} {
		for _, permitted := range []string{
			tb.dialect.Permitted("p", "Cells", []Output{{Column: name, As: "n"}}, policy.Condition{}),
			tb.dialect.Permitted("p", "Cells", nil, policy.Not(cellIs(name, policy.OpEqual, policy.KindText, "NZ"))),
		} {
			if _, err := tb.db.Exec("WITH " + permitted + " SELECT * FROM p"); !strings.Contains(fmt.Sprint(err), name) {
				t.Errorf("%s gives the error %v", strconv.Quote(permitted), err)
			}
		}
	}
}
