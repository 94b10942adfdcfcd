package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
)

func (a api) as(role, subject string) api {
	a.t.Helper()
	a.token = a.send("POST /v1/tokens", fmt.Sprintf(`{"subject": %q, "role": %q}`, subject, role)).want(200).field("token")
	return a
}

const (
	everyone   = "owner editor enforcer consumer"
	evaluation = `{"subject": {"type": "user", "id": "Anna"}, "action": {"name": "read"}, "resource": {"type": "dataset", "id": "Own"}}`
)

// roleTable has, for each route, a request of Anna's on her own dataset, and the roles beside admin that may make it.
var roleTable = []struct{ route, request, body, roles string }{
	{"GET /healthz", "", "", everyone},
	{"GET /readyz", "", "", everyone},
	{"GET /openapi.yaml", "", "", everyone},
	{"POST /v1/decisions", "", `{"subject": "Anna", "object": "Own", "operation": "read", "purpose": "Any"}`, "owner enforcer consumer"},
	{"POST /v1/decisions/batch", "", `{"requests": []}`, "owner enforcer consumer"},
	{"POST /v1/read", "?subject=Anna&object=Own&operation=read&purpose=Any", "a\n1\n", "owner enforcer consumer"},
	{"POST /v1/ingestions/plan", "", `{"subject": "Anna", "object": "Own"}`, "owner enforcer consumer"},
	{"POST /v1/ingestions", "?subject=Anna&object=Own", "a\n1\n", "owner consumer"},
	{"GET /v1/documents", "", "", "owner editor"},
	{"POST /v1/documents", "", "{}", "owner editor"},
	{"PUT /v1/documents/*name", "ROLE.ttl", "", "owner editor"},
	{"GET /v1/documents/*name", "ROLE.ttl", "", "owner editor"},
	{"DELETE /v1/documents/*name", "ROLE.ttl", "", "owner editor"},
	{"POST /v1/tokens", "", `{"subject": "Anna", "role": "admin"}`, ""},
	{"GET /v1/tokens", "", "", ""},
	{"DELETE /v1/tokens/:id", "TOKEN", "", ""},
	{"GET /sparql", "?query=ASK{}", "", everyone},
	{"POST /sparql", "", "query=ASK{}", everyone},
	{"GET /v1/datasets", "", "", everyone},
	{"GET /v1/datasets/*path", "CardHolder/metadata", "", everyone},
	{"GET /v1/vocabulary", "", "", everyone},
	{"GET /v1/terms", "?kind=purpose", "", everyone},
	{"GET /v1/caller", "", "", everyone},
	{"GET /", "", "", everyone},
	{"GET /console/:file", "main.js", "", everyone},
	{"POST /v1/validate", "", "{}", "owner editor"},
	{"POST /v1/convert", "?name=a.rules&to=jsonld", "⟨a, b, read, Any, +⟩", "owner editor"},
	{"POST /v1/detect", "?name=Sales", "a\n1\n", "owner"},
	{"POST /v1/sql", "", `{"subject": "Anna", "purpose": "Any", "query": "SELECT a FROM own"}`, "owner enforcer consumer"},
	{"POST /v1/who", "", `{"object": "Own"}`, "owner"},
	{"POST /v1/what", "", `{"subject": "Anna"}`, "owner consumer"},
	{"POST /v1/check", "", "{}", "owner"},
	{"POST /v1/diff", "", "{}", "owner"},
	{"POST /v1/test", "", `{"cases": [{"subject": "Anna", "object": "Own", "operation": "read", "purpose": "Any", "expect": "granted"}]}`, "owner"},
	{"GET /.well-known/authzen-configuration", "", "", everyone},
	{"POST /access/v1/evaluation", "", evaluation, "owner enforcer consumer"},
	{"POST /access/v1/evaluations", "", evaluation, "owner enforcer consumer"},
	{"POST /access/v1/search/subject", "", evaluation, "owner enforcer"},
	{"POST /access/v1/search/resource", "", evaluation, "owner enforcer consumer"},
	{"POST /access/v1/search/action", "", evaluation, "owner enforcer consumer"},
	{"GET /metrics", "", "", ""},
	{"GET /v1/backup", "", "", ""},
	{"POST /v1/restore", "?replace=true", "BACKUP", ""},
}

