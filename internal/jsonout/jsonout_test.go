package jsonout

import (
	"encoding/json"
	"reflect"
	"testing"
)

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"", "{", `","admin":"`, "a\\", "line\nbreak", "é\u2028\xff\x7f"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		written := Start(nil).Text("a", text).Texts("b", []string{text, text}).TextIfAny("c", "").NumberIfAny("d", 7).End()
		valid := string([]rune(text))
		var got any
		if err := json.Unmarshal(written, &got); err != nil || !reflect.DeepEqual(got, map[string]any{"a": valid, "b": []any{valid, valid}, "d": 7.0}) {
			t.Errorf("%q gives %s, %v", text, written, err)
		}
	})
}
