package engine_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

func (m market) wantUnavailable(why string) {
	m.t.Helper()
	if d, err := m.Decide(m.t.Context(), request(annasRequest)); !errors.Is(err, engine.ErrUnavailable) || d.Outcome != "" {
		m.t.Errorf("%s: got %q and the error %v", why, d.Outcome, err)
	}
}

func update(t *testing.T, address, operations string) {
	t.Helper()
	if err := connect(t, address).Update(t.Context(), "PREFIX t: <urn:tessera:> "+operations); err != nil {
		t.Fatal(err)
	}
}

func TestAFailingStoreGivesNoDecision(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		open(t, engine.Options{Store: address}).load(exampleMarket)
		proxy := storetest.NewProxy(t, address)
		for _, noCache := range []bool{false, true} {
			m := open(t, engine.Options{Store: proxy.URL(), ReadOnly: true, NoCache: noCache})
			for _, fault := range []storetest.Fault{storetest.Down, storetest.CutShort, storetest.ErrorTail, storetest.ErrorDocument, storetest.DropAnswer} {
				m.expect(annasRequest, "dataset.country = NZ")
				proxy.Set(fault)
				m.wantUnavailable(fmt.Sprint(fault))
				proxy.Set(storetest.None)
			}
		}
		impatient := open(t, engine.Options{Store: proxy.URL(), ReadOnly: true, Timeout: time.Second})
		proxy.Set(storetest.Hang)
		impatient.wantUnavailable("a store that hangs")
	})
}

func TestAStoreThatLostWritesGivesNoDecision(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address})
		m.load(exampleMarket)
		market := strings.TrimPrefix(marketGraphs(t, address)[0], "urn:tessera:graph:")
		copyGraphs := func(from, to string) {
			for _, graph := range []string{"head", "documents", market} {
				update(t, address, fmt.Sprintf("COPY t:%s:%s TO t:%s:%[2]s", from, graph, to))
			}
		}
		copyGraphs("graph", "old")
		m.put(doc("deny.rules", "⟨Anna, Any, read, Any, -⟩"))
		m.expect(annasRequest, "prohibited")
		copyGraphs("graph", "new")

		copyGraphs("old", "graph")
		m.wantUnavailable("restored to before the prohibition")
		update(t, address, "DROP GRAPH t:graph:head ; DROP GRAPH t:graph:documents ; DROP GRAPH t:graph:"+market)
		m.wantUnavailable("empty")

		copyGraphs("new", "graph")
		m.expect(annasRequest, "prohibited")

		// Any write puts back all that was acknowledged, for followers too.
		token, _ := m.CreateToken(t.Context(), engine.Token{Subject: "gate", Role: engine.Enforcer})
		follower := open(t, engine.Options{Store: address, ReadOnly: true})
		for _, lose := range []func(){func() { copyGraphs("old", "graph") }, func() { update(t, address, "DROP ALL") }} {
			lose()
			follower.wantUnavailable("a follower of a store that lost writes")
			m.put(doc("x.rules", ""))
			follower.expect(annasRequest, "prohibited")
			if _, err := follower.Authenticate(t.Context(), token.Secret); err != nil {
				t.Error(err)
			}
		}
		m.delete("deny.rules")
		m.expect(annasRequest, "dataset.country = NZ")
	})
}

func TestADamagedRuleGivesNoDecision(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address, NoCache: true})
		m.load(exampleMarket)
		update(t, address, "PREFIX odrl: <http://www.w3.org/ns/odrl/2/> DELETE WHERE { GRAPH ?market { ?rule t:packed ?text ; odrl:assignee <http://example.org/Marketing> } }")
		m.wantUnavailable("a rule that is not whole")
	})
}

// Each state denies, but the subject of one with the rules of the other would be granted.
func state(number int) []engine.Document {
	groups := []string{"A", "B"}
	return []engine.Document{
		doc("m.ttl", "ex:A a t:Group . ex:B a t:Group . ex:D a dcat:Dataset . ex:s a t:Subject ; odrl:partOf ex:"+groups[number%2]+" ."),
		doc("p.rules", "⟨"+groups[(number+1)%2]+", D, read, Any, +⟩"),
	}
}

func TestADecisionIsMadeOfOneRevision(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		writer, proxy := open(t, engine.Options{Store: address}), storetest.NewProxy(t, address)
		writer.put(state(0)...)
		reader := open(t, engine.Options{Store: proxy.URL(), ReadOnly: true})
		var once sync.Once
		proxy.Before(func(body string) {
			if strings.Contains(body, "packed") {
				once.Do(func() { writer.put(state(1)...) })
			}
		})
		if d := reader.decide(request("s D read Any")); d.Reason != policy.NoPermission || d.Revision != writer.revision() || !strings.HasPrefix(d.Revision, "3-") {
			t.Errorf("%+v", d)
		}
	})
}

func TestReadersAndWritersTogether(t *testing.T) {
	onEachStore(t, func(t *testing.T, m market) {
		m.put(state(0)...)
		var readers sync.WaitGroup
		var done atomic.Bool
		var acknowledged atomic.Uint64
		for range 4 {
			readers.Go(func() {
				for !done.Load() {
					floor := acknowledged.Load()
					r := request("s D read Any")
					decisions, err := m.DecideBatch(t.Context(), []policy.Request{r, r})
					if err != nil || decisions[0].Outcome != policy.Denied || decisions[0].Revision != decisions[1].Revision ||
						ledger.Revision(decisions[0].Revision).Number() < floor {
						t.Errorf("after write %d: %+v, %v", floor, decisions, err)
						return
					}
				}
			})
		}
		for i := 1; i <= int(rounds(t, 24)); i++ {
			acknowledged.Store(ledger.Revision(m.put(state(i)...).Revision).Number())
		}
		done.Store(true)
		readers.Wait()
	})
}

