package server_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/server"
	"example.com/tessera/store/storetest"
)

const (
	anna  = `{"subject": "Anna", "object": "InsurancePlan", "attributes": ["name", "dob"], "operation": "read", "purpose": "StatAnalysis"}`
	billy = `{"subject": "Billy", "object": "InsurancePlan", "operation": "read", "purpose": "Commercial", "context": {"origin": "pc7.mycompany.com"}, "explain": true}`
	read  = "POST /v1/read?subject=Anna&object=InsurancePlan&attributes=name,dob&operation=read&purpose=Research"
	plans = "name;dob;country\nAlice;1990-01-05;NZ\nDave;1942-12-25;AU\n"
)

func TestEveryRouteIsDescribedAndNeedsTheToken(t *testing.T) {
	a := serve(t, engine.Options{})
	document, _ := description()
	for _, route := range a.handler.(*gin.Engine).Routes() {
		path := strings.NewReplacer("*name", "{name}", "*path", "{name}/metadata", ":id", "{id}").Replace(route.Path)
		if route.Method == http.MethodHead || path == "/" || strings.HasPrefix(path, "/console/") {
			continue
		}
		if item := document.Paths.Value(path); item == nil || item.GetOperation(route.Method) == nil {
			t.Errorf("%s %s is not in openapi.yaml", route.Method, path)
		}
		want := http.StatusUnauthorized
		if path == "/healthz" || path == "/readyz" || path == "/openapi.yaml" || strings.HasPrefix(path, "/.well-known/") {
			want = http.StatusOK
		}
		for _, a.token = range []string{"", "wrong", adminToken + "x"} {
			a.send(route.Method+" "+strings.NewReplacer("{", "", "}", "").Replace(path), "").want(want)
		}
	}
	a.token = adminToken
	a.send("GET /v1/nothing", "").want(404)
	a.send("GET /v1/decisions", "").want(405, "POST")
	if _, err := server.New(nil, server.Options{}); err == nil {
		t.Error("a server starts without an admin token")
	}
}

func TestDecisions(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		a := serve(t, engine.Options{Store: address})
		a.send("POST /v1/decisions", anna).want(200, `{"decision":"conditional","reason":"permitted","attributes":["name","dob"],`+
			`"filter":{"text":"dataset.country = NZ","sql":{"where":"\"country\" = ?","args":["NZ"]},`+
			`"tree":{"op":"=","left":{"scope":"dataset","name":"country"},"right":[{"kind":"text","value":"NZ"}]}},`, `"name":"nz-marketing","sign":"+"`)
		a.send("POST /v1/decisions", billy).want(200, `"decision":"denied","reason":"prohibited"`, `"path":["Billy","HumanResource"]`, "SELECT")
		a.send("POST /v1/decisions/batch", `{"requests": [`+billy+`,`+anna+`]}`).want(200, `{"decisions":[{"decision":"denied"`, `},{"decision":"conditional"`)
		a.send("POST /v1/decisions/batch", `{"requests": []}`).want(200, `{"decisions":[]}`)
	})
}

func TestLargeNumbersInTheContextKeepTheirDigits(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("PUT /v1/documents/n.rules", "⟨Anna, Any, print, Any, context.n = 9007199254740993, +⟩").want(200)
	for number, want := range map[string]string{"9007199254740993": `"granted"`, "9007199254740992": `"denied"`} {
		a.send("POST /v1/decisions", `{"subject":"Anna","object":"CardHolder","operation":"print","purpose":"Any","context":{"n":`+number+`}}`).want(200, want)
	}
}

