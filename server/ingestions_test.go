package server_test

import (
	"testing"

	"example.com/tessera/engine"
)

func TestIngestions(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("PUT /v1/documents/d.ttl", "<urn:x:D> a <http://www.w3.org/ns/dcat#Dataset> ; <urn:tessera:attribute> <urn:x:a>, <urn:x:b> .").want(200)
	a.send("PUT /v1/documents/in.rules", "⟨Anna, D.{a}, suppression(), Any, masked/dataset⟩ ⟨Anna, D.{a}, KANONYMITY(2), Any, alike⟩").want(200)
	const ingest, rows = "POST /v1/ingestions?subject=Anna&object=D", "a,b\n1,x\n2,x\n"
	a.send("POST /v1/ingestions/plan", `{"subject": "Anna", "object": "D"}`).
		want(200, `"decision":"transform"`, `"output":"masked/D"`, `"method":"k-anonymity","attributes":["a"],"parameters":{"k":2,"quasi-identifier":["a"]}`)
	a.send("POST /v1/ingestions/plan", `{"subject": "Billy", "object": "D"}`).want(200, `"decision":"denied"`, `"outputs":[]`)
	a.send("POST /v1/ingestions/plan", `{"subject": "Anna", "object": "D", "output": "masked/D", "format": "dataprocessor"}`).want(200, `"dwt":["suppression"]`)
	a.send("POST /v1/ingestions/plan", `{"subject": "Anna", "object": "D", "output": "alike", "format": "dataprocessor"}`).want(422, "k-anonymity")
	a.send(ingest, rows).want(422, "2 outputs")
	a.send(ingest+"&output=none", rows).want(422, "no output")
	a.send("POST /v1/ingestions?subject=Billy&object=D", rows).want(403, `"reason":"no-permission"`)
	a.send("GET /v1/datasets/alike/metadata", "").want(404)
	if r := a.send(ingest+"&output=alike", rows).want(200, "a,b\n1..2,x\n1..2,x\n"); r.header.Get("Tessera-Report") != `{"name":"alike","rows_in":2,"rows_out":2,"k":2,"information_loss":1}` {
		t.Error(r.header)
	}
	a.send(ingest+"&output=masked/D&virtual=true", "").want(200, "t:virtualOf")
	a.send("GET /v1/datasets/masked/D/metadata", "").want(200, "urn:x:D")
	a.send(ingest, rows, "Accept: multipart/mixed").want(409, "is virtual")
	a.send("DELETE /v1/documents/ingested/outputs/masked/D.ttl", "").want(200)
	a.send(ingest, rows, "Accept: multipart/mixed").want(200, `"tables":[`, "*,x\n", "1..2,x\n")
}

func TestDetect(t *testing.T) {
	a := serve(t, engine.Options{})
	const rows = "mail\nann@example.org\n"
	a.send("POST /v1/detect?name=People", rows).want(200, `"semantic":"email"`, "dcat:Dataset")
	a.send("POST /v1/detect", rows).want(400, "name")
	for _, bad := range []string{"name=Any", "name=%20", "name=%FF", "name=People&base=foo"} {
		a.send("POST /v1/detect?"+bad, rows).want(422)
	}
}
