package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"example.com/tessera/vocab"
)

const everyKindOfTerm = `{ "results" : { "ordered": false, "bindings" : [
	{"a": {"value": "urn:a\/\u00e9\\", "type": "uri"}, "\u0062": {"type": "bnode", "value": "b0", "more": [1, {"x": null}, "]"]}},
	{},
	{"a": {"type": "literal", "value": "", "datatype": "http://www.w3.org/2001/XMLSchema#string"},
	 "b": {"type": "literal", "value": "\"\ud83d\ude42", "xml:lang": "en-GB"},
	 "c": {"type": "typed-literal", "value": "1", "datatype": "urn:t"}}
	] }, "head": {"vars": ["a", "b", "c"]}, "took": -1.5e3 }`

func TestDecodeEveryKindOfTerm(t *testing.T) {
	got, err := decodeResults([]byte(everyKindOfTerm))
	want := results{hasRows: true, rows: []Row{
		{"a": vocab.IRI(`urn:a/é\`), "b": vocab.Blank("b0")},
		{},
		{"a": vocab.Text(""), "b": vocab.Tagged(`"🙂`, "en-gb"), "c": vocab.Typed("1", "urn:t")},
	}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNoPartOfAnAnswerIsAccepted(t *testing.T) {
	for end := range len(everyKindOfTerm) {
		if _, err := decodeResults([]byte(everyKindOfTerm[:end])); err == nil {
			t.Fatalf("accepted %s", everyKindOfTerm[:end])
		}
	}
}

func TestOtherDocumentsAreRefused(t *testing.T) {
	binding := func(term string) string { return `{"results":{"bindings":[{"a":` + term + `}]}}` }
	for _, body := range []string{
		`<html>Sign in</html>`, `null`, `true`, `[]`, `{}`, `{"error":"x"}`, `{"boolean":false,"error":"x"}`,
		`{"boolean":null}`, `{"boolean":"true"}`, `{"boolean":true} x`, `{"boolean":true}{"boolean":true}`,
		`{"results":null}`, `{"results":{}}`, `{"results":{"bindings":null}}`, `{"results":{"bindings":[null]}}`,
		`{"results":{"bindings":[]},"boolean":true}`, `{"results":{"bindings":[The SPARQL operation has been cancelled`,
		binding(`null`), binding(`{"type":"uri"}`), binding(`{"value":"x"}`), binding(`{"type":"literal","value":1}`),
		binding(`{"type":"triple","value":{}}`), binding("{\"type\":\"literal\",\"value\":\"\xff\"}"),
	} {
		if got, err := decodeResults([]byte(body)); err == nil {
			t.Errorf("%s gave %+v", body, got)
		}
	}
}

// Whatever is accepted must hold as many rows as encoding/json sees.
func FuzzDecodeResults(f *testing.F) {
	f.Add([]byte(everyKindOfTerm))
	f.Add([]byte(`{"head":{},"boolean":true}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		got, err := decodeResults(body)
		if err != nil {
			return
		}
		var document, inner map[string]json.RawMessage
		var rows []json.RawMessage
		err = json.Unmarshal(body, &document)
		if got.hasRows {
			err = errors.Join(err, json.Unmarshal(document["results"], &inner))
			err = errors.Join(err, json.Unmarshal(inner["bindings"], &rows))
		}
		if err != nil || len(rows) != len(got.rows) || got.boolean != (string(document["boolean"]) == "true") {
			t.Errorf("%s gave %+v (%v)", body, got, err)
		}
	})
}

func BenchmarkDecodeResults(b *testing.B) {
	rows := make([]string, 100)
	for i := range rows {
		rows[i] = fmt.Sprintf(`{"rule":{"type":"uri","value":"urn:tessera:rule:%d"},"name":{"type":"literal","value":"rule %d"}}`, i, i)
	}
	body := []byte(`{"head":{"vars":["rule","name"]},"results":{"bindings":[` + strings.Join(rows, ",") + `]}}`)
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		if _, err := decodeResults(body); err != nil {
			b.Fatal(err)
		}
	}
}
