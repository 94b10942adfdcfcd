package server_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/server"
)

func TestMetrics(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("POST /v1/decisions", anna).want(200)
	a.send("GET /v1/documents/secret-name", "").want(404)
	r := a.send("GET /metrics", "").want(200, `tessera_decisions_total{decision="conditional"} 1`, "tessera_revision 2",
		`tessera_request_duration_seconds_count{route="/v1/decisions",status="200"} 1`)
	if strings.Contains(r.body, "secret-name") {
		t.Error("a label has users' text")
	}
}

func TestEachTokenHasItsOwnRate(t *testing.T) {
	e, err := engine.Open(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	other, _ := e.CreateToken(t.Context(), engine.Token{Subject: "gate", Role: engine.Enforcer})
	handler, _ := server.New(e, server.Options{AdminToken: adminToken, RateLimit: 3})
	ask := func(token string) *httptest.ResponseRecorder {
		request, answer := httptest.NewRequest(http.MethodGet, "/v1/caller", nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer "+token)
		handler.ServeHTTP(answer, request)
		return answer
	}
	ask(other.Secret)
	for token, usual := range map[string]int{adminToken: http.StatusOK, "wrong": http.StatusUnauthorized} {
		answer := ask(token)
		for i := 0; answer.Code == usual && i < 10_000; i++ {
			answer = ask(token)
		}
		if answer.Code != http.StatusTooManyRequests || answer.Header().Get("Retry-After") == "" {
			t.Errorf("%s: %d", token, answer.Code)
		}
	}
	if code := ask(other.Secret).Code; code != http.StatusOK {
		t.Errorf("another token gets %d", code)
	}
}

func TestAnalysisRoutes(t *testing.T) {
	a := serve(t, engine.Options{})
	const change = `"put": [{"name": "x.rules", "content": "⟨Billy, CardHolder, Any, Any, +⟩ ⟨Billy, CardHolder, read, Any, +⟩"}]`
	a.send("POST /v1/who", `{"object": "InsurancePlan"}`).want(200, `"subject":"Anna"`, `"operation":"read","purpose":"Scientific"`, `"filter":"dataset.country = NZ"`)
	a.send("POST /v1/who", `{"object": "Nothing"}`).want(404, "Nothing")
	a.send("POST /v1/what", `{"subject": "Billy", "limit": 1}`).want(200, `"items":[],"total":0`)
	a.send("POST /v1/check", "{"+change+"}").want(200, `"code":"overridden-permission"`, `"example":{"subject":"Billy"`)
	a.send("POST /v1/diff", "{"+change+`, "limit": 1}`).want(200, `"effect":"opens"`, `"next":1`, `"complete":true`)
	a.send("POST /v1/test", `{"cases": [`+strings.Replace(anna, "{", `{"expect": "granted", `, 1)+"]}").want(200, `"failed":1`, "hr-no-financial")
	a.send("POST /v1/validate", "{"+strings.Replace(change, "Billy", "Bily", 1)+"}").want(200, `"errors":[{"document":"x.rules","line":1`, "did you mean Billy?")
	a.send("POST /v1/validate", "{"+change+"}").want(200, `"errors":[]`)
	a.send("GET /v1/documents/x.rules", "").want(404)
	a.send("POST /v1/convert?name=x.rules&to=turtle", "⟨Billy, Any, read, Any, +⟩").want(200, "odrl:permission")
	a.send("GET /v1/terms?kind=group&q=e", "").want(200, `"name":"Tele","iri":"http://example.org/Tele","parents":["http://example.org/Marketing"]`)
	a.as("enforcer", "gate").send("GET /v1/terms?kind=subject&q=an", "").want(200, `"name":"Anna","iri":"http://example.org/Anna","parents":[]`)
	consumer := a.as("consumer", "Billy")
	consumer.send("GET /v1/terms?kind=subject", "").want(403)
	consumer.send("POST /v1/what", `{"subject": "Anna"}`).want(403)
	owner := a.as("owner", "Max")
	owner.send("POST /v1/who", `{"object": "InsurancePlan"}`).want(403)
	owner.send("POST /v1/what", `{"subject": "Anna"}`).want(200, `"total":0`)
	owner.send("POST /v1/test", `{"cases": [`+strings.Replace(anna, "{", `{"expect": "granted", `, 1)+"]}").want(403)
}
