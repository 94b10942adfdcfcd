package engine_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"example.com/tessera/engine"
)

func TestANamedConditionMeansItsText(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		const adult = `ex:Adult a t:Predicate ; t:means "subject.age >= 18" . ex:Local a t:Predicate ; t:means "Adult() AND dataset.country = subject.citizenship" .`
		m.load(exampleMarket)
		m.put(doc("ages.ttl", "ex:Anna ex:age 31 . ex:Billy ex:age 17 ."))
		m.putAs(m.as(engine.Editor, "Ed"), doc("terms.ttl", adult))
		m.put(doc("p.rules", "⟨Any, CardHolder, print, Any, adult(), +⟩ ⟨Any, InsurancePlan, print, Any, Local(), +⟩"),
			doc("p.ttl", `ex:p a odrl:Set ; odrl:permission [ odrl:target ex:CardHolder ; odrl:action odrl:index ;
				odrl:constraint [ odrl:leftOperand ex:Adult ; odrl:operator odrl:eq ; odrl:rightOperand false ] ] .`))
		m.expect("Anna CardHolder print Any", "granted", "Billy CardHolder print Any", "no-permission", "Anna InsurancePlan print Any", "dataset.country = NZ",
			"Billy CardHolder index Any", "granted", "Anna CardHolder index Any", "no-permission", "anonymous CardHolder index Any", "no-permission")

		m.put(doc("terms.ttl", `ex:Adult a t:Predicate ; t:means "subject.age >= 16" . ex:Local a t:Predicate ; t:means "FALSE" .`))
		m.expect("Billy CardHolder print Any", "granted", "Anna InsurancePlan print Any", "no-permission")
		m.refuse(t.Context(), doc("terms.ttl", ""), engine.ErrConflict, "p.rules", "p.ttl")
		m.refuse(t.Context(), doc("x.ttl", `ex:A a t:Predicate ; t:means "B()" . ex:B a t:Predicate ; t:means "NOT A()" .`), engine.ErrInvalid, "A uses B uses A")
		m.refuse(t.Context(), doc("x.ttl", `ex:A a t:Predicate ; t:means "subject.age >=" .`), engine.ErrInvalid, "x.ttl:2", "cannot be read")
		m.refuse(t.Context(), doc("x.ttl", `ex:Origin a t:Predicate ; t:means "TRUE" .`), engine.ErrInvalid, "cannot be named")
	})
}

// wantPaid holds a permission and a prohibition against each answer of PAID(fee).
func wantPaid(t *testing.T, paid engine.Predicate, unknown ...string) {
	m := open(t, engine.Options{Predicates: map[string]engine.Predicate{"PAID": paid}, PredicateTimeout: 500 * time.Millisecond})
	m.load(exampleMarket)
	m.put(doc("p.rules", "⟨Anna, Any, print, Any, paid(fee), +⟩ ⟨Anna, Any, index, Any, +⟩ ⟨Anna, Any, index, Any, PAID(fee), -⟩"))
	m.expect("Anna CardHolder print Any how=true", "granted", "Anna CardHolder print Any how=false", "no-permission", "Anna CardHolder index Any how=false", "granted")
	for _, how := range unknown {
		m.expect("Anna CardHolder print Any how="+how, "no-permission", "Anna CardHolder index Any how="+how, "prohibited")
	}
}

func TestAPredicateThatFailsOrIsLateIsUnknown(t *testing.T) {
	wantPaid(t, engine.PredicateFunc(func(ctx context.Context, call engine.PredicateCall) (bool, error) {
		how := call.Context["how"].([]string)[0]
		switch how {
		case "fail":
			return true, errors.New("no ledger")
		case "panic":
			panic("no ledger")
		case "late":
			<-t.Context().Done()
		}
		return how != "false" && call.Subject == "Anna" && call.Object == "CardHolder" && call.Arguments[0] == "fee", nil
	}), "fail", "panic", "late")
}

func TestOnlyAWebhooksPlainAnswerCounts(t *testing.T) {
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var call struct{ Context struct{ How []string } }
		_ = json.NewDecoder(r.Body).Decode(&call)
		how := "true"
		if r.URL.Path == "/" {
			how = call.Context.How[0]
		}
		switch how {
		case "500":
			w.WriteHeader(http.StatusInternalServerError)
			how = "true"
		case "redirect":
			http.Redirect(w, r, "/yes", http.StatusTemporaryRedirect)
			return
		case "twice":
			how = `false, "result": true`
		}
		_, _ = fmt.Fprintf(w, `{"result": %s}`, how)
	}))
	defer hook.Close()
	paid, err := engine.Webhook(hook.URL)
	if err != nil {
		t.Fatal(err)
	}
	wantPaid(t, paid, "500", "redirect", "twice", `"true"`, "null", "")
}
