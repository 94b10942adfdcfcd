package engine_test

import (
	"strings"
	"testing"

	"example.com/tessera/engine"
)

func TestStandalonePolicies(t *testing.T) {
	const violated = `[] <https://w3id.org/force/compliance-report#rule> ex:duty ; <https://w3id.org/force/compliance-report#deonticState> <https://w3id.org/force/compliance-report#Violated> .`
	const teams = "ex:alice a odrl:Party ; ex:age 30 ; odrl:partOf ex:team . ex:team a odrl:Party ; odrl:partOf ex:org . ex:x odrl:partOf <http://other.org/x> . ex:bob odrl:partOf ex:elsewhere ."
	asked := odrlDoc("request", "'@type': 'Request', 'permission': {'assignee': 'ex:alice', 'action': 'read', 'target': 'ex:x', 'purpose': 'ex:Res', 'constraint': "+leaf("ex:x/n", "eq", "3")+"}")
	for _, c := range []struct{ policy, state, want string }{
		{"'permission': {'assignee': 'alice', 'target': 'x', 'action': 'use', 'purpose': 'res'}", "", yes},
		{"'permission': {'assignee': 'bob'}", teams, no},
		{"'permission': {'assignee': 'org', 'target': 'http://other.org/x'}", teams, yes},
		{"'permission': {'assignee': {'source': 'ex:org', 'refinement': " + leaf("age", "gt", "17") + "}}", teams, yes},
		{"'permission': {'assignee': {'uid': 'ex:all', 'type': 'PartyCollection', 'source': 'ex:team'}}", teams, yes},
		{"'permission': {'action': 'use'}, 'prohibition': {'assignee': 'ex:org'}", teams, "prohibited"},
		{"'permission': {'constraint': " + leaf("purpose", "eq", "'ex:Sci'") + "}", "ex:Res skos:broader ex:Sci .", yes},
		{"'permission': {'constraint': " + leaf("purpose", "eq", "'ex:Sci'") + "}", "", no},
		{"'permission': {'constraint': " + leaf("ex:x/n", "lt", "4") + "}", "", yes},
		{"'permission': {'action': 'ex:consult'}", "odrl:read odrl:includedIn ex:consult .", yes},
		{"'@graph': [{'uid': 'ex:t', 'permission': {'action': 'read'}}, {'inheritFrom': 'ex:t', 'target': 'ex:y'}]", "", no},
		{"'@type': 'Offer', 'permission': {'action': 'read'}", "", no},
		{"'permission': {'duty': {'uid': 'ex:duty', 'action': 'compensate'}}", "", yes},
		{"'permission': {'duty': {'uid': 'ex:duty', 'action': 'compensate'}}", violated, no},
		{"'permission': {'action': 'read'}, 'obligation': {'uid': 'ex:duty', 'action': 'compensate'}", violated, no},
		{"'@graph': [{'uid': 'ex:t', 'permission': {'action': 'read'}}, {'inheritFrom': 'ex:t', 'obligation': {'uid': 'ex:duty', 'action': 'compensate'}}]", violated, no},
	} {
		report, err := engine.EvaluateODRL(t.Context(), engine.ODRLCase{Policy: odrlDoc("p", c.policy), Request: asked, State: new(doc("state.ttl", c.state))}, engine.Options{})
		if err != nil || answer(report.Decision) != c.want || len(report.Explanation.Rules) < 1+strings.Count(c.policy, "prohibition") {
			t.Errorf("%s: got %+v, %v; want %s", c.policy, report, err, c.want)
		}
	}
	for members, want := range map[string]string{
		"'permission': {'action': ['read', 'print']}":                  "a request has one action",
		"'permission': {'constraint': " + leaf("a", "lt", "1") + "}":   "needs the operator eq",
		"'permission': [{'action': 'read'}, {'action': 'distribute'}]": "one permission",
	} {
		_, err := engine.EvaluateODRL(t.Context(), engine.ODRLCase{Policy: asked, Request: odrlDoc("r", members)}, engine.Options{})
		wantError(t, err, engine.ErrInvalid, want)
	}
}
