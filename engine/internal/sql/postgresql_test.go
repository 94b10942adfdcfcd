package sql

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/pgtest"
)

func TestPostgreSQL(t *testing.T) {
	t.Parallel()
	db := pgtest.Open(t,
		`CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`,
		`CREATE DOMAIN moment AS timestamptz`)
	for _, test := range []struct {
		name string
		run  func(*testing.T, *sql.DB)
	}{
		{"reads numbers and times as Go does", testPostgresKeys},
		{"text columns", testPostgresText},
		{"typed columns", testPostgresTypes},
		{"statistics", testPostgresStatistics},
	} {
		t.Run(test.name, func(t *testing.T) {
			execute(t, db, "DROP TABLE IF EXISTS Cells", "RESET ALL")
			test.run(t, db)
		})
	}
}

func execute(t *testing.T, db *sql.DB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%v in %s", err, statement)
		}
	}
}

func testPostgresKeys(t *testing.T, db *sql.DB) {
	seeds := slices.Concat(numberSeeds, timeSeeds)
	texts := append(slices.Clone(seeds), "2020-01-01T10:00:00."+strings.Repeat("1", 20000))
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 20000 {
		texts = append(texts, mutate(rng, seeds[i%len(seeds)], "0123456789019-+.:eETZ x"))
	}
	// The column is named like an alias inside the keys' SQL, which must not capture it.
	cell := PostgreSQL.isoText(Quote("v"))
	rows, err := db.Query("SELECT v, coalesce(CAST("+PostgreSQL.numberKey(cell)+" = CAST(plain AS numeric) AS text), ''), coalesce("+
		PostgreSQL.timeKey(cell)+", '') FROM unnest(CAST($1 AS text[]), CAST($2 AS text[])) AS cells(v, plain)", texts, numbersOrZero(texts))
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	read := 0
	for ; rows.Next(); read++ {
		var text, sameNumber, time string
		if err := rows.Scan(&text, &sameNumber, &time); err != nil {
			t.Fatal(err)
		}
		if sameNumber == "false" || (sameNumber == "") != (scalar.Number(text) == "") || time != scalar.Time(text) {
			t.Errorf("%.60q: PostgreSQL reads %q and %.60q, Go %.60q and %.60q", text, sameNumber, time, scalar.Number(text), scalar.Time(text))
		}
	}
	if err := rows.Err(); err != nil || read != len(texts) {
		t.Fatalf("%d of %d rows: %v", read, len(texts), err)
	}
}

func numbersOrZero(texts []string) []string {
	numbers := slices.Clone(texts)
	for i, text := range texts {
		if scalar.Number(text) == "" {
			numbers[i] = "0"
		}
	}
	return numbers
}

func testPostgresText(t *testing.T, db *sql.DB) {
	execute(t, db, `CREATE TABLE Cells (Id integer, V text COLLATE loose, "Odd ""Name""" varchar COLLATE "en-x-icu")`)
	tb := &table{db: db, dialect: PostgreSQL, columns: []string{"V", `Odd "Name"`}}
	cells := slices.Concat(numberSeeds, timeSeeds, textSeeds, unnormalSeeds)
	tb.fill(t, cells)
	values := append(slices.Clone(cells), "NZ\x00", "caf\xff")
	rng := rand.New(rand.NewPCG(5, 6))
	for _, conforming := range []string{"on", "off"} {
		execute(t, db, "SET standard_conforming_strings = "+conforming)
		tb.checkEqualities(t, slices.Concat(textSeeds, unnormalSeeds), tb.checkPermitted)
		for range 150 {
			filter := randomFilter(rng, tb.columns, values, 2)
			tb.checkWhere(t, filter)
			tb.checkPermitted(t, filter)
		}
	}
	tb.compare(t, "Inline", policy.Condition{Op: policy.OpFalse}, tb.selected(t, "SELECT id FROM Cells WHERE "+PostgreSQL.Inline(policy.Condition{Op: policy.OpFalse})))
	checkMissingColumns(t, tb)
}

func testPostgresTypes(t *testing.T, db *sql.DB) {
	execute(t, db, "CREATE TABLE Cells (Id integer, I bigint, N numeric, F float8, D date, T timestamp, Z timestamptz, M moment, C char(4), B boolean)")
	tb := &table{db: db, dialect: PostgreSQL, columns: []string{"I", "N", "F", "D", "T", "Z", "M", "C", "B"}, rows: [][]string{
		{"7", "7.00", "0.1", "1990-07-01", "1990-07-01T00:00:00", "1990-07-01T00:00:00Z", "1990-07-01T00:00:00Z", "NZ", "true"},
		{"9007199254740993", "-0.001", "1e+100", "2024-02-29", "2024-02-29T23:59:59.999999", "1850-01-01T12:00:00Z", "2026-01-01T09:00:00.5Z", "7", "false"},
		{"-1", "NaN", "Infinity", "infinity", "-infinity", "10000-01-01T00:00:00Z", "0001-01-01T00:00:00Z", "", ""},
		{"0", strings.Repeat("9", 2000), "NaN", "0044-03-15 BC", "294276-12-31T23:59:59", "9999-12-31T23:59:59Z", "", "nz", ""},
		make([]string, 9),
	}}
	for id, row := range tb.rows {
		execute(t, db, strings.ReplaceAll(fmt.Sprintf("INSERT INTO Cells VALUES (%d, '%s')", id, strings.Join(row, "', '")), "''", "NULL"))
	}
	values := slices.Concat(slices.Concat(tb.rows...), []string{"007", "9007199254740992", "1990-07-01T02:00+02:00", "2000-01-01", "1850-01-01T12:00"})
	rng := rand.New(rand.NewPCG(7, 8))
	for _, session := range []string{"SET TimeZone = 'UTC'", "SET TimeZone = 'Asia/Kolkata'", "SET DateStyle = 'SQL, DMY'"} {
		execute(t, db, session)
		for _, column := range tb.columns {
			tb.checkWhere(t, cellIs(column, policy.OpLessEqual, policy.KindTime, "1990-07-01"))
			tb.checkWhere(t, cellIs(column, policy.OpGreater, policy.KindNumber, "-0.001"))
		}
		for range 100 {
			filter := randomFilter(rng, tb.columns, values, 2)
			tb.checkWhere(t, filter)
			tb.checkPermitted(t, filter)
		}
	}
}

// A pattern that ends in a backslash fails only on a text that starts as it does, also when the planner tries it.
func testPostgresStatistics(t *testing.T, db *sql.DB) {
	execute(t, db, "CREATE TABLE Cells AS SELECT 'withheld' AS v, 'UK' AS country FROM generate_series(1, 100)", "ANALYZE Cells")
	const probe = ` WHERE v LIKE 'w_th\'`
	if _, err := db.Exec("SELECT * FROM (SELECT v FROM Cells WHERE country = 'NZ' OFFSET 0) AS p" + probe); err == nil {
		t.Fatal("the probe does not fail behind OFFSET 0, so it shows nothing")
	}
	permitted := PostgreSQL.Permitted("p", "Cells", []Output{{Column: "v", As: "v"}}, cellIs("country", policy.OpEqual, policy.KindText, "NZ"))
	execute(t, db, "WITH "+permitted+" SELECT * FROM p"+probe)
	// From version 17 the planner looks into a CTE as it does into this subquery.
	rows := strings.TrimSuffix(strings.TrimPrefix(permitted, `"p" AS MATERIALIZED `), ")")
	execute(t, db, "SELECT * FROM "+rows+" OFFSET 0) AS p"+probe)
}
