package sql

import (
	"database/sql"
	"math/rand/v2"
	"slices"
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
	t.Parallel()
	// The column is named like an alias inside the keys' SQL, which must not capture it.
	column := SQLite.storedText(Quote("v"))
	query, err := openSQLite(t).Prepare("SELECT coalesce(" + SQLite.numberKey(column) + ", ''), coalesce(" +
		SQLite.timeKey(column) + ", '') FROM (SELECT ? AS v)")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = query.Close() }()
	seeds := slices.Concat(numberSeeds, timeSeeds, []string{"7\x00x", "1990-07-01\x00x"})
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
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

func TestSQLiteSelectsTheRowsThatGoReleases(t *testing.T) {
	t.Parallel()
	tb := &table{db: openSQLite(t, `CREATE TABLE Cells (Id INTEGER, V TEXT, "Odd ""Name""")`), dialect: SQLite, columns: []string{"V", `Odd "Name"`}}
	cells := slices.Concat(numberSeeds, timeSeeds, textSeeds, []string{"NZ\x00", "7\x00"})
	tb.fill(t, cells)
	rng := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		filter := randomFilter(rng, tb.columns, cells, 2)
		tb.checkWhere(t, filter)
		tb.checkPermitted(t, filter)
	}
	checkMissingColumns(t, tb)
}

func TestSQLiteEqualityWhateverTheCollationAndNormalForm(t *testing.T) {
	for _, collation := range []string{"NOCASE", "RTRIM"} {
		tb := &table{db: openSQLite(t, "CREATE TABLE Cells (Id INTEGER, V TEXT COLLATE "+collation+", W)"), dialect: SQLite, columns: []string{"V", "W"}}
		cells := slices.Concat(textSeeds, unnormalSeeds)
		tb.fill(t, cells)
		tb.checkEqualities(t, cells, tb.checkPermitted)
		tb.checkEqualities(t, cells, func(t *testing.T, filter policy.Condition) {
			tb.compare(t, "Inline", filter, tb.selected(t, "SELECT id FROM Cells WHERE "+SQLite.Inline(filter)))
		})
	}
}
