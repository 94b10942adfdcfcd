package protect

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestKeysAreCreatedOnceAndKeptPrivate(t *testing.T) {
	keys := newKeys(t, "b", "a")
	before, _ := os.ReadFile(keys.path("a"))
	wantProblem(t, keys.Create("a"), CodeBadKey, "already exists")
	if after, _ := os.ReadFile(keys.path("a")); !slices.Equal(before, after) {
		t.Error("Create changed an existing key")
	}
	wantProblem(t, keys.Create("../a"), CodeBadKey, "name of a key")
	wantProblem(t, keys.Rotate("c"), CodeMissingKey, `"c"`)
	if err := keys.Rotate("b"); err != nil {
		t.Fatal(err)
	}
	if list, err := keys.List(); err != nil || !slices.Equal(list, []KeyInfo{{"a", 1}, {"b", 2}}) {
		t.Errorf("got %v, %v", list, err)
	}
	if entries, _ := os.ReadDir(keys.dir); len(entries) != 2 {
		t.Errorf("the folder holds %v", entries)
	}
	for path, want := range map[string]os.FileMode{keys.dir: 0o700, keys.path("a"): 0o600, keys.path("b"): 0o600} {
		if info, err := os.Stat(path); err != nil || (info.Mode().Perm() != want && runtime.GOOS != "windows") {
			t.Errorf("%s: %v, %v", path, info, err)
		}
	}
	_, err := OpenKeys(keys.path("a"))
	wantProblem(t, err, CodeBadKey, "not a folder")
}

func TestConcurrentRotationsLoseNoVersion(t *testing.T) {
	keys := newKeys(t, "a")
	var rotations atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if keys.Rotate("a") == nil {
				rotations.Add(1)
			}
		})
	}
	group.Wait()
	if list, err := keys.List(); err != nil || rotations.Load() == 0 || list[0].Versions != 1+int(rotations.Load()) {
		t.Errorf("%d rotations gave %v, %v", rotations.Load(), list, err)
	}
}

func TestKeysAreCheckedBeforeAnyRow(t *testing.T) {
	keys := newKeys(t, "key1")
	if err := os.WriteFile(keys.path("broken"), []byte(`{"aead": "SECRET"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	next := func() ([]string, error) { panic("a row was read") }
	for _, c := range []struct {
		keys             *Keys
		text, code, part string
	}{
		{nil, "encrypt: a", CodeMissingKey, "without a folder of keys"},
		{keys, "encrypt(key1): a; k-based hashing(key2): a", CodeMissingKey, "did you mean key1?"},
		{keys, "encrypt(broken): a", CodeBadKey, "damaged"},
	} {
		_, err := Run(t.Context(), steps(t, c.text), []string{"a"}, next, nil, Environment{Keys: c.keys})
		wantProblem(t, err, c.code, c.part)
		if strings.Contains(err.Error(), "SECRET") {
			t.Errorf("the error quotes the key's file: %v", err)
		}
	}
}