func TestBadRequests(t *testing.T) {
	a := serve(t, engine.Options{})
	with := func(old, replacement string) string { return strings.Replace(anna, old, replacement, 1) }
	a.send("POST /v1/decisions", with("attributes", "atributes")).want(400, `"path":"$.atributes"`, "did you mean attributes?")
	a.send("POST /v1/decisions", with("subject", "Subject")).want(400, "did you mean subject?")
	a.send("POST /v1/decisions", with(`"object"`, `"subject": "Billy", "object"`)).want(400, "given twice")
	a.send("POST /v1/decisions", with(`["name", "dob"]`, `"name"`)).want(400, "expected an array, found a string")
	a.send("POST /v1/decisions", with(`"dob"`, `null`)).want(400, "$.attributes[1]")
	a.send("POST /v1/decisions", anna+anna).want(400, "not JSON")
	a.send("POST /v1/decisions", "").want(400)
	a.send("POST /v1/decisions", "null").want(400)
	a.send("POST /v1/decisions", with(`"Anna"`, `""`)).want(422, "$.subject")
	a.send("POST /v1/decisions", strings.Repeat("[", 20_000)).want(413, "nested")
	a.send("POST /v1/decisions", strings.Repeat(" ", 1<<20)+anna).want(413, "1 MiB")
	a.send("POST /v1/decisions/batch", `{}`).want(400, "requests")
	a.send("POST /v1/decisions/batch", `{"requests": [`+anna+`, {"x": 1}]}`).want(400, "$.requests[1].x")
	a.send("POST /v1/decisions/batch", `{"requests": [`+strings.Repeat(anna+",", engine.MaxBatch)+anna+`]}`).want(413)
}

func TestRead(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("PUT /v1/documents/x.rules", `⟨Anna, InsurancePlan, read, Any, dataset.country = "é\r\nX: y" AND context.a = 2, +⟩`).want(200)
	r := a.send(read+"&context.a=1&context.a=2", plans).want(200)
	if r.body != "name,dob\nAlice,1990-01-05\n" || r.header.Get("Tessera-Rows") != "1" || !strings.Contains(r.header.Get("Tessera-Decision"), `\u00e9\\r\\nX: y`) {
		t.Errorf("%q %v", r.body, r.header)
	}
	a.send(strings.Replace(read, "Anna", "Billy", 1), plans).want(403, `"reason":"prohibited"`)
	a.send(read, "name,dob\nAlice,1990-01-05\n").want(422, "country")
	a.send(read, plans+strings.Repeat("Alice;1990-01-05;NZ\n", 300_000)+"short\n").want(400, `"line":300004`)
	a.send(read+"&contxt.a=1", plans).want(400, "contxt.a")
	a.send(read+"&subject=Billy", plans).want(400, "twice")
}

func TestDocuments(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		a := serve(t, engine.Options{Store: address})
		const path, rule, rules = " /v1/documents/deny", "\ufeff⟨Anna, Any, read, Any, -⟩\r\n", "Content-Type: text/x-rules"
		put := a.send("PUT"+path, rule, rules, "If-None-Match: *").want(200, `"warnings":[]`)
		a.send("POST /v1/decisions", anna).want(200, "prohibited", put.field("revision"))
		tag := put.header.Get("ETag")
		if got := a.send("GET"+path, "").want(200); got.body != rule || got.header.Get("ETag") != tag || got.header.Get("Content-Type") != "text/x-rules" {
			t.Errorf("%q %v", got.body, got.header)
		}
		a.send("GET"+path, "", "If-None-Match: "+tag).want(304)
		a.send("GET /v1/documents", "").want(200, `{"name":"deny","content_type":"text/x-rules"`, "market.ttl")

		a.send("PUT"+path, "", rules, "If-None-Match: *").want(412)
		a.send("PUT"+path, "", rules, `If-Match: "stale"`).want(412)
		a.send("DELETE"+path, "", `If-Match: "stale"`).want(412)
		a.send("PUT"+path, "⟨Ana, Any, read, Any, -⟩", rules).want(422, `"document":"deny","line":1,"column":2,"code":"undeclared"`)
		a.send("PUT"+path, "⟨Anna", rules).want(400)
		a.send("PUT"+path, rule, "Content-Type: image/png").want(400, "format")
		a.send("DELETE /v1/documents/market.ttl", "").want(409, "policy.rules")
		a.send("POST /v1/decisions", anna).want(200, "prohibited")

		a.send("DELETE"+path, "", "If-Match: "+tag).want(200)
		a.send("DELETE"+path, "").want(404)
		a.send("GET"+path, "").want(404)
		a.send("POST /v1/decisions", anna).want(200, "conditional")

		a.send("POST /v1/documents", `{"put": [{"name": "a.rules"}]}`).want(400, "content_base64")
		a.send("POST /v1/documents", `{"delete": ["market.ttl", "policy.rules"], "put": [{"name": "in/folder.rules", "content": "# none"}]}`).want(200)
		a.send("GET /v1/documents/in/folder.rules", "").want(200, "# none")
		a.send("POST /v1/decisions", anna).want(200, "unknown-subject")
	})
}

