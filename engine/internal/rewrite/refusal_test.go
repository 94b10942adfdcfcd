package rewrite

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/sql"
)

// refused holds, by the code of the problem, queries and a part of the message.
var refused = map[string]map[string]string{
	source.CodeSyntax: {
		"":                                `1:1: the query is empty`,
		"-- nothing\n;":                   `empty`,
		"SELECT 'ééé',\n  'é' FROM FROM":  `2:12: syntax error at or near "FROM"`,
		"SELECT 'é', 'abc":                `1:13: unterminated quoted string`,
		"SELECT 1 +":                      `1:11: syntax error at end of input`,
		"SELECT 1\x00; DROP TABLE person": `1:9: the byte 0x00`,
		"SELECT '\xff'":                   `1:9: the byte 0xFF`,
		`SELECT E'\0'`:                    `invalid byte sequence`,
		`SELECT E'\xff'`:                  `invalid byte sequence`,
	},
	CodeStatement: {
		`DELETE FROM person`:                                         `1:1: DELETE is not allowed`,
		`/* c */ explain SELECT 1`:                                   `1:9: EXPLAIN is not allowed`,
		`SET search_path = x`:                                        `SET is not allowed`,
		`COPY person TO STDOUT`:                                      `COPY is not allowed`,
		`CREATE TABLE x AS SELECT 1`:                                 `CREATE is not allowed`,
		`WITH a AS (SELECT 1) UPDATE person SET age = 1`:             `UPDATE is not allowed`,
		`SELECT 1; SELECT 2`:                                         `1:11: several statements`,
		`WITH d AS (DELETE FROM person RETURNING *) SELECT * FROM d`: `DELETE in WITH`,
	},
	CodeUnsupported: {
		`SELECT * INTO copy FROM person`:                    `SELECT INTO`,
		`SELECT * FROM (SELECT * FROM person FOR UPDATE) s`: `FOR UPDATE`,
		`SELECT * FROM public.person`:                       `1:15: a schema-qualified table is not allowed: public.person`,
		`SELECT public.person.id FROM person`:               `schema-qualified column`,
		`SELECT * FROM pg_class`:                            `system table "pg_class"`,
		`SELECT * FROM "SQLITE_master"`:                     `system table`,
		`SELECT * FROM pragma_table_list`:                   `system table`,
		`SELECT ctid FROM person`:                           `system column "ctid"`,
		`SELECT p.rowid FROM person p`:                      `system column "p.rowid"`,
		`SELECT 1 FROM person WHERE id = $1`:                `1:33: a parameter`,
		`SELECT * FROM generate_series(1, 2)`:               `a function in FROM`,
		`SELECT * FROM person TABLESAMPLE system (1)`:       `TABLESAMPLE`,
		`SELECT * FROM ONLY person`:                         `ONLY`,
		`SELECT (p).name FROM person p`:                     `field selection`,
		`SELECT (name).pg_read_file FROM person`:            `field selection`,
		`SELECT 1 FROM person ORDER BY id USING <`:          `USING`,
		`SELECT concat(VARIADIC ARRAY['a'])`:                `VARIADIC`,
		`SELECT lower(x => 'a')`:                            `named argument`,
		`SELECT xmlelement(name a)`:                         `XML`,
		`SELECT json_object('a': 1)`:                        `SQL/JSON`,
		`SELECT x'1F'`:                                      `bit string`,
		`SELECT 'a' COLLATE "de_DE"`:                        `collation "de_DE"`,
		`SELECT FROM person`:                                `no columns`,
		`SELECT j FROM (person CROSS JOIN exam) j`:          `whole-row reference to the join "j"`,
		`SELECT (VALUES (p.*)) FROM person p`:               `* in VALUES`,
		`WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n FROM r) CYCLE n SET c USING p SELECT 1`: `CYCLE`,
	},
	CodeFunction: {
		`SELECT query_to_xml('TABLE person', true, true, '')`: `1:8: the function query_to_xml`,
		`SELECT 1 FROM person ORDER BY pg_sleep(1)`:           `pg_sleep`,
		`SELECT count(*) FILTER (WHERE load_extension('x'))`:  `load_extension`,
		`SELECT public.lower('a')`:                            `public.lower`,
		`SELECT "LOWER"('a')`:                                 `LOWER`,
		`SELECT current_user`:                                 `current_user`,
		`SELECT current_time(2)`:                              `CURRENT_TIME with a precision`,
	},
	CodeOperator: {
		`SELECT name -> 'a' FROM person`: `the operator ->`,
		`SELECT 1 OPERATOR(public.+) 1`:  `public.+`,
		`SELECT 1 @> ANY (SELECT 1)`:     `@>`,
		`SELECT ~ 1`:                     `prefix operator ~`,
	},
	CodeType: {
		`SELECT 'person'::regclass`:          `regclass`,
		`SELECT NULL::person`:                `type person`,
		`SELECT 1::public.int4`:              `public.int4`,
		`SELECT 1::numeric(age) FROM person`: `must be an integer`,
	},
	CodeUnknownTable: {
		`SELECT 1 FROM nobody`:                                   `1:15: there is no table "nobody"`,
		`SELECT person.id FROM person p`:                         `"person"`,
		`SELECT x.* FROM person`:                                 `"x"`,
		`SELECT 1 FROM person p, (SELECT p.id) s`:                `"p"`,
		`SELECT p.id FROM (person p CROSS JOIN exam) j`:          `"p"`,
		`SELECT 1 FROM person p, exam a JOIN exam b ON p.id = 1`: `"p"`,
		`WITH a AS (SELECT 1 FROM a) SELECT 1`:                   `"a"`,
	},
	CodeUnknownColumn: {
		`SELECT nmae FROM person`:                                      `1:8: there is no column "nmae"; did you mean name?`,
		`SELECT p.row_to_json FROM person p`:                           `"p.row_to_json"`,
		`SELECT 1 FROM person WHERE name = "Smith"`:                    `"Smith"; text goes in single quotes`,
		`SELECT age AS years FROM person WHERE years > 1`:              `"years"`,
		`SELECT id FROM person p(a)`:                                   `"id"`,
		`SELECT 1 FROM person JOIN exam USING (age)`:                   `"age" of USING`,
		`SELECT id FROM person UNION SELECT id FROM exam ORDER BY age`: `"age"`,
		`SELECT * FROM bare`:                                           `no column of "bare"`,
		`SELECT bare FROM bare`:                                        `no column of "bare"`,
	},
	CodeAmbiguousColumn: {
		`SELECT id FROM person, exam`:                                 `"id" is ambiguous: it fits person.id and exam.id`,
		`SELECT s.a FROM (SELECT 1 AS a, 2 AS "A") s`:                 `"a"`,
		`SELECT id AS a, age AS a FROM person ORDER BY a`:             `"a"`,
		`SELECT 1 FROM person CROSS JOIN exam JOIN exam e USING (id)`: `"id"`,
		`SELECT 1 FROM person JOIN exam USING (id, id)`:               `twice`,
	},
	CodeAmbiguousTable: {
		`SELECT 1 FROM person, "Person"`:                 `"person" stands twice`,
		`WITH a AS (SELECT 1), a AS (SELECT 2) SELECT 1`: `"a" twice`,
	},
	CodeInvalid: {
		`SELECT *`:                                 `FROM`,
		`SELECT 1 FROM (SELECT 1)`:                 `must have an alias`,
		`SELECT 1 ORDER BY 2`:                      `from 1 to 1`,
		`SELECT 1 GROUP BY 'a'`:                    `from 1 to 1`,
		`SELECT 1 UNION SELECT 1, 2`:               `1 and 2 columns`,
		`SELECT 1 AS a UNION SELECT 2 ORDER BY -a`: `only the names and numbers`,
		`SELECT 1 FROM person p(a, b, c, d, e)`:    `5 column aliases`,
		`WITH c(a, b) AS (SELECT 1) SELECT 1`:      `2 column aliases`,
		`WITH RECURSIVE r AS (TABLE r) SELECT 1`:   `only after a UNION`,
		`VALUES (1), (1, 2)`:                       `differ in length`,
	},
}

