package rewrite

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
)

// touching holds queries with the columns that they touch. The tests on databases run them too.
var touching = map[string]string{
	`SELECT 1`:                                  ``,
	`SELECT count(*) FROM person`:               `Person()`,
	`SELECT count(*) FROM bare`:                 `Bare()`,
	`SELECT * FROM person`:                      `Person(Id,Name,Dept,Age)`,
	`TABLE exam`:                                `Exam(Id,PersonId,Grade,Topic)`,
	`SELECT e.* FROM person, exam e`:            `Exam(Id,PersonId,Grade,Topic) Person()`,
	`SELECT "Full Title" FROM "wrapped/Course"`: `wrapped/Course(Full Title)`,

	`SELECT a.name FROM person a JOIN person b ON a.id = b.age`:                                  `Person(Id,Name,Age)`,
	`SELECT name FROM person JOIN exam USING (id)`:                                               `Exam(Id) Person(Id,Name)`,
	`SELECT j.id FROM person FULL JOIN exam USING (id) AS j`:                                     `Exam(Id) Person(Id)`,
	`SELECT count(*) FROM person NATURAL JOIN exam NATURAL JOIN "wrapped/Course"`:                `Exam(Id,Topic) Person(Id,Dept) wrapped/Course(Topic,Dept)`,
	`SELECT count(*) FROM person p(a) NATURAL LEFT JOIN exam`:                                    `Exam() Person()`,
	`SELECT j.b FROM (person JOIN exam USING (id)) j(a, b)`:                                      `Exam(Id) Person(Id,Name)`,
	`SELECT name FROM person p(name, id)`:                                                        `Person(Id)`,
	`SELECT x FROM person, LATERAL (SELECT age + grade AS x FROM exam) l`:                        `Exam(Grade) Person(Age)`,
	`SELECT (SELECT x FROM exam, (SELECT id AS x) s LIMIT 1) FROM person`:                        `Exam() Person(Id)`,
	`SELECT 1 FROM person WHERE EXISTS (SELECT 1 FROM exam WHERE id = age)`:                      `Exam(Id) Person(Age)`,
	`SELECT (SELECT max(p.grade + q.id) FROM exam p) FROM person p, person q GROUP BY q.id`:      `Exam(Grade) Person(Id)`,
	`SELECT 1 FROM person WHERE (id, age) IN (SELECT personid, grade FROM exam)`:                 `Exam(PersonId,Grade) Person(Id,Age)`,
	`SELECT 1 FROM person WHERE age > ALL (SELECT grade FROM exam)`:                              `Exam(Grade) Person(Age)`,
	`SELECT 1 FROM person LIMIT (SELECT max(grade) FROM exam) OFFSET (SELECT min(id) FROM exam)`: `Exam(Id,Grade) Person()`,
	`VALUES ((SELECT max(age) FROM person), 2), (3, 4) ORDER BY column2 LIMIT 1`:                 `Person(Age)`,

	`WITH person AS (SELECT grade AS age FROM exam) SELECT age FROM person`:                                                `Exam(Grade)`,
	`WITH person AS (SELECT name FROM person) SELECT * FROM person`:                                                        `Person(Name)`,
	`WITH a AS (SELECT grade FROM exam), exam AS (SELECT 1 AS grade) SELECT * FROM a, exam`:                                `Exam(Grade)`,
	`WITH RECURSIVE a AS (SELECT grade FROM exam), exam AS (SELECT 1 AS grade) TABLE a`:                                    ``,
	`WITH unused AS (SELECT age FROM person) SELECT 1`:                                                                     `Person(Age)`,
	`WITH permitted_person AS (SELECT 1 AS age) SELECT * FROM permitted_person, (SELECT age FROM person) p`:                `Person(Age)`,
	`SELECT age FROM (WITH person AS (SELECT 1 AS x) SELECT x FROM person) s, person`:                                      `Person(Age)`,
	`(WITH exam AS (SELECT 1 AS grade) SELECT grade FROM exam) UNION SELECT grade FROM exam`:                               `Exam(Grade)`,
	`WITH RECURSIVE r(n) AS (SELECT min(id) FROM person UNION SELECT personid FROM r JOIN exam ON n = id) SELECT n FROM r`: `Exam(Id,PersonId) Person(Id)`,
	`SELECT id FROM person UNION ALL (SELECT grade FROM exam EXCEPT SELECT age FROM person) ORDER BY id`:                   `Exam(Grade) Person(Id,Age)`,
	`(SELECT id FROM person UNION SELECT grade FROM exam) INTERSECT SELECT id FROM exam`:                                   `Exam(Id,Grade) Person(Id)`,
	`SELECT id FROM person UNION SELECT grade FROM exam INTERSECT ALL SELECT id FROM exam`:                                 `Exam(Id,Grade) Person(Id)`,

	`SELECT name AS age FROM person ORDER BY age`:                                                                                                             `Person(Name)`,
	`SELECT name AS age FROM person ORDER BY age + 1, 1`:                                                                                                      `Person(Name,Age)`,
	`SELECT count(*) AS age FROM person GROUP BY age`:                                                                                                         `Person(Age)`,
	`SELECT age / 10 AS decade FROM person GROUP BY decade HAVING min(id) > 1`:                                                                                `Person(Id,Age)`,
	`SELECT grouping(dept) FROM person GROUP BY DISTINCT ROLLUP (dept, (age, id)), GROUPING SETS ((), name), CUBE (id)`:                                       `Person(Id,Name,Dept,Age)`,
	`SELECT DISTINCT ON (dept, n) name AS n FROM person`:                                                                                                      `Person(Name,Dept)`,
	`SELECT DISTINCT (SELECT max(id) FROM exam) FROM person ORDER BY (SELECT max(id) FROM exam)`:                                                              `Exam(Id) Person()`,
	`SELECT count(*) FILTER (WHERE age > 1), string_agg(dept, ',' ORDER BY id) FROM person`:                                                                   `Person(Id,Dept,Age)`,
	`SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY age DESC) FROM person`:                                                                                `Person(Age)`,
	`SELECT 1 AS age, rank() OVER (PARTITION BY dept ORDER BY age) FROM person`:                                                                               `Person(Dept,Age)`,
	`SELECT count(*) OVER w, count(*) OVER (w ORDER BY id GROUPS 1 PRECEDING EXCLUDE TIES) FROM person WINDOW w AS (PARTITION BY dept), u AS (ORDER BY name)`: `Person(Id,Name,Dept)`,
	`SELECT count(*) OVER (ROWS (SELECT min(id) FROM exam) PRECEDING) FROM person`:                                                                            `Exam(Id) Person()`,
	`SELECT age FROM person ORDER BY age OFFSET 1 FETCH FIRST 2 ROWS WITH TIES`:                                                                               `Person(Age)`,

	`SELECT p FROM person p`:       `Person(Id,Name,Dept,Age)`,
	`SELECT name FROM person name`: `Person(Name)`,
	`SELECT count(e.*), max(name.*::text) FROM person name LEFT JOIN exam e ON false`: `Exam(Id,PersonId,Grade,Topic) Person(Id,Name,Dept,Age)`,
	`SELECT ROW(p.*, 1)::text FROM person p WHERE p IS NOT NULL`:                      `Person(Id,Name,Dept,Age)`,
	`SELECT s::text FROM (SELECT age, age FROM person) s`:                             `Person(Age)`,

	`SELECT CASE id WHEN age THEN name ELSE dept END, CASE WHEN true THEN 1 END FROM person`:                                                                      `Person(Id,Name,Dept,Age)`,
	`SELECT 1 FROM person WHERE name LIKE dept ESCAPE '!' OR id NOT BETWEEN SYMMETRIC 9 AND age`:                                                                  `Person(Id,Name,Dept,Age)`,
	`SELECT name NOT ILIKE 'a%', name SIMILAR TO '(a|B)%', name ~ '\w', dept COLLATE "C" FROM person`:                                                             `Person(Name,Dept)`,
	`SELECT greatest(id, 3), nullif(age, 20), coalesce(name, 'it''s \'), 2 = ANY (ARRAY[id, 2]), ARRAY(SELECT 1) FROM person`:                                     `Person(Id,Name,Age)`,
	`SELECT trim(LEADING 'a' FROM name), position('a' IN name), substring(name FROM 2 FOR 1), left(name, 1) FROM person`:                                          `Person(Name)`,
	`SELECT extract(year FROM DATE '2020-03-01' + age), INTERVAL '1' DAY, age::numeric(5, 1), 'abc'::char, '{1}'::int[], current_date > '2000-01-01' FROM person`: `Person(Age)`,
	`SELECT TIMESTAMP '2020-01-01 10:00' AT TIME ZONE 'Asia/Tokyo' AT TIME ZONE 'UTC', id & 1 << 2, 2 ^ id FROM person`:                                           `Person(Id)`,
	`SELECT - -age, 1 - -1, (1 - 2) - (3 - id), 2 * (id + 1), (age > 20) IS NOT UNKNOWN, id IS NOT DISTINCT FROM age, 1.50, 1e2 FROM person`:                      `Person(Id,Age)`,
}

