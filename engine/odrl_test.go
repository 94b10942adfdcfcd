package engine_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/reference"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

const odrlContext = `"@context": ["http://www.w3.org/ns/odrl.jsonld", "../ns/mosaicrown/namespace.jsonld", {"ex": "http://example.org/"}]`

// odrlDoc makes JSON-LD of a policy's members, in which ' stands for ".
func odrlDoc(name, members string) engine.Document {
	return doc(name+".jsonld", "{"+odrlContext+",\n"+strings.ReplaceAll(members, "'", `"`)+"}")
}

func leaf(left, operator, right string) string {
	return fmt.Sprintf("{'leftOperand': '%s', 'operator': '%s', 'rightOperand': %s}", left, operator, right)
}

func permitIf(constraint string) string {
	return "'permission': {'target': 'D', 'action': 'read', 'constraint': " + constraint + "}"
}

const (
	yes, no = "granted", "no-permission"
	asks    = "ann D read Res "
)

var a1, b1 = leaf("a", "eq", "1"), leaf("b", "eq", "1")

var mapping = map[string][]string{
	"'permission': {'target': 'ex:D', 'action': 'use'}": {"anonymous D read Any", yes, "ann E read Any", no},
	"'conflict': 'perm', 'target': 'D', 'permission': {'action': 'use'}, 'prohibition': {'action': 'print', 'assignee': 'G', 'purpose': 'Any'}": {
		"ann D print Res", "prohibited", "bob D print Res", yes},
	"'permission': {'assignee': ['ann', 'ex:bob'], 'action': ['print', 'write'], 'target': ['D', 'E'], 'purpose': ['Sci', 'ex:Edu']}": {
		"bob E modify Edu", yes, "ann D print Res", yes, "ann D print Com", no, "anonymous D print Res", no},
	"'assignee': 'bob', 'action': 'read', 'target': 'E', 'purpose': 'com', 'permission': [{'assignee': 'ann'}]": {"ann E read Com", yes, "bob E read Com", yes, "bob E read Res", no},
	"'permission': [{'action': 'read', 'target': ['ex:name', 'ex:zone']}, {'action': 'read', 'target': 'ex:salary'}]": {
		"ann D.{name,zone} read Res", yes, "ann D.{salary} read Res", yes, "ann D.{name,salary} read Res", no},
	"'@type': 'Offer', 'permission': {'target': 'D', 'action': 'read'}":                                                                        {asks, no},
	"'@type': ['Request', 'Policy'], 'permission': {'target': 'D', 'action': 'read'}":                                                          {asks, no},
	"'uid': 'ex:template', 'permission': {'action': 'read'}":                                                                                   {asks, no},
	"'@graph': [{'uid': 'ex:t', '@type': 'Offer', 'permission': {'action': 'read'}}, {'inheritFrom': 'ex:t', 'target': 'D', 'assignee': 'G'}]": {asks, yes, "bob D read Res", no},
	"'uid': 'ex:D', 'hasPolicy': {'permission': {'action': 'read'}}":                                                                           {asks, yes, "ann E read Res", no},
	"'permission': {'action': 'read', 'assignee': {'source': 'G', 'refinement': " + leaf("foaf:age", "gt", "'17'") + "}, " +
		"'target': {'@type': 'AssetCollection', 'source': 'Any', 'refinement': " + leaf("level", "lt", "3") + "}}": {asks, yes, "ann E read Res", no, "bob D read Res age=40", no},
	"'permission': {'action': 'read', 'target': {'source': 'C', 'refinement': " + leaf("ex:zone", "eq", "'N'") + "}}": {asks, "dataset.zone = N"},
	"'permission': {'target': 'D', 'action': {'rdf:value': {'@id': 'odrl:read'}, 'refinement': " + a1 + "}}":          {asks + "a=1", yes, asks, no},
	"'permission': {'target': 'D', 'output': 'wrapped/D', 'action': {'rdf:value': {'@id': 'odrl:derive'}, 'refinement': " + leaf("mosaicrown:method", "eq", "'encrypt'") + "}}": {
		"ann D derive Res method=encrypt", no},
	"'constraint': " + a1 + ", 'permission': {'target': 'D', 'action': 'read'}": {asks + "a=1", yes, asks, no},

	permitIf(leaf("purpose", "eq", "'Sci'")):                                                           {asks, yes, "ann D read Com", no},
	permitIf(leaf("odrl:purpose", "neq", "{'@id': 'ex:Res'}")):                                         {"ann D read Stat", yes, "ann D read Sci", no, asks, no},
	permitIf(leaf("purpose", "isNoneOf", "['ex:Res', 'Edu']")):                                         {"ann D read Stat", yes, "ann D read Edu", no},
	permitIf(leaf("purpose", "isAllOf", "['Res', 'Com']")):                                             {"ann D read MarketRes", yes, asks, no},
	permitIf("{'or': [" + leaf("purpose", "isA", "'Edu'") + ", " + a1 + "]}"):                          {"ann D read Edu", yes, asks + "a=1", yes, asks, no},
	permitIf(leaf("ex:salary", "gteq", "'18'")):                                                        {asks, "dataset.salary >= 18"},
	permitIf(leaf("ex:salary", "eq", "'18'")):                                                          {asks, `dataset.salary = "18"`},
	permitIf(leaf("dateTime", "eq", "'2026-01-01T01:00+01:00'")):                                       {asks + "time=2026-01-01", yes, asks, no},
	permitIf(leaf("ex:tier", "odrl:neg", "'gold'")):                                                    {asks + "tier=tin", yes, asks + "http://example.org/tier=tin", yes, asks + "tier=gold", no, asks, no},
	permitIf(leaf("count", "lt", "12345678901234567891")):                                              {asks + "count=12345678901234567890", yes, asks + "count=12345678901234567891", no},
	permitIf(leaf("count", "lteq", "0.1")):                                                             {asks + "count=0.10", yes, asks + "count=0.100000000000000001", no},
	permitIf(leaf("paid", "eq", "true")):                                                               {asks + "paid=true", yes},
	permitIf("{'leftOperand': 'a', 'operator': 'eq', 'rightOperand': '5', 'dataType': 'xsd:integer'}"): {asks + "a=05", yes},
	permitIf(leaf("a", "isAnyOf", "{'@list': ['x', 'y']}")):                                            {asks + "a=y", yes, asks + "a=z", no},
	permitIf(leaf("a", "isAllOf", "['x', 'y']")):                                                       {asks + "a=x,y,z", yes, asks + "a=x", no},
	permitIf(leaf("a", "isNoneOf", "['x', 'y']")):                                                      {asks + "a=z", yes, asks + "a=z,x", no, asks, no},
	permitIf(leaf("spatial", "isPartOf", "'ex:EU'")):                                                   {asks + "spatial=Milan", yes, asks + "spatial=http://example.org/IT", yes, asks + "spatial=US", no},
	permitIf(leaf("spatial", "hasPart", "'Milan'")):                                                    {asks + "spatial=EU", yes, asks + "spatial=US", no},
	permitIf(leaf("recipient", "isA", "{'@id': 'ex:G'}")):                                              {asks + "recipient=ann", yes, asks + "recipient=bob", no},
	permitIf("{'and': [" + a1 + ", " + b1 + "]}"):                                                      {asks + "a=1 b=1", yes, asks + "a=1 b=2", no},
	permitIf("{'andSequence': {'@list': [" + a1 + ", " + b1 + "]}}"):                                   {asks + "a=1 b=1", yes, asks + "a=1", no},
	permitIf("{'xone': [" + a1 + ", " + b1 + "]}"):                                                     {asks + "a=1 b=2", yes, asks + "a=1 b=1", no, asks + "a=1", no},
}

