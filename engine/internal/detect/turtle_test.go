package detect_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func TestTurtle(t *testing.T) {
	got, err := propose(t, "accountid,note\n7,x\n").Turtle("Customer", "http://example.org/data")
	want := `# Proposed from the file's header and values (rows: 1). Review each type before loading.

@prefix t: <urn:tessera:> .
@prefix dcat: <http://www.w3.org/ns/dcat#> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix mosaicrown: <http://localhost:8000/ns/mosaicrown/> .

<http://example.org/data/Customer> a dcat:Dataset ;
    dct:identifier "Customer" ;
    t:attribute <http://example.org/data/Customer/accountid> ;
    t:attribute <http://example.org/data/Customer/note> .

# Confidence 0.35: the header suggests it, and 1 of 1 values could be such.
<http://example.org/data/Customer/accountid> dct:identifier "accountid" ;
    mosaicrown:primitiveType "integer" ;
    mosaicrown:semanticType "identifier" .

# No semantic type: neither the header nor the values suggest a type.
<http://example.org/data/Customer/note> dct:identifier "note" ;
    mosaicrown:primitiveType "string" .
`
	if err != nil || string(got) != want {
		t.Errorf("got %v\n%s", err, got)
	}
}

func TestTurtleRefusesWhatWouldNotLoad(t *testing.T) {
	proposal := propose(t, "a,b\n1,2\n")
	for _, c := range [][3]string{
		{" ", "", "needs a name"}, {"\xff", "", "needs a name"},
		{"dataset", "", "cannot be named"}, {"Any", "", "cannot be named"},
		{"d", "relative/", "base"}, {"d", "http://example.org/> <x", "base"}, {"d", "http://example.org/../", "base"},
	} {
		if entry, err := proposal.Turtle(c[0], c[1]); err == nil || entry != nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v", c, err)
		}
	}
}

const emailRule = `rule: emails
subject: (Any, _)
object: (Any, a_metadata.type = email)
operation: read
purpose: Any
condition: TRUE
sign: +
`

func TestAnyHeaderBecomesAnAttributeOfThatName(t *testing.T) {
	headers := []string{
		"plain", `say "hi"`, "two words", "two%20words", "a/b", "b", "line\nbreak", "car\rriage", `back\slash`, `\u0041`, "Größe", "名前",
		"x> a <y", `" . <a> <b> "c`, "a#b?c", ".", "..", "(.)", "share in %", "tab\there", "bell\a", "a\u202eb", "a\U000E0001b", "Any",
	}
	file := csvOf(append(headers, "hidden"), 5, append(slices.Repeat([]generator{emails}, len(headers)), between(1, 9))...)
	entry, err := propose(t, file).Turtle(`my "data"/>`, "")
	if err != nil {
		t.Fatal(err)
	}
	e, err := engine.Open(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	receipt, err := e.Put(t.Context(), engine.Document{Name: "entry.ttl", Content: entry},
		engine.Document{Name: "emails.rules", Content: []byte(emailRule)})
	if err != nil || len(receipt.Warnings) > 0 {
		t.Fatal(err, receipt.Warnings)
	}
	request := policy.Request{Subject: "anonymous", Object: `my "data"/>`, Attributes: headers, Operation: "read", Purpose: "Any"}
	if decision, err := e.Decide(t.Context(), request); err != nil || decision.Outcome != policy.Granted {
		t.Errorf("on the emails: %+v, %v", decision, err)
	}
	request.Attributes = []string{"hidden"}
	if decision, err := e.Decide(t.Context(), request); err != nil || decision.Outcome != policy.Denied {
		t.Errorf("on the other column: %+v, %v", decision, err)
	}
	request.Attributes = headers
	if _, err := e.Read(t.Context(), request, strings.NewReader(file), io.Discard, engine.ReadOptions{}); err != nil {
		t.Errorf("the entry does not fit its own file: %v", err)
	}
}
