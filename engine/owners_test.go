package engine_test

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"example.com/tessera/engine"
)

// as returns the context of a caller.
func (m market) as(role engine.Role, subject string) context.Context {
	return engine.WithCaller(m.t.Context(), engine.Caller{Subject: subject, Role: role})
}

func (m market) putAs(ctx context.Context, documents ...engine.Document) engine.Receipt {
	m.t.Helper()
	receipt, err := m.Put(ctx, documents...)
	if err != nil {
		m.t.Fatal(err)
	}
	return receipt
}

// refuse wants a write to fail and to leave the revision as it was.
func (m market) refuse(ctx context.Context, d engine.Document, kind error, parts ...string) {
	m.t.Helper()
	before, _ := m.Revision(m.t.Context())
	_, err := m.Put(ctx, d)
	if err == nil {
		m.t.Errorf("this was stored: %s", strings.TrimPrefix(string(d.Content), prefixes))
		m.delete(d.Name)
		return
	}
	wantError(m.t, err, kind, parts...)
	if after, _ := m.Revision(m.t.Context()); after != before {
		m.t.Errorf("a refused write changed the store: %v", err)
	}
}

// twoOwners gives Olga the dataset Loans and Max the dataset Scraps, both in the category Financial.
func (m market) twoOwners() (olga, rival context.Context) {
	m.load(exampleMarket)
	olga, rival = m.as(engine.Owner, "Olga"), m.as(engine.Owner, "Max")
	m.putAs(olga, doc("olga.ttl", `ex:Loans a dcat:Dataset ; dcat:theme ex:Financial ; ex:tier "gold" ; t:attribute <http://example.org/Loans/sum> .
		ex:olgas a odrl:Set ; odrl:permission [ odrl:assignee ex:Anna ; odrl:action odrl:print ; odrl:target ex:Loans ] .
		ex:template a odrl:Set ; odrl:permission [ odrl:assignee ex:Anna ; odrl:action odrl:index ] .`))
	m.putAs(rival, doc("max.ttl", `ex:Scraps a dcat:Dataset ; dcat:theme ex:Financial .`))
	m.put(doc("admin.ttl", `ex:wide a odrl:Offer ; odrl:permission [ odrl:assignee ex:Anna ; odrl:action odrl:sell ; odrl:target ex:Loans, ex:Financial ] .`),
		doc("admin.rules", `⟨Anna, (Any, d_metadata.tier = free), archive, Any, +⟩`))
	return olga, rival
}

func TestAnOwnersRulesReachOnlyItsOwnDatasets(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		_, rival := m.twoOwners()
		m.putAs(rival, doc("max.rules", "⟨Anna, Financial, download, Any, +⟩ ⟨Anna, Any, browse, Any, +⟩ ⟨Anna, META(Any), analyze, Any, +⟩ ⟨Anna, Any, print, Any, -⟩"),
			doc("heir.ttl", `ex:heir a odrl:Set ; odrl:inheritFrom ex:wide . ex:second a odrl:Set ; odrl:inheritFrom ex:template ; odrl:target ex:Company .`))
		for _, operation := range []string{"download", "browse", "sell", "index"} {
			m.expect("Anna Scraps "+operation+" Any", "granted", "Anna Loans "+operation+" Any", "no-permission", "Anna CardHolder "+operation+" Any", "no-permission")
		}
		m.expect("Anna META(Scraps) analyze Any", "granted", "Anna META(Loans) analyze Any", "no-permission",
			"Anna Scraps print Any", "prohibited", "Anna Loans print Any", "granted")

		// A dataset that changes hands sheds its former owner's rules.
		if _, err := m.Delete(rival, "max.ttl"); err != nil {
			t.Fatal(err)
		}
		m.putAs(m.as(engine.Owner, "Nina"), doc("nina.ttl", `ex:Scraps a dcat:Dataset ; dcat:theme ex:Financial .`))
		m.expect("Anna Scraps download Any", "no-permission")
	})
}

