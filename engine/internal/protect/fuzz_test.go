package protect

import (
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"

	"example.com/tessera/engine/policy"
)

// FuzzParse checks that a call is refused with a problem, or gives a step that is canonical and can be run.
func FuzzParse(f *testing.F) {
	for _, call := range []string{
		"AES encryption", "TUPLE_SYMMETRIC_ENCRYPTION(key1, column=t)", "suppression(1, last=4)", "distortion(1e-9%, days=3)",
		"GENERALIZE(lev2)", "KANONYMITY(2, quasi-identifier=a b)", "l diversity(2, k=2.0, quasi-identifier=a, sensitive=b)",
		"differential privacy(.5, 1e-100)", "kanonymity(1e999)", "drop(=)", "\xff(,",
	} {
		f.Add(call, "1987-06-05")
		f.Add(call, "-1.5e3")
	}
	keys := newKeys(f, "default")
	f.Fuzz(func(t *testing.T, call, cell string) {
		s, err := parseCall(call)
		if err == nil {
			if again, problems := s.recheck(); problems != nil || !reflect.DeepEqual(again, s) {
				t.Fatalf("%+v is read again as %+v, %v", s, again, problems)
			}
			s.Attributes = []string{"a"}
			in := grid{{"a", "b"}, {cell, "1"}, {"7", "2"}}
			_, err = Run(t.Context(), []Step{s}, in[0], in.next(), new(grid).add, Environment{Keys: keys})
		}
		if _, isProblem := errors.AsType[policy.Problems](err); err != nil && !isProblem {
			t.Fatalf("got %#v", err)
		}
	})
}

// FuzzUnwrap checks that no cell but the wrapped one itself is accepted in its place.
func FuzzUnwrap(f *testing.F) {
	keys := newKeys(f, "k")
	out, _ := mustRun(f, "encrypt(k): id; deterministic tokenization(k): name; tuple symmetric encryption(k): city age", people(), keys)
	// Each fuzzing process has its own key, so an input is an edit rather than a cell.
	for column := range uint8(len(out[0])) {
		f.Add(column, uint8(0), uint8(0), "")
		f.Add(column, uint8(5), uint8(3), "tok")
		f.Add(column, uint8(20), uint8(0), "\r\n")
		f.Add(column, uint8(0), uint8(255), "tsr1:enc:k::tsr1")
		f.Add(column, uint8(0), uint8(255), "tsr1:row:../k:AAAA:tsr1")
	}
	f.Fuzz(func(t *testing.T, column, at, removed uint8, inserted string) {
		row := slices.Clone(out[2])
		cell := &row[int(column)%len(row)]
		*cell = (*cell)[:min(int(at), len(*cell))] + inserted + (*cell)[min(int(at)+int(removed), len(*cell)):]
		back, err := tryUnwrap(t, grid{out[0], out[1], row}, keys)
		if slices.Equal(row, out[2]) {
			if err != nil || !back.equal(people()) {
				t.Fatalf("got %q, %v", back, err)
			}
		} else if _, isProblem := errors.AsType[policy.Problems](err); !isProblem || len(back) > 2 {
			t.Fatalf("%q gave %q, %v", *cell, back, err)
		}
	})
}

// FuzzReadTuple reaches the plaintext of a tuple, which FuzzUnwrap cannot forge.
func FuzzReadTuple(f *testing.F) {
	for _, seed := range []string{"", "\x01\x01a\x02\x00x", "\x00\x01t\x01\x01\x02\x00\x01\x00", "\x01\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, plaintext []byte) {
		fields, ok := readTuple(plaintext)
		size := 0
		for _, member := range fields {
			const leastFraming = 4
			size += leastFraming + len(member.name) + len(member.value)
		}
		if ok != (len(fields) > 0) || size > len(plaintext) {
			t.Fatalf("got %+v, %v", fields, ok)
		}
	})
}

// FuzzKeyFile checks that a key's file is refused as bad, or wraps what it can unwrap.
func FuzzKeyFile(f *testing.F) {
	keys := newKeys(f, "default")
	valid, err := os.ReadFile(keys.path("default"))
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range [][]byte{valid, valid[:len(valid)/2], []byte("null"), []byte(`{"aead": {}, "deterministic_aead": {"key": [{}]}, "mac": 1}`)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if err := os.WriteFile(keys.path("default"), content, 0o600); err != nil {
			t.Fatal(err)
		}
		out, _, err := tryRun(t, "encrypt: id; deterministic tokenization: name", people(), keys)
		if err != nil {
			wantProblem(t, err, CodeBadKey, `"default"`)
		} else if back, err := tryUnwrap(t, out, keys); err != nil || !back.equal(people()) {
			t.Fatalf("got %q, %v", back, err)
		}
	})
}
