package engine_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/store/storetest"
)

func TestEachKindOfWriteReachesWhatIsCached(t *testing.T) {
	const base = `ex:G a t:Group . ex:H a t:Group . ex:s a t:Subject ; odrl:partOf ex:G ; ex:home ex:Cork . ex:Cork a skos:Concept . ex:EU a skos:Concept .
		ex:C a t:Category . ex:E a t:Category . ex:D a dcat:Dataset ; dcat:theme ex:C ; t:attribute ex:a . ex:P a t:Purpose . ex:Q a t:Purpose . ex:R skos:broader ex:P .`
	address := storetest.Oxigraph(t)
	m := open(t, engine.Options{Store: address, MaxStaleness: time.Hour})
	follower := open(t, engine.Options{Store: address, ReadOnly: true})
	for _, c := range []struct{ rules, change, request, before, after string }{
		{"⟨H, D, read, P, +⟩", "ex:G skos:broader ex:H .", "s D read P", "no-permission", "granted"},
		{"⟨H, D, read, P, +⟩", "ex:H skos:exactMatch ex:G .", "s D read P", "no-permission", "granted"},
		{"⟨G, E, read, P, +⟩", "ex:E skos:narrower ex:C .", "s D read P", "no-permission", "granted"},
		{"⟨G, D, read, P, +⟩ ⟨G, D, read, Q, -⟩", "ex:New skos:broader ex:R, ex:Q .", "s D read P", "granted", "prohibited"},
		{"⟨G, D, use, P, +⟩", "<http://other.example/sell> a t:Operation ; skos:broader odrl:use .", "s D sell P", "no-permission", "granted"},
		{"⟨Any, D, read, P, +⟩", "ex:new a t:Subject .", "new D read P", "unknown-subject", "granted"},
		{"⟨Any, D, read, P, +⟩", `ex:s dct:identifier "z" .`, "s D read P", "granted", "unknown-subject"},
		{"⟨Any, D, read, P, subject.home = Corcaigh, +⟩", `ex:Cork dct:identifier "Corcaigh" .`, "s D read P", "no-permission", "granted"},
		{"⟨Any, D, read, P, subject.group = Staff, +⟩", `ex:G dct:identifier "Staff" .`, "s D read P", "no-permission", "granted"},
		{"⟨Any, D, read, P, subject.home PARTOF <http://example.org/EU>, +⟩", "ex:Cork skos:broader ex:EU .", "s D read P", "no-permission", "granted"},
		{"⟨Any, (D, a_metadata.open = 1), read, P, +⟩", "ex:a ex:open 1 .", "s D read P", "no-permission", "granted"},
		{"⟨Any, D.{a}, read, P, +⟩", "ex:D t:attribute ex:b .", "s D read P", "granted", "no-permission"},
		{"⟨Any, D, read, P, WORKINGHOURS(), +⟩", `t:market t:workingHours "Sun 00:00-23:00" .`, "s D read P time=2026-03-01T12:00:00Z", "no-permission", "granted"},
	} {
		m.put(doc("m.ttl", base), doc("p.rules", c.rules), doc("change.ttl", ""))
		for _, step := range [][2]string{{"", c.before}, {c.change, c.after}, {"", c.before}} {
			m.put(doc("change.ttl", step[0]))
			m.expect(c.request, step[1])
			follower.expect(c.request, step[1])
		}
		if t.Failed() {
			t.Fatalf("%+v", c)
		}
	}
}

func TestAWarmCacheAnswersNewRequestsAndOutlivesASmallWrite(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.load(exampleMarket)
		if err := m.Warm(t.Context()); err != nil {
			t.Fatal(err)
		}
		m.expect(annasRequest, "dataset.country = NZ")
		m.put(doc("x.ttl", "ex:Zoe a t:Subject ; odrl:partOf ex:Tele ."), doc("x.rules", "⟨Zoe, Personnel, read, Any, -⟩"))
		before := m.Stats().Queries
		if m.expect("Billy CardHolder read StatAnalysis", "prohibited", annasRequest, "dataset.country = NZ"); m.Stats().Queries != before {
			t.Errorf("%d queries were sent", m.Stats().Queries-before)
		}
	})
}

