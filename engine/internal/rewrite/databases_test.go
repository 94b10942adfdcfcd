package rewrite

import (
	dbsql "database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/pgtest"
)

var rounds = flag.Int("rounds", 5, "how many sets of tables the random queries run on")

// databases is the school twice: with every row, and with the released rows alone.
type databases struct {
	dialect          *sql.Dialect
	stored, released *dbsql.DB
	filters          map[string]policy.Condition
}

func TestOnSQLite(t *testing.T) {
	t.Parallel()
	open := func() *dbsql.DB {
		db, err := dbsql.Open("sqlite", ":memory:")
		if err != nil {
			t.Fatal(err)
		}
		db.SetMaxOpenConns(1)
		t.Cleanup(func() { _ = db.Close() })
		return db
	}
	(&databases{dialect: sql.SQLite, stored: open(), released: open()}).test(t)
}

func TestOnPostgreSQL(t *testing.T) {
	t.Parallel()
	(&databases{dialect: sql.PostgreSQL, stored: pgtest.Open(t), released: pgtest.Open(t)}).test(t)
}

func (d *databases) test(t *testing.T) {
	t.Run("written queries", d.testWrittenQueries)
	t.Run("random queries", d.testRandomQueries)
	t.Run("no expression runs on a withheld row", d.testFence)
	t.Run("every allowed function is there", d.testFunctions)
}

func execute(t *testing.T, db *dbsql.DB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%v in %s", err, statement)
		}
	}
}

// fill makes the tables anew, with random rows and a random filter each.
func (d *databases) fill(t *testing.T, g generator) {
	t.Helper()
	d.filters = map[string]policy.Condition{}
	for _, table := range school[:3] {
		d.filters[table.Name] = randomFilter(g, table)
		passes := evaluate.RowTest(&policy.Filter{Tree: d.filters[table.Name]}, table.Columns)
		var columns []string
		for _, column := range table.Columns {
			columns = append(columns, written(column)+map[bool]string{true: " text", false: " integer"}[slices.Contains(textColumns, column)])
		}
		name := written(table.Name)
		create := []string{"DROP TABLE IF EXISTS " + name, "CREATE TABLE " + name + " (" + strings.Join(columns, ", ") + ")"}
		execute(t, d.stored, create...)
		execute(t, d.released, create...)
		for range 9 {
			row := make([]string, len(table.Columns))
			for i, column := range table.Columns {
				if row[i] = randomCell(g, column); g.oneIn(8) {
					row[i] = ""
				}
			}
			insert := strings.ReplaceAll("INSERT INTO "+name+" VALUES ('"+strings.Join(row, "', '")+"')", "''", "NULL")
			if execute(t, d.stored, insert); passes(row) {
				execute(t, d.released, insert)
			}
		}
	}
}

func randomCell(g generator, column string) string {
	if slices.Contains(textColumns, column) {
		return pick(g, "law", "art", "Ann", "l%")
	}
	return strconv.Itoa(g.IntN(5))
}

func randomFilter(g generator, table Table) policy.Condition {
	leaf := func() policy.Condition {
		column := pick(g, table.Columns...)
		if slices.Contains(textColumns, column) {
			return policy.Not(cellIs(column, policy.OpEqual, policy.KindText, randomCell(g, column)))
		}
		return cellIs(column, pick(g, policy.OpLessEqual, policy.OpGreaterEqual), policy.KindNumber, "2")
	}
	return pick(g, leaf(), leaf(), policy.Condition{Op: policy.OpOr, Parts: []policy.Condition{leaf(), leaf()}}, policy.Condition{Op: policy.OpTrue})
}

// answer is the result of a query, with its rows sorted.
type answer struct{ columns, rows []string }

