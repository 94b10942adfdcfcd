package server_test

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/internal/corpus"
	"example.com/tessera/store/storetest"
)

const turtlePrefixes = `@prefix : <http://example.org/authzen/> . @prefix t: <urn:tessera:> . @prefix dcat: <http://www.w3.org/ns/dcat#> .
	@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
`

func readCorpus(t *testing.T, file string, into any) {
	content, err := os.ReadFile(corpus.Path(t, "authzen", file))
	if err == nil {
		err = json.Unmarshal(content, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

type vector struct {
	Request  json.RawMessage
	Expected any
}

func (r reply) json() (value map[string]any) {
	if err := json.Unmarshal([]byte(r.want(200).body), &value); err != nil {
		r.t.Fatal(err)
	}
	return value
}

func TestTheWorkingGroupsEvaluations(t *testing.T) {
	var users map[string]struct {
		Email string
		Roles []string
	}
	var vectors struct{ Evaluation, Evaluations []vector }
	readCorpus(t, "todo/users.json", &users)
	readCorpus(t, "todo/decisions.json", &vectors)
	market := turtlePrefixes + `:viewer a t:Group . :editor skos:broader :viewer . :admin skos:broader :editor . :evil_genius skos:broader :editor .
		:user a dcat:Dataset . :todo a dcat:Dataset ; t:attribute :ownerID . :can_read_user a t:Operation . :can_read_todos a t:Operation .
		:can_create_todo a t:Operation . :can_update_todo a t:Operation . :can_delete_todo a t:Operation .`
	for id, user := range users {
		market += fmt.Sprintf("\n:%s a t:Subject ; :email %q ; odrl:partOf :%s .", id, user.Email, strings.Join(user.Roles, ", :"))
	}
	storetest.Each(t, func(t *testing.T, address string) {
		a := serve(t, engine.Options{Store: address})
		a.send("PUT /v1/documents/todo.ttl", market).want(200)
		a.send("PUT /v1/documents/todo.rules", `⟨viewer, user, can_read_user, Any, +⟩ ⟨viewer, todo, can_read_todos, Any, +⟩ ⟨editor, todo, can_create_todo, Any, +⟩
⟨editor, (todo, dataset.ownerID = subject.email), can_update_todo, Any, +⟩ ⟨editor, (todo, dataset.ownerID = subject.email), can_delete_todo, Any, +⟩
⟨evil_genius, todo, can_update_todo, Any, +⟩ ⟨admin, todo, can_delete_todo, Any, +⟩`).want(200)
		for i, v := range slices.Concat(vectors.Evaluation, vectors.Evaluations) {
			route, key := "evaluation", "decision"
			if i >= len(vectors.Evaluation) {
				route, key = "evaluations", "evaluations"
			}
			if got := a.send("POST /access/v1/"+route, string(v.Request)).json(); !reflect.DeepEqual(got, map[string]any{key: v.Expected}) {
				t.Errorf("%s: got %v", v.Request, got)
			}
		}
	})
	if count := len(vectors.Evaluation) + len(vectors.Evaluations); count != 43 {
		t.Errorf("%d evaluations", count)
	}
}

func TestTheWorkingGroupsSearches(t *testing.T) {
	var users, records []map[string]any
	readCorpus(t, "search/users.json", &users)
	readCorpus(t, "search/records.json", &records)
	market := turtlePrefixes + ":record a t:Category . :view a t:Operation . :edit a t:Operation ."
	for _, user := range users {
		market += fmt.Sprintf("\n:%s a t:Subject ; :role %q ; :department %q .", user["id"], user["role"], user["department"])
	}
	for _, record := range records {
		market += fmt.Sprintf("\n:%v a dcat:Dataset ; dcat:theme :record ; :owner %q ; :department %q .", record["id"], record["owner"], record["department"])
	}
	a, count := serve(t, engine.Options{}), 0
	a.send("PUT /v1/documents/records.ttl", market).want(200)
	a.send("PUT /v1/documents/records.rules", `
⟨Any, record, view, Any, d_metadata.owner = subject.id OR d_metadata.department = subject.department OR subject.role = manager, +⟩
⟨Any, record, edit, Any, d_metadata.owner = subject.id OR (subject.role = manager AND d_metadata.department = subject.department), +⟩
⟨Any, record, delete, Any, d_metadata.owner = subject.id, +⟩`).want(200)
	sorted := func(answer any) (results []string) {
		for _, result := range answer.(map[string]any)["results"].([]any) {
			results = append(results, fmt.Sprint(result))
		}
		return slices.Sorted(slices.Values(results))
	}
	for _, entity := range []string{"subject", "resource", "action"} {
		var vectors struct{ Evaluation []vector }
		readCorpus(t, "search/"+entity+"-results.json", &vectors)
		for _, v := range vectors.Evaluation {
			if count++; !slices.Equal(sorted(a.send("POST /access/v1/search/"+entity, string(v.Request)).json()), sorted(v.Expected)) {
				t.Errorf("%s gives %s", v.Request, a.send("POST /access/v1/search/"+entity, string(v.Request)).body)
			}
		}
	}
	if count != 198 {
		t.Errorf("%d searches", count)
	}
}

func TestAuthZEN(t *testing.T) {
	a := serve(t, engine.Options{})
	a.send("PUT /v1/documents/p.rules", "⟨Anna, Financial, print, Any, NOT HAS context.device, +⟩").want(200)
	const ask = `"subject": {"type": "user", "id": "Anna"}, "action": {"name": "read"}, "context": {"purpose": "Research"}, "new": 1`
	resource := func(kind, id, more string) string {
		return fmt.Sprintf(`"resource": {"type": %q, "id": %q, "properties": {"attributes": ["name"]%s}}`, kind, id, more)
	}
	yes, no := resource("InsurancePlan", "7", `, "Country": "NZ"`), resource("InsurancePlan", "7", `, "country": "AU"`)
	const filtered = `{"context":{"filter":{"text":"dataset.country = NZ"`
	for body, want := range map[string]string{
		yes: `{"decision":true}`, no: `{"decision":false}`, resource("InsurancePlan", "7", `, "country": null`): `{"decision":false}`,
		resource("InsurancePlan", "7", ""): filtered, resource("Company", "InsurancePlan", `, "country": "NZ"`): filtered, resource("dataset", "InsurancePlan", ""): filtered,
		resource("Public", "InsurancePlan", ""): `{"decision":false}`, resource("nothing", "7", ""): `{"decision":false}`,
	} {
		a.send("POST /access/v1/evaluation", "{"+ask+","+body+"}").want(200, want)
	}
	for semantic, count := range map[string]int{"execute_all": 4, "deny_on_first_deny": 1, "permit_on_first_permit": 3} {
		r := a.send("POST /access/v1/evaluations", fmt.Sprintf(`{%s, "options": {"evaluations_semantic": %q}, "evaluations": [{%s}, {}, {%s}, {%[3]s}]}`, ask, semantic, no, yes))
		if len(r.json()["evaluations"].([]any)) != count || (count > 1 && !strings.Contains(r.body, `{"decision":false},{"context":{"error":{"message":`)) {
			t.Errorf("%s: %s", semantic, r.body)
		}
	}
	if r := a.send("POST /access/v1/evaluations", "{"+ask+","+yes+"}", "X-Request-ID: r1").want(200, `{"decision":true}`); r.header.Get("X-Request-ID") != "r1" {
		t.Error(r.header)
	}
	a.send("POST /access/v1/evaluation", "{"+ask+"}").want(400, "resource.type is needed")
	a.send("POST /access/v1/evaluation", "{"+ask+","+resource("InsurancePlan", "7", `, "country": "NZ", "COUNTRY": "AU"`)+"}").want(400, "two values")
	a.as("consumer", "Billy").send("POST /access/v1/evaluation", "{"+ask+","+yes+"}").want(403)

	const search = `{"subject": {"type": "user", "id": "Anna"}, "action": {"name": "print"}, "resource": {"type": "Company"}`
	first := a.send("POST /access/v1/search/resource", search+`, "page": {"limit": 3}}`).want(200, `"count":3`, `"total":4`, `{"id":"CardHolder","type":"Company"}`)
	next := fmt.Sprintf(`, "page": {"token": %q}}`, first.json()["page"].(map[string]any)["next_token"])
	a.send("POST /access/v1/search/resource", search+next).want(200, `"next_token":""`, `"results":[{"id":"VirtualCardHolder"`)
	a.send("POST /access/v1/search/resource", strings.Replace(search, "print", "read", 1)+next).want(400, "page.token")
	a.send("POST /access/v1/search/resource", search+`, "context": {"device": {"os": "x"}}}`).want(200, `{"results":[]}`)
	a.send("POST /access/v1/search/resource", strings.Replace(search, "Company", "CardHolder", 1)+"}").want(400, "no rows")
	a.as("owner", "Max").send("POST /access/v1/search/resource", search+"}").want(200, `{"results":[]}`)
	a.token = ""
	a.send("GET /.well-known/authzen-configuration", "").want(200, `"search_action_endpoint":"`+a.url+`/access/v1/search/action"`)
}