func TestTheCacheServesOnlyWithinItsStaleness(t *testing.T) {
	address := storetest.Oxigraph(t)
	writer, proxy := open(t, engine.Options{Store: address}), storetest.NewProxy(t, address)
	writer.load(exampleMarket)
	const bound = 200 * time.Millisecond
	follower := open(t, engine.Options{Store: proxy.URL(), ReadOnly: true, MaxStaleness: bound, Timeout: time.Second})
	follower.expect(annasRequest, "dataset.country = NZ")
	r := request(annasRequest)
	if r.AtLeast = writer.put(doc("deny.rules", "⟨Anna, Any, read, Any, -⟩")).Revision; answer(follower.decide(r)) != "prohibited" {
		t.Error("at_least was not honoured")
	}
	writer.delete("deny.rules")
	time.Sleep(bound)
	follower.expect(annasRequest, "dataset.country = NZ")

	// Requests keep coming, so a confirmation is under way when the bound passes.
	proxy.Set(storetest.Hang)
	for hung := time.Now(); time.Since(hung) < bound; time.Sleep(time.Millisecond) {
		_, _ = follower.Decide(t.Context(), request(annasRequest))
	}
	follower.wantUnavailable("a store that has not answered within the bound")
	proxy.Set(storetest.None)
	follower.expect(annasRequest, "dataset.country = NZ")
}

func TestTheRulesOfALargeDocumentAreCheckedThoughTheyRest(t *testing.T) {
	m := open(t, engine.Options{})
	const market = `ex:G a t:Group . ex:s a t:Subject ; odrl:partOf ex:G ; ex:age 20 . ex:D a dcat:Dataset . ex:Adult a t:Predicate ; t:means "subject.age >= 18" .`
	many := strings.Repeat("⟨G, D, print, Any, +⟩\n", 1000) + "⟨G, D, read, Any, Adult(), +⟩"
	m.put(doc("m.ttl", market), doc("many.rules", many))
	m.refuse(t.Context(), doc("m.ttl", strings.ReplaceAll(market, "ex:G", "ex:H")), engine.ErrConflict, "many.rules:1:")
	m.put(doc("m.ttl", strings.Replace(market, "18", "21", 1)))
	m.expect("s D read Any", "no-permission", "s D print Any", "granted")
	m.delete("many.rules")
	m.expect("s D print Any", "no-permission")
}

func TestDeepHierarchiesAndDiamondsDoNotBlowUp(t *testing.T) {
	var text strings.Builder
	for name, kind := range map[string]string{"G": "Group", "C": "Category", "P": "Purpose"} {
		fmt.Fprintf(&text, "ex:%s0a a t:%s . ex:%[1]s0b a t:%[2]s .\n", name, kind)
		// Forty levels of diamonds have a million million paths; a long chain hangs below them.
		for i := 1; i <= 40; i++ {
			fmt.Fprintf(&text, "ex:%[1]s%[2]da skos:broader ex:%[1]s%[3]da, ex:%[1]s%[3]db . ex:%[1]s%[2]db skos:broader ex:%[1]s%[3]da, ex:%[1]s%[3]db .\n", name, i, i-1)
		}
		for i := 41; i <= 900; i++ {
			fmt.Fprintf(&text, "ex:%s%da skos:broader ex:%[1]s%[3]da .\n", name, i, i-1)
		}
	}
	text.WriteString("ex:s a t:Subject ; odrl:partOf ex:G900a . ex:D a dcat:Dataset ; dcat:theme ex:C900a .")
	storetest.Each(t, func(t *testing.T, address string) {
		open(t, engine.Options{Store: address}).put(doc("m.ttl", text.String()), doc("p.rules", "⟨G0b, C0b, use, P0b, +⟩ ⟨G0a, C0a, print, P900a, -⟩"))
		for _, noCache := range []bool{false, true} {
			m := open(t, engine.Options{Store: address, ReadOnly: true, NoCache: noCache, Timeout: time.Minute})
			m.expect("s D read P900a", "granted", "s D print P1a", "prohibited")
		}
	})
}