func ask(db *dbsql.DB, query string) (a answer, err error) {
	rows, err := db.Query(query)
	if err != nil {
		return a, err
	}
	defer rows.Close()
	if a.columns, err = rows.Columns(); err != nil {
		return a, err
	}
	for rows.Next() {
		cells, targets := make([]any, len(a.columns)), make([]any, len(a.columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		if err := rows.Scan(targets...); err != nil {
			return a, err
		}
		a.rows = append(a.rows, fmt.Sprintf("%#v", cells))
	}
	slices.Sort(a.rows)
	return a, rows.Err()
}

// compare holds a rewritten query on all rows against the answer of the given one on the released rows.
func (d *databases) compare(t *testing.T, query, rewritten string, want answer) {
	t.Helper()
	got, err := ask(d.stored, rewritten)
	// SQLite names a column by the text of its expression.
	if err != nil || !slices.Equal(got.rows, want.rows) || d.dialect == sql.PostgreSQL && !slices.Equal(got.columns, want.columns) {
		t.Errorf("%s\n%s\n got %v, %v\nwant %v", query, rewritten, got, err, want)
	}
}

func (d *databases) testWrittenQueries(t *testing.T) {
	d.fill(t, generator{Rand: rand.New(rand.NewPCG(1, 1))})
	execute(t, d.stored, "CREATE TABLE Bare (a integer)")
	execute(t, d.released, "CREATE TABLE Bare (a integer)")
	for query := range touching {
		rewritten, err := rewritten(query, d.dialect, d.filters)
		if err != nil && d.dialect == sql.SQLite && problemsOf(t, err)[0].Code == CodeDialect {
			continue
		}
		want, err := ask(d.released, query)
		switch {
		case d.dialect == sql.SQLite && err != nil:
			// SQLite cannot run it as given, so it need only run as rewritten.
			if _, err := ask(d.stored, rewritten); err != nil {
				t.Errorf("%s\n%v in %s", query, err, rewritten)
			}
		case err != nil:
			t.Errorf("%v in %s", err, query)
		default:
			d.compare(t, query, rewritten, want)
		}
	}
}

func (d *databases) testRandomQueries(t *testing.T) {
	const queriesPerRound = 30
	// SQLite takes some names that PostgreSQL's rules do not, or takes them otherwise.
	beyondSQLite := []string{CodeDialect, CodeAmbiguousColumn, CodeUnknownColumn}
	withRows, refusals := 0, 0
	for seed := range uint64(*rounds) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 2)), postgres: d.dialect == sql.PostgreSQL}
		d.fill(t, g)
		for range queriesPerRound {
			query := g.statement()
			want, invalid := ask(d.released, query)
			rewritten, err := rewritten(query, d.dialect, d.filters)
			switch {
			case invalid != nil:
			case err != nil && d.dialect == sql.SQLite && slices.Contains(beyondSQLite, problemsOf(t, err)[0].Code):
				refusals++
			case err != nil:
				t.Errorf("%s\nis refused: %v", query, err)
			default:
				d.compare(t, query, rewritten, want)
				withRows += min(len(want.rows), 1)
			}
		}
	}
	if queries := *rounds * queriesPerRound; withRows < queries/3 || refusals > queries/30 {
		t.Errorf("of %d queries, %d gave rows and %d were refused", queries, withRows, refusals)
	}
}

func (d *databases) testFence(t *testing.T) {
	d.fill(t, generator{Rand: rand.New(rand.NewPCG(1, 1))})
	execute(t, d.stored, "DELETE FROM Person", "CREATE INDEX ages ON Person (Age)", "CREATE INDEX names ON Person (Name)",
		"INSERT INTO Person VALUES (1, '7', 'art', 30), (2, 'withheld', 'law', 0), (2, 'withheld', 'law', 0)",
		"INSERT INTO Exam VALUES (1, 1, 1, 'art'), (2, 2, 2, 'law')", "ANALYZE")
	// Each fails on the withheld rows alone.
	probes := []string{"1 / p.age >= 0", "CAST(p.name AS integer) > 0", `p.name NOT LIKE 'w_th\'`}
	if d.dialect == sql.SQLite {
		probes = []string{"abs(p.age - 9223372036854775807 - 1) > 0", "'a' LIKE 'a' ESCAPE p.name"}
	}
	// A planner would rather run the probe before this filter, which costs more.
	filters := map[string]policy.Condition{"Person": cellIs("Id", policy.OpLess, policy.KindNumber, "2")}
	for _, probe := range probes {
		for _, form := range []string{
			"SELECT p.id FROM person p WHERE %s",
			"SELECT p.id FROM person p WHERE p.age >= 0 AND %s",
			"SELECT e.id FROM exam e JOIN person p ON p.id = e.personid AND %s",
			"SELECT e.id FROM exam e LEFT JOIN person p ON %s",
			"SELECT e.id FROM exam e WHERE EXISTS (SELECT 1 FROM person p WHERE p.id = e.personid AND %s)",
			"SELECT p.age FROM person p GROUP BY p.age, p.name HAVING %s",
			"SELECT * FROM (SELECT %s AS ok FROM person p UNION ALL SELECT true) s WHERE ok",
			"WITH p AS NOT MATERIALIZED (SELECT * FROM person) SELECT count(*) FROM p WHERE %s",
		} {
			query := fmt.Sprintf(form, probe)
			if _, err := ask(d.stored, query); err == nil {
				t.Errorf("%s does not fail on the withheld rows, so it shows nothing", query)
			}
			rewritten, err := rewritten(query, d.dialect, filters)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := ask(d.stored, rewritten); err != nil || len(got.rows) == 0 {
				t.Errorf("%s gives %v, %v", query, got, err)
			}
		}
	}
}

func (d *databases) testFunctions(t *testing.T) {
	known := "SELECT 1 FROM pg_proc WHERE proname = '%s' AND provolatile <> 'v'"
	if d.dialect == sql.SQLite {
		known = "SELECT 1 FROM pragma_function_list WHERE name = '%s'"
	}
	for name, only := range functions {
		if d.dialect == sql.SQLite && sqliteFunctions[name] != "" {
			name = sqliteFunctions[name]
		}
		if got, err := ask(d.stored, fmt.Sprintf(known, name)); (only == nil || only == d.dialect) && len(got.rows) == 0 {
			t.Errorf("there is no function %s: %v", name, err)
		}
	}
}
