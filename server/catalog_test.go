package server_test

import (
	"net/url"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/store/storetest"
)

func TestTheSPARQLProtocol(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		a := serve(t, engine.Options{Store: address})
		a.send("PUT /v1/documents/t.ttl", `<http://example.org/CardHolder> <urn:x:title> "=a<b,\t\"c\""@en .`).want(200)
		const query = "SELECT ?title ?none { ?d <urn:x:title> ?title }"
		get := "GET /sparql?query=" + url.QueryEscape(query)
		const inJSON = `"xml:lang":"en"`
		a.send(get, "").want(200, inJSON)
		a.send("POST /sparql", query, "Content-Type: application/sparql-query; charset=utf-8").want(200, inJSON)
		a.send("POST /sparql", "query="+url.QueryEscape(query), "Content-Type: application/x-www-form-urlencoded").want(200, inJSON)
		a.send(get, "", "Accept: application/sparql-results+xml").want(200, `<literal xml:lang="en">=a&lt;b`)
		a.send(get, "", "Accept: text/html, text/csv;q=0.5, */*;q=0.1").want(200, "title,none\r\n\"'=a<b,\t\"\"c\"\"\",\r\n")
		a.send(get, "", "Accept: text/tab-separated-values").want(200, "?title\t?none\n"+`"=a<b,\t\"c\""@en`+"\t\n")
		a.send(get, "", "Accept: image/png").want(406)
		a.send("GET /sparql?query=ASK{}", "").want(200, `"boolean":true`)
		a.send("GET /sparql?query="+url.QueryEscape("DESCRIBE <http://example.org/CardHolder>"), "").want(200, "a dcat:Dataset")
		a.send("GET /sparql?default-graph-uri=urn:tessera:graph:head&query="+url.QueryEscape("ASK { ?s <urn:tessera:revision> ?o }"), "").want(200, `"boolean":false`)

		a.send("POST /sparql", "DROP ALL", "Content-Type: application/sparql-update").want(400, "no updates")
		a.send("POST /sparql", "update=DROP+ALL", "Content-Type: application/x-www-form-urlencoded").want(400, "no updates")
		a.send("GET /sparql?query=SELECT", "").want(400)
		a.send("GET /sparql", "").want(400, "one query")

		a.send("GET /v1/datasets?category=Financial&limit=1", "").want(200, `"name":"CardHolder"`, `"total":4,"next":1`)
		a.send("GET /v1/datasets?limit=5000", "").want(422)
		a.send("GET /v1/datasets/CardHolder/metadata", "").want(200, `"creator":["Til"]`)
		a.send("GET /v1/datasets/Nothing/metadata", "").want(404)
		a.send("GET /v1/vocabulary", "", "Accept: application/rdf+xml").want(200, "<rdf:RDF", "http://example.org/Research")
	})
}
