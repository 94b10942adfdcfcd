package engine_test

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/reference"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

func engineRequest(r reference.Request) policy.Request {
	converted := policy.Request{Subject: r.Subject, Object: r.Object, Attributes: r.Attributes, Operation: r.Operation, Purpose: r.Purpose, Context: map[string]any{}}
	if r.OnMetadata {
		converted.Object = "META(" + r.Object + ")"
	}
	for key, values := range r.Context {
		converted.Context[key] = values
	}
	return converted
}

// randomTable is the same rows in Go, as CSV and in SQLite.
type randomTable struct {
	rows []map[string]string
	db   *sql.DB
}

func newRandomTable(t *testing.T, g reference.Generator) randomTable {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	table := randomTable{db: db}
	_, err = db.Exec("CREATE TABLE t (id INTEGER, a TEXT, b TEXT, c)")
	for id := 0; id < 40 && err == nil; id++ {
		row := g.Row()
		table.rows = append(table.rows, row)
		_, err = db.Exec("INSERT INTO t VALUES (?, nullif(?, ''), nullif(?, ''), nullif(?, ''))", id, row["a"], row["b"], row["c"])
	}
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func (table randomTable) where(test func(row map[string]string) bool) []int {
	var ids []int
	for id, row := range table.rows {
		if test(row) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (table randomTable) released(d policy.Decision) []int {
	if d.Filter == nil {
		return table.where(func(map[string]string) bool { return d.Outcome == policy.Granted })
	}
	passes := engine.RowTest(d.Filter, reference.Columns)
	return table.where(func(row map[string]string) bool { return passes([]string{row["a"], row["b"], row["c"]}) })
}

func (table randomTable) selected(t *testing.T, where policy.SQL) []int {
	var text string
	if err := table.db.QueryRow("SELECT coalesce(group_concat(id, ' '), '') FROM t WHERE 1 AND "+where.Where, where.Args...).Scan(&text); err != nil {
		t.Fatalf("%v in %s", err, where.Where)
	}
	var ids []int
	for _, word := range strings.Fields(text) {
		id, _ := strconv.Atoi(word)
		ids = append(ids, id)
	}
	return ids
}

func (table randomTable) csv(ids []int, columns ...string) string {
	lines := []string{strings.Join(columns, ",")}
	for _, id := range ids {
		cells := make([]string, len(columns))
		for i, column := range columns {
			if cells[i] = table.rows[id][column]; column == "id" {
				cells[i] = strconv.Itoa(id)
			}
		}
		if len(cells) == 1 && cells[0] == "" {
			cells[0] = `""`
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n") + "\n"
}

// eachRandomMarket puts one market after another into the same store, so that it also tests replacing documents.
func eachRandomMarket(t *testing.T, m market, markets uint64, test func(reference.Generator, *reference.Market, randomTable)) {
	for seed := range markets {
		g := reference.NewGenerator(seed)
		random := g.Market()
		m.put(doc("m.ttl", random.Turtle()), doc("p.rules", random.Notation()))
		if test(g, random, newRandomTable(t, g)); t.Failed() {
			t.Fatalf("seed %d:\n%s\n%s", seed, random.Turtle(), random.Notation())
		}
	}
}

func TestTheEngineAgreesWithTheReference(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m, uncached := open(t, engine.Options{Store: address}), open(t, engine.Options{Store: address, ReadOnly: true, NoCache: true})
		outcomes := map[policy.Outcome]int{}
		eachRandomMarket(t, m, rounds(t, 30), func(g reference.Generator, random *reference.Market, table randomTable) {
			for i := 0; i < 40 && !t.Failed(); i++ {
				r := g.Request(random)
				d := m.decide(engineRequest(r))
				outcomes[d.Outcome]++
				want := table.where(func(row map[string]string) bool { return random.Releases(r, row) })
				if got := table.released(d); !slices.Equal(got, want) {
					t.Errorf("%+v: %s releases %v, the reference %v", r, answer(d), got, want)
				}
				if i%8 == 0 {
					if again := uncached.decide(engineRequest(r)); answer(again)+ruleNames(again) != answer(d)+ruleNames(d) {
						t.Errorf("%+v: %s with the cache, %s without", r, answer(d), answer(again))
					}
				}
				if d.Filter != nil {
					checkFormsOfFilter(t, m, r, d, table, want)
				}
			}
		})
		for _, outcome := range []policy.Outcome{policy.Granted, policy.Conditional, policy.Denied} {
			if outcomes[outcome] < int(rounds(t, 90)) {
				t.Errorf("too few requests are %s to prove much: %v", outcome, outcomes)
			}
		}
	})
}

func checkFormsOfFilter(t *testing.T, m market, r reference.Request, d policy.Decision, table randomTable, want []int) {
	if got := table.selected(t, d.Filter.SQL); !slices.Equal(got, want) {
		t.Errorf("%s: SQLite selects %v, the reference %v", d.Filter.Text, got, want)
	}
	tree, err := notation.ParseCondition(d.Filter.Text)
	if got := table.released(policy.Decision{Filter: &policy.Filter{Tree: tree}}); err != nil || !slices.Equal(got, want) {
		t.Errorf("%s: the text selects %v, the reference %v (%v)", d.Filter.Text, got, want, err)
	}
	var out strings.Builder
	in := table.csv(table.where(func(map[string]string) bool { return true }), "id", "a", "b", "c")
	if _, err := m.Read(t.Context(), engineRequest(r), strings.NewReader(in), &out, engine.ReadOptions{}); err != nil || out.String() != table.csv(want, d.Attributes...) {
		t.Errorf("%s: read gives\n%s(%v), not the rows %v", d.Filter.Text, out.String(), err, want)
	}
}

func (m market) wantCovers(table randomTable, law string, first, second reference.Request) (tried int) {
	had, has := table.released(m.decide(engineRequest(first))), table.released(m.decide(engineRequest(second)))
	if slices.ContainsFunc(had, func(id int) bool { return !slices.Contains(has, id) }) {
		m.t.Errorf("%s:\n%+v gets %v\n%+v gets %v", law, first, had, second, has)
	}
	return min(len(had), 1)
}

func TestWhatIsNotKnownNeverOpensAccess(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		tried := 0
		eachRandomMarket(t, m, rounds(t, 12), func(g reference.Generator, random *reference.Market, table randomTable) {
			random.Rules = slices.DeleteFunc(random.Rules, func(rule reference.Rule) bool { return rule.Condition.ReadsPresence() })
			m.put(doc("p.rules", random.Notation()))
			for i := range 90 {
				key, values := []string{"p", "q", "origin"}[i%3], reference.Values
				if key == "origin" {
					values = reference.Origins
				}
				without := g.Request(random)
				with := without
				with.Context = maps.Clone(without.Context)
				with.Context[key] = []string{values[g.IntN(len(values))]}
				delete(without.Context, key)
				tried += m.wantCovers(table, fmt.Sprintf("leaving out %s opens access", key), without, with)
			}
		})
		if tried < int(rounds(t, 180)) {
			t.Errorf("only %d requests were granted any row", tried)
		}
	})
}

func TestAGrantCoversEveryNarrowerRequest(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		tried := 0
		eachRandomMarket(t, m, rounds(t, 12), func(g reference.Generator, random *reference.Market, table randomTable) {
			below := func(h reference.Hierarchy, node string) string {
				nodes := slices.DeleteFunc(h.Nodes(), func(other string) bool { return !h.Under(other, node) })
				return nodes[g.IntN(len(nodes))]
			}
			for range 90 {
				broad := g.Request(random)
				narrow := broad
				narrow.Operation, narrow.Purpose = below(random.Operations, broad.Operation), below(random.Purposes, broad.Purpose)
				if len(narrow.Attributes) == 0 {
					narrow.Attributes = random.AttributesOf(broad)
				}
				if n := len(narrow.Attributes); n > 0 {
					narrow.Attributes = narrow.Attributes[g.IntN(n):]
				}
				tried += m.wantCovers(table, "a narrower request is denied a row", broad, narrow)
			}
		})
		if tried < int(rounds(t, 180)) {
			t.Errorf("only %d requests were granted any row", tried)
		}
	})
}