func convert(t *testing.T, d engine.Document, mediaType string, market ...engine.Document) engine.Document {
	t.Helper()
	converted, err := engine.Convert(d, mediaType, engine.ConvertOptions{Market: market})
	if err != nil {
		t.Fatalf("%v\nin %s", err, d.Content)
	}
	return engine.Document{Name: d.Name, MediaType: mediaType, Content: converted.Content}
}

func TestEveryRowOfTheMappingInEveryFormat(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("m.ttl", smallMarket))
		for members, cases := range mapping {
			original := odrlDoc("p", members)
			rules := convert(t, original, engine.Rules)
			for _, d := range []engine.Document{original, rules, convert(t, original, engine.Turtle), convert(t, rules, engine.JSONLD)}[:max(1, rounds(t, 4))] {
				m.put(d)
				if m.expect(cases...); t.Failed() {
					t.Fatalf("%s", d.Content)
				}
			}
		}
	})
}

func TestConvertingChangesNoDecision(t *testing.T) {
	m := open(t, engine.Options{})
	eachRandomMarket(t, m, 12, func(g reference.Generator, random *reference.Market, table randomTable) {
		original, declarations := doc("p.rules", random.Notation()), doc("m.ttl", random.Turtle())
		jsonLD, resolved := convert(t, original, engine.JSONLD), convert(t, original, engine.Turtle, declarations)
		for _, d := range []engine.Document{jsonLD, resolved, convert(t, jsonLD, engine.Rules), convert(t, convert(t, resolved, engine.JSONLD), engine.Rules)} {
			m.put(d)
			for range 20 {
				r := g.Request(random)
				if got, want := table.released(m.decide(engineRequest(r))), table.where(func(row map[string]string) bool { return random.Releases(r, row) }); !slices.Equal(got, want) {
					t.Fatalf("%+v gets %v, not %v, from\n%s", r, got, want, d.Content)
				}
			}
		}
	})
}