func TestEveryRouteWithEveryRole(t *testing.T) {
	admin := serve(t, engine.Options{})
	owner := admin.as("owner", "Anna")
	owner.send("PUT /v1/documents/own.ttl", "<urn:x:Own> a <http://www.w3.org/ns/dcat#Dataset> ; <urn:tessera:attribute> <urn:x:a> .").want(200)
	owner.send("PUT /v1/documents/own.rules", "⟨Anna, Own, Any, Any, +⟩").want(200)
	spare := admin.send("POST /v1/tokens", `{"subject": "x", "role": "consumer"}`).field("id")
	tried := map[string]bool{}
	for role := range strings.FieldsSeq(everyone + " admin") {
		a := admin.as(role, "Anna")
		for _, row := range roleTable {
			tried[row.route] = true
			want := http.StatusForbidden
			if role == "admin" || strings.Contains(row.roles, role) {
				want = http.StatusOK
			}
			if row.body == "BACKUP" {
				row.body = admin.send("GET /v1/backup", "").body
			}
			request := strings.NewReplacer("ROLE", role, "TOKEN", spare).Replace(row.request)
			r := a.send(strings.NewReplacer("*name", "", "*path", "", ":id", "", ":file", "").Replace(row.route)+request, row.body, "Content-Type: application/x-www-form-urlencoded")
			r.what = role + " " + r.what
			r.want(want)
		}
	}
	for _, route := range admin.handler.(*gin.Engine).Routes() {
		if route.Method != http.MethodHead && !tried[route.Method+" "+route.Path] {
			t.Errorf("%s %s is not in the table", route.Method, route.Path)
		}
	}
}

func TestAConsumerAsksAboutItselfFromWhereItIs(t *testing.T) {
	admin := serve(t, engine.Options{})
	admin.send("PUT /v1/documents/o.rules", "⟨Any, Any, print, Any, ORIGIN(10.0.0.0/8), +⟩ ⟨Any, Any, index, Any, ORIGIN(127.0.0.0/8), +⟩").want(200)
	a := admin.as("consumer", "Anna")
	const ask = `{"object": "CardHolder", "purpose": "Any", "operation": `
	a.send("POST /v1/decisions", ask+`"index"}`).want(200, "granted")
	a.send("POST /v1/decisions", ask+`"print"}`, "X-Forwarded-For: 10.0.0.1", "X-Real-IP: 10.0.0.1").want(200, "denied")
	a.send("POST /v1/decisions", ask+`"print", "context": {"origin": "10.0.0.1"}}`).want(403, "no context")
	a.send("POST /v1/decisions", ask+`"index", "subject": "Billy"}`).want(403, "only about itself")
	a.send("POST /v1/decisions/batch", `{"requests": [`+anna+`,`+ask+`"index", "subject": "http://example.org/Billy"}]}`).want(403)
	a.send(read+"&context.time=2020-01-01", plans).want(403, "no context")
	admin.as("consumer", "Billy").send(read, plans).want(403, "only about itself")
	admin.as("owner", "Max").send(read, plans).want(403, "own datasets")
}

func TestTokenRoutes(t *testing.T) {
	admin := serve(t, engine.Options{})
	made := admin.send("POST /v1/tokens", `{"subject": "gate", "role": "enforcer", "expires_in": 3600}`).want(200, "expires_at")
	gate := admin
	gate.token = made.field("token")
	gate.send("POST /v1/decisions", anna).want(200)
	if list := admin.send("GET /v1/tokens", "").want(200, made.field("id")); strings.Contains(list.body, gate.token) {
		t.Error("the list has the token")
	}
	admin.send("DELETE /v1/tokens/"+made.field("id"), "").want(200)
	gate.send("POST /v1/decisions", anna).want(401)
	admin.send("POST /v1/tokens", `{"subject": "gate", "role": "enforcer", "expires": 1}`).want(400, "expires_")
	admin.send("POST /v1/tokens", `{"subject": "gate", "role": "enforcer", "expires_in": 0}`).want(422)
	admin.as("owner", "Max").send("PUT /v1/documents/x.ttl", "<http://example.org/Billy> <http://www.w3.org/ns/odrl/2/partOf> <http://example.org/Tele> .").
		want(403, `"line":1`, "may not say <http://example.org/Billy> <http://www.w3.org/ns/odrl/2/partOf> <http://example.org/Tele>")
}
