package protect

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/source"
)

func patients(n int) grid {
	g, r := gridOf("id,age,zip,sex,pay,visit"), seeded(3)
	for i := range n {
		g = append(g, strings.Split(fmt.Sprintf("p%d,%d,%d,%c,%d,%d",
			i, 18+r.IntN(60), 20100+r.IntN(40), "FM"[r.IntN(2)], 10+r.IntN(8), i), ","))
	}
	return g
}

// measure gives the least number of rows, and of distinct values of a column, among the groups of a table.
func measure(g grid, column string, by ...string) (k, l int) {
	keys := make([]string, len(g)-1)
	for _, name := range by {
		for i, cell := range g.column(name) {
			keys[i] += cell + ","
		}
	}
	values := map[string][]string{}
	for i, cell := range g.column(column) {
		values[keys[i]] = append(values[keys[i]], cell)
	}
	k, l = len(g), len(g)
	for _, group := range values {
		slices.Sort(group)
		k, l = min(k, len(group)), min(l, len(slices.Compact(group)))
	}
	return k, l
}

func TestDiversityHoldsOnShuffledRows(t *testing.T) {
	in := patients(300)
	out, report := mustRun(t, "ldiversity(3, k=5, identifier=id, quasi-identifier=age zip sex, sensitive=pay)", in, nil)
	k, l := measure(out, "pay", "age", "zip", "sex")
	if k < 5 || l < 3 || report.K != k || report.L != l || report.RowsIn != 300 || report.RowsOut != 300 {
		t.Errorf("measured k = %d, l = %d; reported %+v", k, l, report)
	}
	if loss := *report.InformationLoss; loss <= 0 || loss >= 0.6 {
		t.Errorf("the loss is %v", loss)
	}
	if slices.Contains(out[0], "id") || slices.Equal(out.column("visit"), in.column("visit")) {
		t.Error("the identifier or the order of the rows is still there")
	}
	pay := in.column("pay")
	for _, row := range out[1:] {
		if visit, _ := strconv.Atoi(row[4]); row[3] != pay[visit] {
			t.Fatalf("the row %q has another's cells", row)
		}
	}
}

func TestEarlierGuaranteesSurviveLaterSteps(t *testing.T) {
	keys := newKeys(t, "default")
	for _, between := range []string{"", "encrypt: id;", "k-based hashing: age;"} {
		text := "ldiversity(3, k=8, quasi-identifier=age zip, sensitive=pay);" + between + "kanonymity(2, quasi-identifier=zip sex)"
		out, report := mustRun(t, text, patients(300), keys)
		if k, l := measure(out, "pay", "age", "zip", "sex"); k < 8 || l < 3 || report.K != k || report.L != l {
			t.Errorf("%s: measured k = %d, l = %d; reported %+v", text, k, l, report)
		}
	}
	out, report := mustRun(t, "kanonymity(5, quasi-identifier=age zip); encrypt: id age zip sex pay visit", patients(50), keys)
	back, err := tryUnwrap(t, out, keys)
	if err != nil {
		t.Fatal(err)
	}
	if k, _ := measure(back, "pay", "age", "zip"); k < 5 || report.K < 5 {
		t.Errorf("under encryption, measured k = %d; reported %+v", k, report)
	}
}

func TestUnmetGuaranteeEmitsNothing(t *testing.T) {
	for _, c := range []struct {
		text string
		rows int
		part string
	}{
		{"kanonymity(10, quasi-identifier=age)", 9, "10 rows"},
		{"kanonymity(10, quasi-identifier=age)", 0, "10 rows"},
		{"drop: age; kanonymity(10, quasi-identifier=age)", 9, "10 rows"},
		{"ldiversity(3, quasi-identifier=age, sensitive=sex)", 50, `3 distinct values of "sex"`},
		{"ldiversity(2, quasi-identifier=age, sensitive=pay); generalize: pay", 50, `2 distinct values of "pay"`},
	} {
		out, _, err := tryRun(t, c.text, patients(c.rows), nil)
		wantProblem(t, err, CodeGuarantee, c.part)
		if len(out) > 1 {
			t.Errorf("%s: emitted %d rows", c.text, len(out)-1)
		}
	}
}