func checkRefusal(t *testing.T, query string, dialect *sql.Dialect, code, message string) {
	t.Helper()
	got, err := rewritten(query, dialect, nil)
	if err == nil {
		t.Errorf("%.80q is accepted as %.200s", query, got)
	} else if first := problemsOf(t, err)[0]; first.Code != code || !strings.Contains(first.String(), message) {
		t.Errorf("%.80q\n got %s: %s\nwant %s: %s", query, first.Code, first, code, message)
	}
}

func TestWhatIsNotUnderstoodIsRefusedByName(t *testing.T) {
	for code, queries := range refused {
		for query, message := range queries {
			checkRefusal(t, query, sql.PostgreSQL, code, message)
			checkRefusal(t, query, sql.SQLite, code, message)
		}
	}
}

func TestWhatADialectLacksIsRefused(t *testing.T) {
	for dialect, queries := range map[*sql.Dialect]map[string]string{
		sql.SQLite: {
			`WITH a AS (TABLE exam), exam AS (SELECT 1) TABLE a`:                                              `"exam" is also defined`,
			`WITH exam AS (SELECT 1 AS id UNION SELECT id FROM exam) TABLE exam`:                              `write RECURSIVE`,
			`SELECT (SELECT grade AS age FROM exam WHERE age = 1) FROM person`:                                `"age" is both an alias`,
			`SELECT 1 FROM person, exam a RIGHT JOIN exam b ON true`:                                          `after a comma`,
			`SELECT 1 FROM person, exam a JOIN exam b USING (id)`:                                             `after a comma`,
			`SELECT 1 FROM (SELECT * FROM exam JOIN "wrapped/Course" USING (topic)) s(x) NATURAL JOIN person`: `other columns than were decided`,
			`SELECT p FROM person p`:                       `whole-row`,
			`SELECT 1 FROM person, LATERAL (SELECT age) l`: `LATERAL`,
			`SELECT DISTINCT ON (age) id FROM person`:      `DISTINCT ON`,
			`SELECT 1 FROM person GROUP BY ROLLUP (age)`:   `ROLLUP`,
			`SELECT 1 UNION SELECT 2 INTERSECT SELECT 3`:   `INTERSECT after UNION`,
			`SELECT 1 EXCEPT ALL SELECT 2`:                 `EXCEPT ALL`,
			`SELECT 1 > ALL (SELECT 2)`:                    `> ALL`,
			`SELECT 'a' ILIKE 'A'`:                         `ILIKE`,
			`SELECT 2 ^ 3`:                                 `operator ^`,
			`SELECT DATE '2020-01-01'`:                     `cast to date`,
			`SELECT 1.25::numeric(3, 1)`:                   `cast to numeric(3, 1)`,
			`SELECT now()`:                                 `function now`,
		},
		sql.PostgreSQL: {
			`SELECT ifnull(1, 2)`:       `function ifnull`,
			`SELECT 'a' COLLATE nocase`: `collation nocase`,
			`SELECT xmin FROM boxes`:    `named like a system column`,
		},
	} {
		for query, message := range queries {
			checkRefusal(t, query, dialect, CodeDialect, message)
		}
	}
}

