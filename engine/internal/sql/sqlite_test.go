package sql

import (
	"database/sql"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
)

func openSQLite(t *testing.T, statements ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatal(err)
		}
	}
	return db
}

func mutate(rng *rand.Rand, text, alphabet string) string {
	for range rng.IntN(3) {
		i, letter := rng.IntN(len(text)+1), string(alphabet[rng.IntN(len(alphabet))])
		text = text[:i] + letter[:rng.IntN(2)] + text[min(len(text), i+rng.IntN(2)):]
	}
	return text
}

func TestSQLiteComputesTheSameKeys(t *testing.T) {
	// The column is named like an alias inside the keys' SQL, which must not capture it.
	column := SQLite.storedText(Quote("v"))
	query, err := openSQLite(t).Prepare("SELECT coalesce(" + SQLite.numberKey(column) + ", ''), coalesce(" +
		SQLite.timeKey(column) + ", '') FROM (SELECT ? AS v)")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = query.Close() }()
	seeds := []string{
		"0", "-0.0", "650", "-1.5", "+.5", "5.", "007", "0.00120", "1e3", "-12.5E-3", "1e999", "12345678901234567890123",
		"9007199254740993.0", " 42 ", "0x10", "Inf", "now", "200-08-23", "1990-07-01", "2024-02-29", "2023-02-30", "1900-02-29",
		"2026-01-01T09:00:00Z", "2026-01-01 09:00", "2024-02-12T11:20:10.999+02:00", "2024-02-12T23:59:59.9999999999-14:00",
		"2020-01-01+02:00", "2020-01-01Z", "0001-01-01T00:00+01:00", "9999-12-31T23:00-05:00", "2020-01-01T24:00:00",
		"2020-01-01T10:00:00.500", "0300-03-01", strings.Repeat("1", 1000),
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 6000 {
		text := seeds[i%len(seeds)]
		if i >= len(seeds) {
			text = mutate(rng, text, "0123456789019-+.:eETZ x")
		}
		var number, time string
		if err := query.QueryRow(text).Scan(&number, &time); err != nil {
			t.Fatal(err)
		}
		if number != scalar.Number(text) || time != scalar.Time(text) {
			t.Errorf("%q: SQLite reads %q and %q, Go %q and %q", text, number, time, scalar.Number(text), scalar.Time(text))
		}
	}
}

func cellIs(column string, op policy.Op, kind policy.Kind, value string) policy.Condition {
	return policy.Condition{Op: op, Left: policy.Operand{Scope: policy.ScopeRow, Name: column}, Right: []policy.Operand{{Kind: kind, Value: value}}}
}

func TestWhereSelectsTheRightRowsOfTypedColumns(t *testing.T) {
	db := openSQLite(t, `CREATE TABLE t (id INTEGER, n INTEGER, r REAL, "a""; DROP TABLE t; --" TEXT)`,
		`INSERT INTO t VALUES (1, 7, 0.1, 'x'' OR 1=1 --'), (2, 18, 2.5, 'cafe'||char(769)), (3, 'abc', NULL, NULL), (4, 9007199254740993, -3, 'y')`)
	const odd = `a"; DROP TABLE t; --`
	long := policy.Condition{Op: policy.OpOr, Parts: slices.Repeat([]policy.Condition{cellIs(odd, "=", policy.KindText, "y")}, 1500)}
	for _, c := range []struct {
		filter policy.Condition
		want   string
	}{
		{cellIs("n", ">=", policy.KindNumber, "18"), "2,4"},
		{policy.Not(cellIs("n", ">=", policy.KindNumber, "18")), "1"},
		{cellIs("n", "=", policy.KindNumber, "9007199254740992"), ""},
		{cellIs("n", "=", policy.KindText, "007"), ""},
		{cellIs("n", ">", policy.KindValue, "10"), "2,3,4"},
		{cellIs("r", "<=", policy.KindNumber, "0.1"), "1,4"},
		{cellIs(odd, "=", policy.KindText, "x' OR 1=1 --"), "1"},
		{policy.Not(cellIs(odd, "=", policy.KindText, "caf\u00e9")), "1,4"},
		{long, "4"},
	} {
		where := SQLite.Where(c.filter)
		var got string
		if err := db.QueryRow("SELECT coalesce(group_concat(id), '') FROM t WHERE "+where.Where, where.Args...).Scan(&got); err != nil {
			t.Fatalf("%.80s: %v", c.filter, err)
		}
		if got != c.want {
			t.Errorf("%.80s selects %q, want %q", c.filter, got, c.want)
		}
	}
}