func TestODRLInRDFXMLAndInEnvelopes(t *testing.T) {
	const inner = `{"@context": "http://www.w3.org/ns/odrl.jsonld", "permission": [{"action": "peek", "target": "D", "constraint": []}], "prohibition": []}`
	m := open(t, engine.Options{})
	m.put(doc("m.ttl", smallMarket))
	for _, d := range []engine.Document{
		{MediaType: engine.JSONLD, Content: []byte(`{"@context": {"@vocab": "https://w3id.org/edc/v0.0.1/ns/"}, "@id": "p 1", "policy": ` + inner + `}`)},
		{MediaType: "application/json", Content: utf16LE(`{"id": 1, "policy": ` + inner + `}`)},
		{MediaType: engine.RDFXML, Content: []byte(`<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.w3.org/ns/odrl/2/"><Set>
			<permission r:parseType="Resource"><action>peek</action><target r:resource="http://example.org/D"/></permission></Set></r:RDF>`)},
	} {
		d.Name = "p"
		m.put(d)
		m.expect("ann D peek Res", yes, asks, no)
		m.delete("p")
	}
}

func TestMarketDataAsJSONLD(t *testing.T) {
	m := open(t, engine.Options{})
	m.put(odrlDoc("m", `'@graph': [{'uid': 'G', 'type': 'PartyCollection'}, {'uid': 'ex:s', 'type': 'Party', 'belongsTo': 'G', 'ex:id': 9007199254740993, 'ex:none': null},
		{'uid': 'ex:D', 'type': 'Asset', 'urn:tessera:attribute': {'uid': 'ex:D/a', 'https://www.mosaicrown.eu/ns/mosaicrown/1/semanticType': 'pii'}}]`),
		doc("p.rules", "⟨(G, NOT HAS subject.none), (D, a_metadata.type = pii), read, Any, +⟩"))
	m.expect("s D read Any", yes)
}

func TestAnHeirFollowsItsParent(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address})
		parent := func(action string) engine.Document {
			return odrlDoc("parent", "'uid': 'ex:base', 'assignee': 'G', 'permission': {'action': '"+action+"'}")
		}
		m.put(doc("m.ttl", smallMarket), parent("read"), doc("middle.rules", "policy: <urn:x:middle>\ninherits: <http://example.org/base>\npurpose: Sci"),
			odrlDoc("child", "'uid': 'ex:child', 'inheritFrom': 'urn:x:middle', 'target': 'D'"))
		m.expect(asks, yes, "ann D read Com", no, "bob D read Res", no, "ann E read Res", no)
		_ = m.Close()
		m = open(t, engine.Options{Store: address})
		m.put(parent("print"))
		m.expect(asks, no, "ann D print Res", yes)

		_, err := m.Delete(t.Context(), "parent.jsonld")
		wantError(t, err, engine.ErrConflict, "middle.rules:2:11: there is no policy <http://example.org/base>")
		_, err = m.Put(t.Context(), odrlDoc("parent", "'uid': 'ex:base', 'inheritFrom': 'ex:child'"))
		wantError(t, err, engine.ErrConflict, "cycle", "<http://example.org/base> inherits from <http://example.org/child>")
		_, err = m.Put(t.Context(), odrlDoc("other", "'uid': 'ex:base', 'permission': {'action': 'use'}"))
		wantError(t, err, engine.ErrConflict, "two policies are <http://example.org/base>")
		m.expect(asks, no, "ann D print Res", yes)
	})
}