func TestAWriteWhoseAnswerIsLostIsFoundOut(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		proxy := storetest.NewProxy(t, address)
		m := open(t, engine.Options{Store: proxy.URL()})
		m.load(exampleMarket)
		proxy.Before(func(body string) {
			if strings.Contains(body, "guard") {
				proxy.Set(storetest.DropAnswer)
			}
		})
		_, err := m.Put(t.Context(), doc("deny.rules", "⟨Anna, Any, read, Any, -⟩"))
		wantError(t, err, engine.ErrUnavailable)
		proxy.Before(nil)
		proxy.Set(storetest.None)
		m.expect(annasRequest, "prohibited")
		m.delete("deny.rules")
		m.expect(annasRequest, "dataset.country = NZ")
	})
}

func TestOnlyOneTesseraWrites(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		proxy := storetest.NewProxy(t, address)
		first := open(t, engine.Options{Store: proxy.URL()})
		first.load(exampleMarket)
		_, err := engine.Open(t.Context(), engine.Options{Store: address})
		wantError(t, err, engine.ErrConflict, "--read-only")
		_, err = open(t, engine.Options{Store: address, ReadOnly: true}).Delete(t.Context(), "policy.rules")
		wantError(t, err, engine.ErrReadOnly)

		// A writer that does not answer is replaced, and cannot write when it comes back.
		proxy.Set(storetest.Down)
		second := open(t, engine.Options{Store: address})
		second.put(doc("deny.rules", "⟨Anna, Any, read, Any, -⟩"))
		proxy.Set(storetest.None)
		_, err = first.Delete(t.Context(), "deny.rules")
		wantError(t, err, engine.ErrConflict)
		first.expect(annasRequest, "prohibited")

		_ = second.Close()
		first.delete("deny.rules")
	})
}

func TestACommitFailsIfTheStoreMovedSinceItWasChecked(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		proxy := storetest.NewProxy(t, address)
		m := open(t, engine.Options{Store: proxy.URL()})
		m.load(exampleMarket)
		proxy.Before(func(body string) {
			if strings.Contains(body, "guard") {
				update(t, address, `DELETE WHERE { GRAPH t:graph:head { t:market t:revision ?r } } ; INSERT DATA { GRAPH t:graph:head { t:market t:revision "9-x" } }`)
			}
		})
		_, err := m.Delete(t.Context(), "policy.rules")
		wantError(t, err, engine.ErrUnavailable)
		m.expect(annasRequest, "dataset.country = NZ")
	})
}

func TestAtLeastWaitsForAWrite(t *testing.T) {
	address := storetest.Oxigraph(t)
	follower := open(t, engine.Options{Store: address, ReadOnly: true, Timeout: time.Second})
	follower.wantUnavailable("a store that nothing has written to")
	r := request(annasRequest)
	r.AtLeast = open(t, engine.Options{Store: address}).load(exampleMarket).Revision
	if d := follower.decide(r); d.Revision != r.AtLeast {
		t.Errorf("decided at %s, not at %s", d.Revision, r.AtLeast)
	}
	r.AtLeast = "99-future"
	_, err := follower.Decide(t.Context(), r)
	wantError(t, err, engine.ErrUnavailable, "at_least")
}

func TestAnUnknownFormatIsRefused(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address})
		m.load(exampleMarket)
		update(t, address, `DELETE DATA { GRAPH t:graph:head { t:market t:format "1" } } ; INSERT DATA { GRAPH t:graph:head { t:market t:format "99" } }`)
		m.wantUnavailable("a store that a later release has taken over")
		_ = m.Close()
		for _, readOnly := range []bool{false, true} {
			_, err := engine.Open(t.Context(), engine.Options{Store: address, ReadOnly: readOnly})
			wantError(t, err, engine.ErrUnavailable, `format version is "99"`)
		}
		update(t, address, "DROP GRAPH t:graph:head")
		_, err := engine.Open(t.Context(), engine.Options{Store: address})
		wantError(t, err, engine.ErrUnavailable, "no format version")
	})
}

func TestOtherGraphsAreNeitherReadNorTouched(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		const triple = "<http://example.org/Anna> <urn:tessera:under> <http://example.org/HumanResource>"
		update(t, address, "INSERT DATA { "+triple+" GRAPH <urn:x:theirs> { "+triple+" } }")
		m := open(t, engine.Options{Store: address})
		m.load(exampleMarket)
		m.expect(annasRequest, "dataset.country = NZ")
		m.delete("market.ttl", "policy.rules")
		if kept, err := connect(t, address).Ask(t.Context(), "ASK { "+triple+" GRAPH <urn:x:theirs> { "+triple+" } }"); !kept {
			t.Errorf("the other graphs have changed (%v)", err)
		}
	})
}

func TestADataFolderKeepsTheMarket(t *testing.T) {
	options := engine.Options{DataDir: t.TempDir()}
	m := open(t, options)
	revision := m.load(exampleMarket).Revision
	_ = m.Close()
	if m = open(t, options); m.revision() != revision {
		t.Errorf("reopened at %s, not at %s", m.revision(), revision)
	}
	m.expect(annasRequest, "dataset.country = NZ")
}
