package rewrite

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/internal/corpus"
)

var corpusTables = []Table{
	{"student", []string{"BirthDate", "Ethnicity", "Id", "Income", "Sex"}},
	{"exam", []string{"CourseId", "Date", "Grade", "StudentId"}},
	{"course", []string{"Cid", "ProfCf"}},
	{"professor", []string{"Cf", "Salary"}},
	{"A", []string{"a", "id"}}, {"B", []string{"a", "b", "c", "id"}}, {"C", []string{"a", "c", "id"}}, {"D", []string{"d", "id"}},
	{"E", []string{"e", "id"}}, {"F", []string{"d", "id"}}, {"G", []string{"c", "id"}}, {"H", []string{"b"}},
	{"I", []string{"id"}}, {"J", []string{"id"}}, {"K", []string{"a", "b"}},
}

var corpusCauses = map[string]string{
	"test_cross_join_with_subquery": "a subquery in FROM must have an alias",
	"test_inner_join_with_subquery": "a subquery in FROM must have an alias",
	"test_aliases_everywhere":       "a subquery in FROM must have an alias",
	"test_where_with_subquery":      `no table in reach is called "exam"`,
	"test_operations":               `no column "CF:"; text goes in single quotes`,
	"test_in_operator":              `no column "Asian"; text goes in single quotes`,
	"test_std_functions":            "the function datediff",
	"test_mosaicrown_functions":     "the function tokenize",
	"test_select_with_alias":        `no column "something"`,
	"test_where_with_alias":         `no column "badgenumber"`,
	"test_cross_join_alias":         `syntax error at or near ","`,
}

func TestMosaicrownQueries(t *testing.T) {
	content, err := os.ReadFile(corpus.Path(t, "mosaicrown", "sql-columns.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name, SQL  string
		Columns    map[string][]string
		PostgreSQL bool
	}
	if err := json.Unmarshal(content, &cases); err != nil {
		t.Fatal(err)
	}
	valid := 0
	for _, c := range cases {
		_, uses, err := resolve(c.SQL, corpusTables)
		if !c.PostgreSQL {
			if cause := corpusCauses[c.Name]; cause == "" || !strings.Contains(problemsOf(t, err).Error(), cause) {
				t.Errorf("%s: got %v, want %s", c.Name, err, cause)
			}
			continue
		}
		valid++
		var want []Use
		for table, columns := range c.Columns {
			want = append(want, Use{table, slices.Sorted(slices.Values(columns))})
		}
		// The corpus leaves out a table of which no column is touched.
		uses = slices.DeleteFunc(uses, func(use Use) bool { return len(use.Columns) == 0 })
		if err != nil || describeUses(uses) != describeUses(want) {
			t.Errorf("%s: got %v, %v; want %v", c.Name, uses, err, want)
		}
	}
	if valid != 19 || len(cases) != 30 {
		t.Errorf("%d of %d queries are valid", valid, len(cases))
	}
}
