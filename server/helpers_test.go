package server_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"

	"example.com/tessera/engine"
	"example.com/tessera/server"
	"example.com/tessera/store/storetest"
)

func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }

const adminToken = "the-admin"

var description = sync.OnceValues(func() (*openapi3.T, routers.Router) {
	document, err := openapi3.NewLoader().LoadFromFile("openapi.yaml")
	if err != nil {
		panic(err)
	}
	router, err := legacy.NewRouter(document)
	if err != nil {
		panic(err)
	}
	return document, router
})

type api struct {
	t       *testing.T
	handler http.Handler
	url     string
	token   string
}

// serve starts a server with the example market.
func serve(t *testing.T, options engine.Options) api {
	e, err := engine.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	documents, err := engine.ReadFiles("../examples/market")
	if err == nil && !options.ReadOnly {
		_, err = e.Put(t.Context(), documents...)
	}
	if err != nil {
		t.Fatal(err)
	}
	handler, err := server.New(e, server.Options{AdminToken: adminToken})
	if err != nil {
		t.Fatal(err)
	}
	listening := httptest.NewServer(handler)
	t.Cleanup(listening.Close)
	return api{t, handler, listening.URL, adminToken}
}

type reply struct {
	t      *testing.T
	what   string
	status int
	header http.Header
	body   string
}

// send takes "METHOD /path", and headers as "Name: value". Every answer is held against openapi.yaml.
func (a api) send(route, body string, headers ...string) reply {
	a.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(a.t.Context(), method, a.url+path, strings.NewReader(body))
	if err != nil {
		a.t.Fatal(err)
	}
	if a.token != "" {
		request.Header.Set("Authorization", "Bearer "+a.token)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		a.t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		a.t.Fatal(err)
	}
	_, router := description()
	if found, parameters, err := router.FindRoute(request); err == nil {
		input := &openapi3filter.ResponseValidationInput{Status: response.StatusCode, Header: response.Header,
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, PathParams: parameters, Route: found}}
		if err := openapi3filter.ValidateResponse(a.t.Context(), input.SetBodyBytes(content)); err != nil {
			a.t.Errorf("%s: the answer is not as described: %v", route, err)
		}
	}
	return reply{a.t, route + " " + body[:min(len(body), 120)], response.StatusCode, response.Header, string(content)}
}

func (r reply) want(status int, parts ...string) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Errorf("%s: status %d, want %d: %s", r.what, r.status, status, r.body)
	}
	if kind := r.header.Get("Content-Type"); r.status >= 400 && kind != "application/problem+json" {
		r.t.Errorf("%s: an error of the type %q", r.what, kind)
	}
	for _, part := range parts {
		if !strings.Contains(r.body, part) {
			r.t.Errorf("%s: the answer lacks %s: %s", r.what, part, r.body)
		}
	}
	return r
}

func (r reply) field(name string) string {
	r.t.Helper()
	var fields map[string]any
	if err := json.Unmarshal([]byte(r.body), &fields); err != nil {
		r.t.Fatal(err)
	}
	text, _ := fields[name].(string)
	return text
}