func TestCatalogNamesThatWouldReadSomethingElseAreRefused(t *testing.T) {
	long := strings.Repeat("x", sql.MaxNameLength)
	for message, table := range map[string]Table{
		"system table":             {Name: "pg_authid", Columns: []string{"a"}},
		"too long":                 {Name: long + "1", Columns: []string{"a"}},
		"cuts several":             {Name: "t", Columns: []string{long + "1", long + "2"}},
		"cannot be written in SQL": {Name: "t", Columns: []string{"a\x00"}},
	} {
		q, err := Parse("SELECT * FROM t")
		if err != nil {
			t.Fatal(err)
		}
		if _, err = q.Resolve(Catalog{"t": table}); err == nil {
			_, err = q.Rewrite(sql.PostgreSQL, everyRowOf(table))
		}
		if !strings.Contains(fmt.Sprint(err), message) {
			t.Errorf("got %v, want %s", err, message)
		}
	}
}

func TestAllProblemsOfExpressionsComeAtOnce(t *testing.T) {
	_, _, err := resolve("SELECT year(born)\nFROM person WHERE nobody.id = 1", school)
	var got []string
	for _, problem := range problemsOf(t, err) {
		got = append(got, problem.Position.String()+" "+problem.Code)
	}
	if want := "1:8 unsupported-function, 1:13 unknown-column, 2:19 unknown-table"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}

