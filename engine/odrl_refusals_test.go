package engine_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"example.com/tessera/engine"
)

func TestNothingInAPolicyIsDroppedInSilence(t *testing.T) {
	m := open(t, engine.Options{})
	before := m.put(doc("m.ttl", smallMarket)).Revision
	permit := func(more string) string { return "'permission': {'target': 'D', 'action': 'read', " + more + "}" }
	invalid, unreadable := engine.ErrInvalid, engine.ErrUnreadable
	for _, c := range []struct {
		members string
		kind    error
		want    string
	}{
		{permit("'assignee': 'ann'") + ", 'prohibtion': [{'action': 'read'}]", invalid, `$.prohibtion: the key "prohibtion" means nothing in a policy; did you mean prohibition?`},
		{"'prohibtion': {'action': 'read'}", invalid, "p.jsonld:2:1 $.prohibtion"},
		{permit("'odrl:asignee': 'ann'"), invalid, "did you mean assignee?"},
		{permit("'@assignee': 'ann'"), invalid, `"@assignee" means nothing`},
		{permit("'@context': {'assignee': null}, 'assignee': 'ann'"), invalid, "the context does not give"},
		{"'@graph': {'@context': {'@vocab': 'urn:x:'}, " + permit("'assignee': 'ann'") + ", 'prohibitions': 1}", invalid, "did you mean prohibition?"},
		{permit("'ex:constraint': " + a1), invalid, `"ex:constraint" in a permission is not ODRL`},
		{permit("'assignee': 'ann'") + ", 'ex:limit': {'ex:max': 1}", invalid, `"ex:limit" in a policy is not ODRL`},
		{permit("'assignee': 'alice'"), invalid, "$.permission.assignee: alice is not a declared subject"},
		{permit("'purpose': 'Resarch'"), invalid, "Resarch is not a declared purpose"},
		{permit("'assignee': ''"), invalid, "$.permission.assignee: this id is blank"},
		{permit("'uid': ' '"), invalid, "this id is blank"},
		{permit("'assignee': '_:someone'"), invalid, "needs an IRI or a name"},
		{permit("'assignee': []"), invalid, `"assignee" is empty`},
		{permit("'assignee': {'@list': []}"), invalid, "empty list"},
		{permit("'constraint': null"), invalid, `"constraint" is empty`},
		{permit("'assignee': 'http://example.org/a> . <b'"), invalid, "$.permission.assignee"},
		{permit("'assignee': {'uid': 'ann', 'ex:age': 3}"), invalid, "by its name alone"},
		{permit("'@type': 'Prohibition'"), invalid, "a permission cannot be of the type"},
		{permit("'remedy': {'action': 'delete'}"), invalid, `"remedy" in a permission is not supported`},
		{permit("'duty': {'target': 'D'}"), invalid, "this duty has no action"},
		{permit("'assignee': 'ann'") + ", '@type': 'Ofer'", invalid, "did you mean Offer?"},
		{"'@type': 'Ticket', " + permit("'purpose': 'Any'"), invalid, "whoever holds it"},
		{"'permission': {'target': 'D'}", invalid, "$.permission: this rule has no action"},
		{"'permission': [{}]", invalid, "this rule is empty"},
		{"'prohibition': 'ex:elsewhere'", invalid, "does not say what the rule"},
		{"'@type': 'Prohibition', 'action': 'read', 'target': 'D'", invalid, "no policy in this document has it"},
		{"'uid': 'ex:D', 'hasPolicy': 'ex:elsewhere'", invalid, "only for a policy in the same document"},
		{"'permission': {'action': 'read', 'target': 'ex:D/nmae'}", invalid, "D has no attribute"},
		{"'permission': {'action': 'read', 'target': 'D', 'assignee': {'uid': 'ex:G', 'refinement': " + a1 + "}}, 'prohibition': {'action': 'read', 'target': 'E', 'assignee': 'ex:G'}", invalid, "used twice"},
		{permitIf(leaf("a", "equals", "1")), invalid, "$.permission.constraint.operator: the operator equals is not one of ODRL's twelve"},
		{permitIf(leaf("a", "ex:eq", "1")), invalid, "is not one of ODRL's twelve"},
		{permitIf(leaf("a", "eq", "[1, 2]")), invalid, "takes one right operand"},
		{permitIf(leaf("a", "isNoneOf", "[]")), invalid, "is empty"},
		{permitIf(leaf("a", "eq", "{'@value': 'x', '@type': 'xsd:integer'}")), invalid, "cannot be read as an xsd:integer"},
		{permitIf(leaf("elapsedTime", "lt", "{'@value': 'P1D', '@type': 'xsd:duration'}")), invalid, "durations"},
		{permitIf(leaf("dateTime", "lt", "'tomorrow'")), invalid, "is no time"},
		{permitIf(leaf("purpose", "lt", "'Res'")), invalid, "purposes have no order"},
		{permitIf(leaf("ex:D/salry", "lt", "1")), invalid, "did you mean salary?"},
		{permitIf(leaf("mosaicrown:method", "eq", "'encrypt'")), invalid, "only as a refinement of derive"},
		{permitIf("{'leftOperand': 'a', 'operator': 'eq'}"), invalid, "needs a leftOperand, an operator and a rightOperand"},
		{permitIf("{'leftOperand': 'a', 'operator': 'eq', 'rightOperandReference': 'http://example.org/v'}"), invalid, "rightOperandReference is not supported"},
		{permitIf("{'leftOperand': 'count', 'operator': 'lt', 'rightOperand': 3, 'status': 9}"), invalid, `"status" in a constraint is not supported`},
		{permitIf("{'and': []}"), invalid, "is empty"},
		{permitIf("{'and': " + a1 + ", 'or': " + b1 + "}"), invalid, `"or" in a constraint that has and`},
		{permitIf("{'uid': 'ex:c', 'and': [{'@id': 'ex:c'}]}"), engine.ErrLimit, "contains itself"},
		{permitIf(strings.Repeat("{'and': ", 70) + a1 + strings.Repeat("}", 70)), engine.ErrLimit, "nested more than 64 deep"},
		{permit("'action': 'use'"), unreadable, `$.permission.action: the key "action" is given twice`},
		{"'uid': 'ex:a', '@id': 'ex:b'", unreadable, "one key, given twice"},
		{permit("'@context': 'file:///etc/hostname'"), invalid, "$.permission.@context: the context <file:///etc/hostname> is not known"},
		{permit("'@context': {'@protected': 'yes'}"), unreadable, "$.permission.@context: this context is not valid"},
		{permit("'@context': {'a': 'b:x', 'b': 'a:x'}"), unreadable, "this context is not valid"},
		{"'@graph': {'@context': [null, {'@vocab': 'https://www.w3.org/ns/odrl/2/'}], 'prohibition': {'action': 'read'}}", invalid, "is not in ODRL's namespace"},
		{"'uid': 'ex:carl', 'type': 'Party', 'partof': 'ex:G'", invalid, "did you mean partOf?"},
	} {
		_, err := m.Put(t.Context(), odrlDoc("p", c.members))
		wantError(t, err, c.kind, c.want)
	}
	_, err := m.Put(t.Context(), doc("p.ttl", "ex:p a odrl:Set ;\n odrl:prohibtion [ odrl:action odrl:read ] ."))
	wantError(t, err, invalid, "p.ttl:3:", "did you mean prohibition?")
	if m.revision() != before {
		t.Error("something was stored")
	}
}

