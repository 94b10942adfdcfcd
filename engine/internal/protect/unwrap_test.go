package protect

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/tessera/engine/internal/source"
)

func people() grid { return gridOf("id,name,city,age", "1,Alice,Milan,34", "2,Robert,,51") }

func TestAnyLayersUnwrapToTheOriginalAfterRotation(t *testing.T) {
	keys := newKeys(t, "k1", "k2")
	call := rapid.SampledFrom([]string{"encrypt", "deterministic tokenization", "tuple symmetric encryption"})
	columns := rapid.SliceOfN(rapid.SampledFrom(people()[0]), 1, 4)
	var wrapped, originals []grid
	rapid.Check(t, func(r *rapid.T) {
		var text []string
		for range rapid.IntRange(1, 4).Draw(r, "steps") {
			key := rapid.SampledFrom([]string{"(k1): ", "(k2): "}).Draw(r, "key")
			text = append(text, call.Draw(r, "method")+key+strings.Join(columns.Draw(r, "columns"), " "))
		}
		in := append(people(), rapid.SliceOfN(rapid.String(), 4, 4).Draw(r, "row"))
		out, _ := mustRun(t, strings.Join(text, ";"), in, keys)
		if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(in) {
			r.Fatalf("got %q, %v", back, err)
		}
		wrapped, originals = append(wrapped, out), append(originals, in)
	})
	if err := keys.Rotate("k1"); err != nil {
		t.Fatal(err)
	}
	for i, out := range wrapped {
		if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(originals[i]) {
			t.Fatalf("after a rotation: got %q, %v", back, err)
		}
	}
}

func TestLaterStepsReachIntoTuples(t *testing.T) {
	keys := newKeys(t, "default")
	for text, want := range map[string]grid{
		"tuple symmetric encryption: name age; drop: id":                             gridOf("name,city,age", "Alice,Milan,34", "Robert,,51"),
		"tuple symmetric encryption: id name age; drop: name; generalize: age":       gridOf("id,city,age", "1,Milan,30..39", "2,,50..59"),
		"tuple symmetric encryption: id name city age; keep: city":                   gridOf("city", "Milan", ""),
		"encrypt: id name; suppression(first=9): name; keep: id name":                gridOf("id,name", "1,*", "2,*"),
		"tuple symmetric encryption: id; tuple symmetric encryption: age; keep: age": gridOf("age", "34", "51"),
	} {
		out, _ := mustRun(t, text, people(), keys)
		if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(want) {
			t.Errorf("%s: got %q, %v", text, back, err)
		}
	}
}

func TestValueThatLooksWrappedComesBackAsItWas(t *testing.T) {
	keys := newKeys(t, "default")
	in := gridOf("a", "tsr1:enc:default:AAAA:tsr1")
	out, _ := mustRun(t, "encrypt: a", in, keys)
	if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(in) {
		t.Errorf("got %q, %v", back, err)
	}
}

func TestEveryChangedCharacterIsAnError(t *testing.T) {
	keys := newKeys(t, "k", "j")
	out, _ := mustRun(t, "encrypt(k): id; deterministic tokenization(k): name; tuple symmetric encryption(k): city age", people()[:2], keys)
	for column, cell := range out[1] {
		if strings.ContainsAny(cell, ",\"\n ") || strings.ContainsAny(cell[:1], "=+-@") {
			t.Errorf("%q is not safe in CSV", cell)
		}
		for i := range len(cell) {
			for _, change := range []string{"", "j", "A", "B", ":", "\n" + cell[i:i+1]} {
				row := slices.Clone(out[1])
				row[column] = cell[:i] + change + cell[i+1:]
				if _, err := tryUnwrap(t, grid{out[0], row}, keys); err == nil && row[column] != cell {
					t.Errorf("%q was accepted", row[column])
				}
			}
		}
	}
}

func TestUnwrapRefuses(t *testing.T) {
	keys := newKeys(t, "default")
	wrap := func() grid {
		out, _ := mustRun(t, "encrypt: name city", people(), keys)
		return out
	}
	moved, replaced := wrap(), wrap()
	moved[2][1] = moved[2][2]
	replaced[2][1] = "Mallory"
	hashed, _ := mustRun(t, "k-based hashing: name", people(), keys)
	for _, c := range []struct {
		in         grid
		keys       *Keys
		code, part string
	}{
		{moved, keys, CodeBadValue, `row 2, column "name"`},
		{replaced, keys, CodeBadValue, `row 2, column "name"`},
		{wrap(), newKeys(t, "default"), CodeBadValue, `row 1, column "name"`},
		{wrap(), newKeys(t), CodeMissingKey, `"default"`},
		{hashed, keys, CodeNotWrapped, "cannot be reversed"},
		{wrap()[:1], keys, CodeNotWrapped, "no rows"},
	} {
		_, err := tryUnwrap(t, c.in, c.keys)
		wantProblem(t, err, c.code, c.part)
		if err != nil && (strings.Contains(err.Error(), "Mallory") || strings.Contains(err.Error(), "Robert")) {
			t.Errorf("the error quotes a cell: %v", err)
		}
	}
}

func TestTokensAndHashesJoinUntilRotation(t *testing.T) {
	keys := newKeys(t, "default", "other")
	for _, method := range []string{tokenization, hashing} {
		protect := func(text, column string) []string {
			out, _ := mustRun(t, text, gridOf(column, "Alice", "Robert"), keys)
			return out.column(column)
		}
		first := protect(method+": a", "a")
		if first[0] == first[1] || strings.Contains(first[0], "Alice") {
			t.Errorf("%s gave %q", method, first)
		}
		if !slices.Equal(first, protect(method+": b", "b")) || !slices.Equal(first, protect(method+": a;"+method+": a", "a")) {
			t.Errorf("%s does not join", method)
		}
		other := protect(method+"(other): a", "a")
		if err := keys.Rotate("default"); err != nil {
			t.Fatal(err)
		}
		if first[0] == other[0] || first[0] == protect(method+": a", "a")[0] {
			t.Errorf("%s does not depend on the key", method)
		}
	}
	if out, _ := mustRun(t, "encrypt: a", gridOf("a", "x", "x"), keys); out[1][0] == out[2][0] {
		t.Error("encrypt shows that two values are equal")
	}
}

func TestRowTooLongToReadBackIsRefused(t *testing.T) {
	_, _, err := tryRun(t, "encrypt: a", gridOf("a", strings.Repeat("x", 900_000)), newKeys(t, "default"))
	wantProblem(t, err, source.CodeLimit, "row 1")
}

func TestPlainColumnMayHoldAMark(t *testing.T) {
	keys := newKeys(t, "default")
	in := gridOf("a,note", "1,plain", "2,tsr1: see below", "3,see :tsr1")
	out, _ := mustRun(t, "encrypt: a", in, keys)
	if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(in) {
		t.Errorf("got %q, %v", back, err)
	}
	out, _ = mustRun(t, "encrypt: a note", in, keys)
	out[1][0] = "Mallory"
	_, err := tryUnwrap(t, out, keys)
	wantProblem(t, err, CodeBadValue, `row 2, column "a"`)
}

func TestColumnUnwrapsAfterItsNameIsEscapedInCSV(t *testing.T) {
	keys := newKeys(t, "default")
	out, _ := mustRun(t, "encrypt: @handle", gridOf("@handle", "alice"), keys)
	out[0][0] = "'@handle"
	if back, err := tryUnwrap(t, out, keys); err != nil || back[1][0] != "alice" {
		t.Errorf("got %q, %v", back, err)
	}
}