func TestLimitsAreQuickAndLeaveTheParserWhole(t *testing.T) {
	if _, err := Parse("SELECT 1"); err != nil {
		t.Fatal(err)
	}
	doubling := "WITH a0 AS (TABLE person)"
	for i := range 40 {
		doubling += fmt.Sprintf(", a%d AS (SELECT *, * FROM a%d)", i+1, i)
	}
	wide := "WITH w AS (SELECT *" + strings.Repeat(", *", 399) + " FROM person) SELECT 1 FROM w"
	for i := range 2000 {
		wide += fmt.Sprintf(", w a%d", i)
	}
	for query, message := range map[string]string{
		"SELECT 1" + strings.Repeat(" ", MaxQueryBytes):                           "bytes",
		"SELECT " + strings.Repeat("(", 20000) + "1" + strings.Repeat(")", 20000): "brackets nest",
		"SELECT 1" + strings.Repeat(",1+1", 4000):                                 "keywords, operators and brackets",
		"SELECT 1" + strings.Repeat("+1", 30000):                                  "levels deep",
		doubling + " SELECT 1":                                                    "more than 1600 columns",
		wide:                                                                      "too large",
	} {
		start := time.Now()
		checkRefusal(t, query, sql.PostgreSQL, source.CodeLimit, message)
		if took := time.Since(start); took > 10*time.Second {
			t.Errorf("%.40q is refused after %v", query, took)
		}
	}
	long := "SELECT 1 FROM person WHERE id IN (1" + strings.Repeat(", 12345", 9000) + ") OR name = '" + strings.Repeat("(+", 1000) + "'"
	if _, uses, err := resolve(long, school); describeUses(uses) != "Person(Id,Name)" {
		t.Errorf("a long list gives %v, %v", uses, err)
	}
}

func TestDeepTreesDoNotReachTheParser(t *testing.T) {
	const many = maxTreeDepth + 1
	for query, isDeep := range map[string]bool{
		"SELECT 1" + strings.Repeat("+1", many):                              true,
		"SELECT " + strings.Repeat("NOT ", many) + "a":                       true,
		"SELECT a" + strings.Repeat("::t", many):                             true,
		"SELECT a" + strings.Repeat(" + t./**/and", many):                    true,
		"SELECT a" + strings.Repeat(" BETWEEN 1 AND 2 ISNULL", many):         true,
		"SELECT a" + strings.Repeat(" + CASE WHEN b THEN f(1, 2) END", many): true,
		"SELECT (((1" + strings.Repeat(strings.Repeat("+1", many/3)+")", 3):  true,
		"SELECT 1, 2" + strings.Repeat(" UNION SELECT 1, 2", many):           true,
		"SELECT 1 FROM a" + strings.Repeat(" JOIN a ON b AND c", many):       true,

		"SELECT a = 1" + strings.Repeat(" OR a = 1", 3*many):                       false,
		"SELECT CASE" + strings.Repeat(" WHEN a = 1 THEN -1", 2*many) + " END":     false,
		"SELECT 1" + strings.Repeat(", sum(a + 1) AS b", 2*many):                   false,
		"SELECT 1" + strings.Repeat(" UNION ALL SELECT a FROM t WHERE b = 1", 200): false,
	} {
		tokens, err := scan(query)
		if err != nil {
			t.Fatal(err)
		}
		r := &report{text: query}
		if r.checkNesting(tokens); isDeep != (r.err() != nil) {
			t.Errorf("%.60s: %v", query, r.err())
		}
	}
}