func TestAFailingStoreIsA503(t *testing.T) {
	proxy := storetest.NewProxy(t, storetest.Oxigraph(t))
	a := serve(t, engine.Options{Store: proxy.URL(), MaxStaleness: time.Nanosecond})
	a.send("POST /v1/decisions", anna).want(200)
	proxy.Set(storetest.Down)
	for route, body := range map[string]string{"POST /v1/decisions": anna, read: plans, "GET /v1/documents": "", "PUT /v1/documents/a.rules": "", "GET /readyz": ""} {
		if r := a.send(route, body).want(503); strings.Contains(r.body, "127.0.0.1") || r.field("decision") != "" {
			t.Errorf("%s: %s", route, r.body)
		}
	}
	a.send("GET /healthz", "").want(200)
	proxy.Set(storetest.None)
	a.send("GET /readyz", "").want(200)
	serve(t, engine.Options{Store: proxy.URL(), ReadOnly: true}).send("PUT /v1/documents/a.rules", "").want(403, "read-only")
}

func TestWhileStartingOnlyHealthIsGood(t *testing.T) {
	listening := httptest.NewServer(server.Starting())
	defer listening.Close()
	a := api{t: t, url: listening.URL}
	a.send("GET /healthz", "").want(200)
	a.send("GET /readyz", "").want(503)
	a.send("POST /v1/decisions", anna).want(503)
}

func TestJSONLD(t *testing.T) {
	a := serve(t, engine.Options{})
	const path, jsonLD = "PUT /v1/documents/p", "Content-Type: application/ld+json"
	a.send(path, `{"@context": {"@protected": "json-gold panics on this"}}`, jsonLD).want(400, `"path":"$.@context"`)
	a.send(path, `{"@context": "http://www.w3.org/ns/odrl.jsonld", "permission": {"action": "read", "target": "InsurancePlan",
		"duty": {"action": "inform", "constraint": {"leftOperand": "event", "operator": "lt", "rightOperand": {"@id": "odrl:policyUsage"}}}}}`, jsonLD).want(200)
	a.send("POST /v1/decisions", anna).want(200, `"decision":"granted"`, `"action":"inform"`, "policyUsage")
	if header := a.send(read, plans).want(200).header.Get("Tessera-Decision"); !strings.Contains(header, `"action":"inform"`) {
		t.Errorf("read does not give the obligation: %s", header)
	}
}

// A plain decision is written by hand, and one in a batch by encoding/json.
func TestADecisionIsTheSameAloneAndInABatch(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("PUT /v1/documents/%C3%A9%22.rules", "⟨Anna, CardHolder, read, Any, +⟩").want(200)
	for _, names := range []string{`"Anna", "object": "CardHolder"`, `"Billy", "object": "CardHolder"`, `"Anna", "object": "VirtualCardHolder"`, `"<\"\u00e9\n", "object": "CardHolder"`} {
		request := `{"operation": "read", "purpose": "Research", "subject": ` + names + "}"
		var alone any
		var batch struct{ Decisions []any }
		err := errors.Join(json.Unmarshal([]byte(a.send("POST /v1/decisions", request).want(200).body), &alone),
			json.Unmarshal([]byte(a.send("POST /v1/decisions/batch", `{"requests": [`+request+"]}").want(200).body), &batch))
		if err != nil || !reflect.DeepEqual(alone, batch.Decisions[0]) {
			t.Errorf("%v alone, %v in a batch, %v", alone, batch, err)
		}
	}
}