func TestDutiesComeBackAsObligations(t *testing.T) {
	original := odrlDoc("p", `'obligation': {'action': 'reviewPolicy'}, 'target': 'D',
		'permission': {'uid': 'ex:paid', 'assignee': ['ann', 'G'], 'action': 'use', 'duty': {'compensatedParty': 'ex:owner',
			'action': {'rdf:value': {'@id': 'odrl:compensate'}, 'refinement': {'leftOperand': 'payAmount', 'operator': 'eq', 'rightOperand': 5.5, 'unit': 'Euro'}},
			'constraint': `+leaf("elapsedTime", "lt", "{'@value': 'P30D', '@type': 'xsd:duration'}")+`, 'consequence': {'action': 'delete'}}},
		'prohibition': {'action': 'index', 'remedy': {'action': 'anonymize'}}`)
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("m.ttl", smallMarket))
		for _, d := range []engine.Document{original, convert(t, convert(t, original, engine.Rules), engine.Turtle)} {
			m.put(d)
			granted, denied := m.decide(request(asks)), m.decide(request("ann D index Res"))
			if len(granted.Obligations) != 2 || len(granted.Rules) != 1 || len(denied.Obligations) != 0 || denied.Remedies[0].Action != "anonymize" {
				t.Fatalf("%+v\n%+v", granted, denied)
			}
			pay := granted.Obligations[0]
			got := fmt.Sprintln(pay.Rule, pay.Action, pay.Roles, pay.Constraints[0].Text, pay.Constraints[1].Text, pay.Consequences[0].Action, granted.Obligations[1].Action)
			if got != "http://example.org/paid compensate map[compensatedParty:[http://example.org/owner]] context.payAmount = 5.5 UNIT Euro context.elapsedTime < P30D delete reviewPolicy\n" {
				t.Error(got)
			}
		}
	})
}

func TestUnitsAreNeverConverted(t *testing.T) {
	m := open(t, engine.Options{})
	m.put(doc("m.ttl", smallMarket), odrlDoc("p", permitIf("{'leftOperand': 'payAmount', 'operator': 'gteq', 'rightOperand': 5, 'unit': 'http://dbpedia.org/resource/Euro'}")))
	for value, want := range map[string]policy.Outcome{
		`5`: policy.Granted, `{"value": 5, "unit": "Euro"}`: policy.Granted, `{"value": 4, "unit": "Euro"}`: policy.Denied, `{"value": 500, "unit": "Yen"}`: policy.Denied,
	} {
		r := request(asks)
		if err := json.Unmarshal([]byte(`{"payAmount": `+value+`}`), &r.Context); err != nil || m.decide(r).Outcome != want {
			t.Errorf("%s is not %s (%v)", value, want, err)
		}
	}
}

func TestAStoredDocumentKeepsTheContextThatItWasReadWith(t *testing.T) {
	context := func(sign string) map[string][]byte {
		return map[string][]byte{"urn:x:ctx": []byte(`{"@context": ["http://www.w3.org/ns/odrl.jsonld", {"@version": 1.1, "rule": "odrl:` + sign + `"}]}`)}
	}
	address := storetest.Oxigraph(t)
	m := open(t, engine.Options{Store: address, Contexts: context("permission")})
	m.put(doc("m.ttl", smallMarket), doc("p.json", `{"@context": "urn:x:ctx", "rule": {"action": "read", "target": "D"}}`))
	_ = m.Close()
	m = open(t, engine.Options{Store: address, Contexts: context("prohibition")})
	m.expect(asks, yes)
	m.delete("p.json")
	m.expect(asks, no)
	_, err := engine.Open(t.Context(), engine.Options{Contexts: map[string][]byte{"urn:x:ctx": []byte("{}")}})
	wantError(t, err, engine.ErrUnreadable, "urn:x:ctx")
}