func TestAnOwnerCannotSpeakOfWhatIsAnothers(t *testing.T) {
	m := open(t, engine.Options{})
	olga, rival := m.twoOwners()
	for _, c := range []struct{ name, content, names string }{
		{"x.rules", "⟨Anna, Loans, read, Any, +⟩", "Loans"},
		{"x.rules", "⟨Anna, CardHolder.{name}, read, Any, -⟩", "CardHolder"},
		{"x.rules", "⟨Anna, META(Loans), read, Any, +⟩", "Loans"},
		{"x.rules", "⟨Anna, <http://example.org/Loans/sum>, read, Any, +⟩", "Loans"},
		{"x.ttl", "ex:Loans a dcat:Dataset .", "<http://example.org/Loans> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"},
		{"x.ttl", "ex:CardHolder a odrl:Asset .", "CardHolder"},
		{"x.ttl", `ex:Loans ex:tier "free" .`, `<http://example.org/Loans> <http://example.org/tier> "free"`},
		{"x.ttl", `ex:Scraps dct:relation ex:Loans . ex:Loans ex:tier "free" .`, `"free"`},
		{"x.ttl", `<http://example.org/Loans/sum> ex:type "harmless" .`, "Loans/sum"},
		{"x.ttl", `ex:Scraps t:attribute <http://example.org/Loans/sum> .`, "Loans/sum"},
		{"x.ttl", `ex:Scraps t:attribute <http://example.org/Loans/next> .`, "Loans/next"},
		{"x.ttl", `ex:Scraps t:attribute ex:Anna .`, "Anna"},
		{"x.ttl", "ex:Loans t:attribute ex:extra .", "extra"},
		{"x.ttl", "ex:Loans dcat:theme ex:Public .", "theme"},
		{"x.ttl", "ex:Loans odrl:partOf ex:Scraps .", "partOf"},
		{"x.ttl", "ex:Scraps skos:narrower ex:Loans .", "narrower"},
		{"x.ttl", "ex:Public skos:narrower ex:Loans .", "narrower"},
		{"x.ttl", "ex:Loans owl:sameAs ex:Scraps .", "sameAs"},
		{"x.ttl", "ex:Mine a t:Category .", "Mine"},
		{"x.ttl", "ex:Mine skos:broader ex:Financial .", "Mine"},
		{"x.ttl", "ex:Billy odrl:partOf ex:Marketing .", "Billy"},
		{"x.ttl", `ex:Billy ex:citizenship "NZ" .`, "Billy"},
		{"x.ttl", "ex:Eve a t:Subject .", "Eve"},
		{"x.ttl", "ex:Commercial skos:broader ex:Scientific .", "Commercial"},
		{"x.ttl", `ex:Scraps t:owner "Olga" .`, "owner"},
		{"x.ttl", `t:market t:timeZone "Asia/Tokyo" .`, "timeZone"},
		{"x.ttl", `ex:Yes a t:Predicate ; t:means "TRUE" .`, "Yes"},
		{"x.ttl", "ex:heir a odrl:Set ; odrl:inheritFrom ex:olgas .", "olgas"},
		{"x.ttl", "ex:heir a odrl:Set ; odrl:inheritFrom ex:template ; odrl:target ex:Loans .", "Loans"},
		{"x.ttl", "ex:template a odrl:Set ; odrl:permission [ odrl:action odrl:use ] .", "template"},
		{"x.ttl", "ex:p a odrl:Set ; odrl:permission [ odrl:action odrl:use ] . ex:Loans odrl:hasPolicy ex:p .", "Loans"},
		{"x.ttl", `ex:p a odrl:Set ; odrl:permission [ odrl:action odrl:use ; odrl:target ex:Scraps ; odrl:assignee ex:Tele ] . ex:Billy odrl:partOf ex:Tele .`, "Billy"},
		{"olga.ttl", "", "someone else's"},
		{"policy.rules", "", "someone else's"},
	} {
		m.refuse(rival, doc(c.name, c.content), engine.ErrForbidden, c.names)
	}
	m.refuse(rival, doc("x.ttl", `ex:Twin a dcat:Dataset ; dct:identifier "loans" .`), engine.ErrConflict, "name")
	m.refuse(t.Context(), doc("x.ttl", "ex:Loans a dcat:Dataset ."), engine.ErrConflict, "Olga")

	_, err := m.Delete(rival, "olga.ttl")
	wantError(t, err, engine.ErrForbidden)
	_, _, err = m.Document(rival, "olga.ttl")
	wantError(t, err, engine.ErrForbidden)
	_, err = m.Decide(rival, request("Anna Loans print Any"))
	wantError(t, err, engine.ErrForbidden)
	if own, err := m.Documents(olga); err != nil || len(own) != 1 || own[0].Author != "Olga" {
		t.Errorf("Olga's documents: %v, %v", own, err)
	}
}

func TestWhatAnOwnerSaidOfAnIRIBeforeItWasDeclaredNeverCounts(t *testing.T) {
	m := open(t, engine.Options{})
	olga, rival := m.twoOwners()
	m.putAs(rival, doc("wait.ttl", `ex:Scraps dct:relation ex:Next, ex:Zoe . ex:Next ex:tier "free" . ex:Zoe ex:citizenship "NZ" .`))
	m.putAs(olga, doc("next.ttl", "ex:Next a dcat:Dataset ."))
	m.put(doc("zoe.ttl", "ex:Zoe a t:Subject ; odrl:partOf ex:Marketing ."))
	m.expect("Anna Next archive Any", "no-permission", "Zoe InsurancePlan.{name} read Research", "no-permission")
}

func TestTheAdminsEditLeavesADocumentItsOwners(t *testing.T) {
	m := open(t, engine.Options{})
	_, rival := m.twoOwners()
	rules := doc("max.rules", "⟨Anna, Any, browse, Any, +⟩")
	m.putAs(rival, rules)
	if receipt := m.put(rules); len(receipt.Warnings) != 1 {
		t.Errorf("warnings: %v", receipt.Warnings)
	}
	m.expect("Anna Loans browse Any", "no-permission", "Anna Scraps browse Any", "granted")
}

func TestAnExplanationShowsOnlyWhatTheCallerMayRead(t *testing.T) {
	m := open(t, engine.Options{})
	_, rival := m.twoOwners()
	m.putAs(rival, doc("max.rules", `⟨(Anna, subject.email = x), Any, read, Any, +⟩`))
	r := request("Anna Scraps read Any")
	r.Explain = true
	for ctx, traces := range map[context.Context]int{rival: 1, m.as(engine.Consumer, "Anna"): 0, m.as(engine.Enforcer, "gate"): 0} {
		d, err := m.Decide(ctx, r)
		if err != nil {
			t.Fatal(err)
		}
		if text, _ := json.Marshal(d); len(d.Explanation.Rules) != traces || len(d.Explanation.Queries) > 0 || strings.Contains(string(text), "mybank") {
			t.Errorf("%s", text)
		}
	}
}
