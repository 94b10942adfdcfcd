package engine_test

import (
	"database/sql"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/pgtest"
)

func TestARewrittenQueryGivesOnlyReleasedRows(t *testing.T) {
	const setup = `CREATE TABLE InsurancePlan (id INTEGER, name TEXT, surname TEXT, dob TEXT, gender TEXT, country TEXT, type TEXT, coverage TEXT);
		INSERT INTO InsurancePlan (id, name, country, type) VALUES (1, 'Alice', 'NZ', 'basic'), (2, 'Dave', 'AU', 'gold'), (3, 'Eva', 'US', 'basic'), (4, 'Finn', 'AU', 'basic');
		CREATE TABLE CardHolder (cid INTEGER, name TEXT); INSERT INTO CardHolder VALUES (7, 'Alice'), (8, 'Dave')`
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	m.put(doc("p.rules", "⟨Anna, CardHolder.{cid, name}, read, Any, +⟩ ⟨Anna, (InsurancePlan.{id}, dataset.type = gold), read, Any, +⟩"))
	for dialect, connect := range map[string]func(*testing.T) *sql.DB{
		"postgresql": func(t *testing.T) *sql.DB { return pgtest.Open(t) },
		"sqlite":     func(t *testing.T) *sql.DB { return must(sql.Open("sqlite", t.TempDir()+"/db")) },
	} {
		t.Run(dialect, func(t *testing.T) {
			db := connect(t)
			defer func() { _ = db.Close() }()
			must(db.Exec(setup))
			for query, want := range map[string]string{
				"SELECT string_agg(NAME, ',') FROM insuranceplan":                   "Alice",
				"SELECT sum(cid) FROM CardHolder JOIN INSURANCEPLAN USING (name)":   "7",
				"SELECT count(*) FROM InsurancePlan":                                "2",
				"SELECT count(*) FROM CardHolder":                                   "2",
				"SELECT name FROM InsurancePlan WHERE id = 1":                       "denied",
				"SELECT a.name FROM InsurancePlan a, InsurancePlan b ORDER BY b.id": "denied",
				"SELECT * FROM CardHolder":                                          "denied",
			} {
				result := must(m.SQL(t.Context(), engine.SQLRequest{Subject: "Anna", Purpose: "Research", Query: query, Dialect: dialect}))
				got := string(result.Decision) + result.Query
				if result.Decision != policy.Denied {
					if err := db.QueryRow(result.Query).Scan(&got); err != nil {
						t.Fatal(result.Query, err)
					}
				}
				if got != want {
					t.Errorf("%s: got %s, want %s", query, got, want)
				}
			}
		})
	}
	for query, cause := range map[string]string{
		"SELECT name FROM\n  WHERE": "query:2:3", "SELECT 1 FROM Nothing": "nothing", "SELECT nmae FROM CardHolder": "nmae", "DELETE FROM CardHolder": "delete",
	} {
		if _, err := m.SQL(t.Context(), engine.SQLRequest{Subject: "Anna", Purpose: "Any", Query: query}); err == nil || !strings.Contains(strings.ToLower(err.Error()), cause) {
			t.Errorf("%s: %v", query, err)
		}
	}
	for _, caller := range []engine.Role{engine.Owner, engine.Consumer, engine.Editor} {
		_, err := m.SQL(m.as(caller, "Billy"), engine.SQLRequest{Subject: "Anna", Purpose: "Any", Query: "SELECT count(*) FROM CardHolder"})
		wantError(t, err, engine.ErrForbidden)
	}
}