func TestSharedPartsCannotGrowWithoutBound(t *testing.T) {
	var text strings.Builder
	text.WriteString("ex:p odrl:permission [ odrl:action odrl:read ; odrl:target t:Any ; odrl:constraint ex:a0 ] .\n")
	for i := range 50 {
		fmt.Fprintf(&text, "ex:a%[1]d odrl:or ex:a%[2]d, ex:b%[2]d . ex:b%[1]d odrl:and ex:a%[2]d, ex:b%[2]d .\n", i, i+1)
	}
	_, err := engine.Convert(doc("p.ttl", text.String()+"ex:a50 odrl:leftOperand 'a' ; odrl:operator odrl:eq ; odrl:rightOperand 1 . ex:b50 odrl:and ex:a50 ."), engine.Rules, engine.ConvertOptions{})
	if err == nil || !strings.Contains(err.Error(), "too many when they are spelt out") {
		t.Errorf("got %.300v", err)
	}
	loop := map[string][]byte{"urn:x:a": []byte(`{"@context": "urn:x:a"}`)}
	_, err = engine.Convert(doc("p.json", `{"@context": "urn:x:a"}`), engine.Rules, engine.ConvertOptions{Contexts: loop})
	wantError(t, err, engine.ErrUnreadable, "include each other")
}

// Whatever reads in one format must convert to the others, and those must read.
func FuzzConvert(f *testing.F) {
	for members := range mapping {
		f.Add(odrlDoc("p", members).Content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		for _, mediaType := range []string{engine.Rules, engine.JSONLD, engine.Turtle} {
			_, err := engine.Convert(engine.Document{Name: "p.jsonld", Content: content}, mediaType, engine.ConvertOptions{})
			if err != nil && strings.Contains(err.Error(), "the result") && !errors.Is(err, engine.ErrLimit) {
				t.Errorf("as %s: %v", mediaType, err)
			}
		}
	})
}