func TestPrivateCounts(t *testing.T) {
	in := gridOf("id,city", "0,Rare")
	for i := range 601 {
		in = append(in, []string{strconv.Itoa(i), []string{"Rome", "Milan", "Bari"}[i%3]})
	}
	out, report := mustRun(t, "differential-privacy(1, 1e-5, identifier=id): id city", in, nil)
	if !slices.Equal(out.column("city"), []string{"Bari", "Milan", "Rome"}) {
		t.Errorf("got %q", out)
	}
	for _, count := range out.column("count") {
		if n, _ := strconv.Atoi(count); n < 185 || n > 215 {
			t.Errorf("a count of about 200 is %s", count)
		}
	}
	if want := (Report{RowsOut: 3, Epsilon: 1, Delta: 1e-5}); report != want {
		t.Errorf("reported %+v", report)
	}
	_, _, err := tryRun(t, "differential-privacy(1, 1e-5): city", append(in, []string{"short"}), nil)
	if err == nil || strings.ContainsAny(err.Error(), "0123456789") {
		t.Errorf("a short row gave %v", err)
	}
}

func TestLonePeopleShowNoMoreOftenThanDelta(t *testing.T) {
	const people, delta = 10_000, 0.05
	out, _ := mustRun(t, "differential-privacy(1, 0.05): id", patients(people), nil)
	// The threshold is 4, so one person needs noise of 3.
	share, want := float64(len(out)-1)/people, tail(1, 3)
	if share > delta || math.Abs(share-want) > 4*math.Sqrt(want/people) {
		t.Errorf("%v of them show, not %v", share, want)
	}
}

func TestTableLimit(t *testing.T) {
	for _, text := range []string{"kanonymity(2, quasi-identifier=age)", "differential-privacy(1, 1e-5): id"} {
		in, r := patients(100), &runner{random: seeded(1), tableLimit: 1000}
		_, err := r.run(t.Context(), steps(t, text), in[0], in.next(), nil)
		wantProblem(t, err, source.CodeLimit, "too large")
	}
}

func TestPrivateCountsForgetTheOrderOfTheSource(t *testing.T) {
	// At this ε the noise is all but surely 0.
	const text = "differential-privacy(100, 1e-5): city; kanonymity(2, quasi-identifier=city)"
	release := func(cities ...string) grid {
		out, _ := mustRun(t, text, gridOf(slices.Concat([]string{"city"}, cities, cities)...), nil)
		return out
	}
	if a, b := release("Bari", "Como", "Pisa", "Rome"), release("Bari", "Rome", "Como", "Pisa"); len(a) != 5 || !a.equal(b) {
		t.Errorf("one order gives %q, another %q", a, b)
	}
}

func TestTableLimitCountsTheGeneralizedCells(t *testing.T) {
	in := patients(300)
	r := &runner{random: seeded(1), tableLimit: 100_000}
	_, err := r.run(t.Context(), steps(t, "kanonymity(300, quasi-identifier=id); suppression: id"), in[0], in.next(), new(grid).add)
	wantProblem(t, err, source.CodeLimit, "too large")
}

func TestOverlongRowHoldsBackItsWholeTable(t *testing.T) {
	in := patients(20)
	in[7][0] = strings.Repeat("x", 900_000)
	out, _, err := tryRun(t, "kanonymity(10, quasi-identifier=age); encrypt: id", in, newKeys(t, "default"))
	wantProblem(t, err, source.CodeLimit, "1 MiB")
	if len(out) > 1 {
		t.Errorf("emitted %d rows", len(out)-1)
	}
}
