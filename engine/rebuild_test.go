package engine_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/store/storetest"
)

func marketGraphs(t *testing.T, address string) (graphs []string) {
	rows, err := connect(t, address).Select(t.Context(), `SELECT ?g { GRAPH ?g { } FILTER (REGEX(STR(?g), "graph:market:[^:]*$")) }`)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		graphs = append(graphs, row["g"].Value)
	}
	return graphs
}

func marketGraph(t *testing.T, address string) []string {
	rows, err := connect(t, address).Select(t.Context(), `SELECT * { GRAPH ?g { ?s ?p ?o } FILTER (CONTAINS(STR(?g), "graph:market")) }`)
	if err != nil {
		t.Fatal(err)
	}
	var triples []string
	for _, row := range rows {
		triples = append(triples, fmt.Sprint(strings.Split(row["g"].Value, ":")[5:], row["s"].Value, " ", row["p"].Value, " ", row["o"]))
	}
	slices.Sort(triples)
	return triples
}

func randomDocument(rng *rand.Rand) engine.Document {
	pick := func(items ...string) string { return items[rng.IntN(len(items))] }
	node := func() string { return pick("a", "b", "c", "d", "e", "read") }
	if rng.IntN(4) == 0 {
		return doc(pick("p.rules", "q.rules"), fmt.Sprintf("⟨%s, %s, %s, %s, subject.n > %s, +⟩",
			pick("Any", "Any", node()), pick("Any", "Any", node(), node()+".{x}"), pick("use", "use", node()), pick("Any", "Any", node()), pick("1.50", "1e3", "2020-01-01T10:00")))
	}
	var text strings.Builder
	for range 1 + rng.IntN(2) {
		text.WriteString("ex:" + node() + " " + pick(
			"a "+pick("t:Group", "t:Operation", "t:Purpose", "t:Subject", "dcat:Dataset ; t:attribute ex:x", "skos:Concept"), "a "+pick("t:Group", "t:Operation"),
			"skos:broader ex:"+node(), "skos:broader ex:"+node(), "skos:narrower ex:"+node(), "owl:equivalentClass ex:"+node(), "rdfs:subClassOf t:Purpose",
			`dct:identifier "`+pick("a", "z", "print")+`"`, "ex:n "+pick("1.50", "1.5", "[ ex:m 01 ]"),
			"a dcat:Dataset", "a t:Restricted", "ex:"+node()+" ex:"+node(), `a t:Predicate ; t:means "subject.n = 1"`) + " .\n")
	}
	return doc(pick("1", "2", "3", "4", "5")+".ttl", text.String())
}

// Writes, refused or not, change the store by differences. What they come to must be what the documents come to at once.
func TestTheStoreIsAlwaysWhatItsDocumentsSay(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		rng := rand.New(rand.NewPCG(5, 6))
		m := open(t, engine.Options{Store: address})
		accepted := 0
		for round := range rounds(t, 12) {
			for range 60 {
				write := engine.Write{Put: []engine.Document{randomDocument(rng)}}
				if rng.IntN(5) == 0 {
					write = engine.Write{Delete: []string{write.Put[0].Name}}
				}
				author := m.as([]engine.Role{engine.Admin, engine.Admin, engine.Owner, engine.Editor}[rng.IntN(4)], []string{"x", "y"}[rng.IntN(2)])
				if _, err := m.Write(author, write); err == nil {
					accepted++
				} else if errors.Is(err, engine.ErrUnavailable) {
					t.Fatal(err)
				}
			}
			byDifferences := marketGraph(t, address)
			_ = m.Close()
			// A store of another built-in vocabulary is made anew from its documents.
			update(t, address, `DELETE WHERE { GRAPH t:graph:head { t:market t:derivation ?d } } ; INSERT DATA { GRAPH t:graph:head { t:market t:derivation "old" } }`)
			m = open(t, engine.Options{Store: address})
			if atOnce := marketGraph(t, address); !slices.Equal(byDifferences, atOnce) {
				only := func(a, b []string) []string {
					return slices.DeleteFunc(slices.Clone(a), func(triple string) bool { return slices.Contains(b, triple) })
				}
				t.Fatalf("round %d: left over: %v; missing: %v", round, only(byDifferences, atOnce), only(atOnce, byDifferences))
			}
		}
		if accepted < int(rounds(t, 90)) {
			t.Errorf("only %d writes were valid", accepted)
		}
	})
}

func TestALargeWriteLandsWholeOrNotAtAll(t *testing.T) {
	var crowd strings.Builder
	for i := range 4000 {
		fmt.Fprintf(&crowd, "ex:s%d a t:Subject ; odrl:partOf ex:Tele ; ex:citizenship 'NZ' .\n", i)
	}
	const newcomer = "s2999 InsurancePlan.{name} read Research"
	storetest.Each(t, func(t *testing.T, address string) {
		proxy := storetest.NewProxy(t, address)
		m := open(t, engine.Options{Store: proxy.URL()})
		follower := open(t, engine.Options{Store: address, ReadOnly: true, NoCache: true})
		m.load(exampleMarket)
		// By the time of the commit, all triples are in the store, and none is in force.
		proxy.Before(func(body string) {
			if strings.Contains(body, "guard") {
				follower.expect(newcomer, "unknown-subject")
				proxy.Set(storetest.Down)
			}
		})
		_, err := m.Put(t.Context(), doc("crowd.ttl", crowd.String()))
		wantError(t, err, engine.ErrUnavailable)
		proxy.Before(nil)
		proxy.Set(storetest.None)
		if m.expect(newcomer, "unknown-subject"); len(marketGraphs(t, address)) != 2 {
			t.Error("the write did not go into a graph of its own")
		}
		m.put(doc("crowd.ttl", crowd.String()))
		follower.expect(newcomer, "dataset.country = NZ", annasRequest, "dataset.country = NZ")
		if graphs := marketGraphs(t, address); len(graphs) != 1 {
			t.Errorf("graphs are left over: %v", graphs)
		}
	})
}
