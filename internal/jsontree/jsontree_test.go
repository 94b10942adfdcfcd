package jsontree

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func TestPositions(t *testing.T) {
	root, err := Parse("\ufeff{\"é\": [1,\r\n {\"a b\": true}]}")
	if err != nil {
		t.Fatal(err)
	}
	if got := root.Get("é").Children[1].Get("a b").Position().String(); got != `2:3 $.é[1]["a b"]` {
		t.Error(got)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"{\"a\": 1,\n \"\\u0061\": 2}": `2:2 $.a: the key "a" is given twice`,
		"{\"a\": 1,\n}":                "2:1: this is not JSON: invalid character '}'",
		"{} {}":                        "1:4: this is not JSON",
		"\"\xff\"":                     "not UTF-8",
		strings.Repeat("[", 65) + strings.Repeat("]", 65): "nested more than 64 deep",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`{"a": [1e400, -0.10, null, false, "x\"\\\u00e9"], "": {}}`)
	f.Add(`12`)
	f.Fuzz(func(t *testing.T, text string) {
		root, err := Parse(text)
		if err != nil {
			return
		}
		var want any
		decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil || !reflect.DeepEqual(root.Value(), want) {
			t.Errorf("got %#v, want %#v (%v)", root.Value(), want, err)
		}
	})
}