func TestResolveFindsTheColumnsOfEveryClause(t *testing.T) {
	for query, want := range touching {
		if _, uses, err := resolve(query, school); err != nil || describeUses(uses) != want {
			t.Errorf("%s\n got %s, %v\nwant %s", query, describeUses(uses), err, want)
		}
	}
}

func TestTableNamesLeavesOutWhatWithDefines(t *testing.T) {
	q, err := Parse(`WITH a AS (SELECT 1 FROM b), b AS (SELECT 1 FROM a) SELECT (SELECT 1 FROM "C/d") FROM b, E, "e"`)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := q.TableNames(), []string{"b", "C/d", "e"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRewriteSpellsNamesInOneWay(t *testing.T) {
	const want = `WITH "permitted_person" AS NOT MATERIALIZED (SELECT "name" AS "name" FROM "person" AS "stored"), ` +
		`"permitted_wrapped/Course" AS NOT MATERIALIZED (SELECT "Full Title" AS "Full Title" FROM "wrapped/Course" AS "stored") ` +
		`SELECT "person"."name" AS "name", "wrapped/Course"."Full Title" AS "Full Title" ` +
		`FROM "permitted_person" AS "person", "permitted_wrapped/Course" AS "wrapped/Course"`
	for _, query := range []string{
		`SELECT name, "Full Title" FROM person, "wrapped/Course"`,
		`select "PERSON"."NAME", "full title" /* gone */ from "Person", "WRAPPED/course"; -- gone`,
	} {
		if got, err := rewritten(query, sql.PostgreSQL, nil); got != want {
			t.Errorf("%s gives %s, %v", query, got, err)
		}
	}
}

func TestNumbersAreWrittenForOlderDatabases(t *testing.T) {
	got, err := rewritten(`SELECT 1_000.5 AS a, 0x10 AS b, -0xFFFFFFFFFF AS c`, sql.PostgreSQL, nil)
	if want := `SELECT 1000.5 AS "a", 16 AS "b", -1099511627775 AS "c"`; got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestALongAttributeIsFoundByItsName(t *testing.T) {
	long := strings.Repeat("w", 70)
	if _, uses, err := resolve("SELECT "+long+" FROM boxes", school); describeUses(uses) != "Boxes("+long+")" {
		t.Errorf("got %v, %v", uses, err)
	}
}

func TestRewriteNeedsResolveAndEveryFilter(t *testing.T) {
	q, _, err := resolve("SELECT name FROM person, exam", school)
	if err != nil {
		t.Fatal(err)
	}
	filters := map[string]policy.Condition{"Person": {}}
	if got, err := q.Rewrite(sql.SQLite, filters); err == nil {
		t.Errorf("with no filter for Exam: %s", got)
	}
	filters["Exam"] = policy.Condition{}
	if _, err := q.Resolve(nil); err == nil {
		t.Error("the query resolves in an empty catalog")
	}
	if got, err := q.Rewrite(sql.SQLite, filters); err == nil {
		t.Errorf("after Resolve failed: %s", got)
	}
}

func TestQueriesAreRewrittenAtTheSameTime(t *testing.T) {
	var group sync.WaitGroup
	for query, want := range touching {
		group.Go(func() {
			_, syntaxErr := Parse(query + " )")
			if _, uses, err := resolve(query, school); syntaxErr == nil || describeUses(uses) != want {
				t.Errorf("%s: %v, %v, %v", query, uses, err, syntaxErr)
			}
		})
	}
	group.Wait()
}
