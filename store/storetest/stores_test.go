package storetest

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

// scripts/test runs this one first, by name, to fetch the stores.
func TestBothStoresStart(t *testing.T) {
	Each(t, func(t *testing.T, address string) {
		if !newTrial(t, address).ask(`ASK {}`) {
			t.Error("the empty pattern does not match")
		}
	})
}

func TestSuite(t *testing.T) {
	Each(t, Suite)
	t.Run("oxigraph in memory", func(t *testing.T) { Suite(t, Oxigraph(t)) })
}

func TestNestedAndParallelStoresAreApart(t *testing.T) {
	Each(t, func(t *testing.T, outer string) {
		t.Parallel()
		newTrial(t, outer).update(`INSERT DATA { GRAPH :g { :a :p 1.50 } }`)
		Each(t, func(t *testing.T, inner string) {
			t.Parallel()
			s := newTrial(t, inner)
			s.wantValues(`{ GRAPH ?x { ?s ?p ?o } } UNION { ?x ?p ?o }`)
			s.update(`INSERT DATA { GRAPH :g { :a :p 1.50 } }`)
		})
	})
}

func TestLargeUpdateLands(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 300,000 triples")
	}
	var update strings.Builder
	update.WriteString("INSERT DATA { GRAPH :g {\n")
	for i := range 50_000 {
		fmt.Fprintf(&update, ":rule%d a :Rule ; :name \"rule %d\" ; :target :d%d , :e%d ; :rank %d ; :by :s%d .\n", i, i, i%999, i%99, i, i%9)
	}
	update.WriteString("} }")
	Each(t, func(t *testing.T, address string) {
		s := newTrial(t, address)
		s.update(update.String())
		s.wantValues(`SELECT (COUNT(*) AS ?x) { GRAPH :g { ?s ?p ?o } }`, "300000")
	})
}

// Fuseki's cache hides what TDB2 does to a literal on its way to the disk.
func TestLiteralsSurviveRestartOfFuseki(t *testing.T) {
	server, err := startFuseki()
	requireFuseki(t, err)
	t.Cleanup(server.close)
	name, err := server.createDataset()
	if err != nil {
		t.Fatal(err)
	}
	s := newTrial(t, server.url()+"/"+name)
	written := s.writeCanonical(append(awkwardLiterals(), randomLiterals(2, 3000)...))
	server.process.Kill()
	if err := server.launch(); err != nil {
		t.Fatal(err)
	}
	s.checkWritten(written)
}

func TestFusekiWithoutJava(t *testing.T) {
	for _, test := range []struct {
		ci, want string
		fails    bool
	}{
		{"", "FUSEKI WAS SKIPPED", false},
		{"true", "needs Java", true},
	} {
		command := exec.Command(os.Args[0], "-test.run=^TestBothStoresStart$/^fuseki$")
		command.Env = append(os.Environ(), "PATH="+t.TempDir(), "CI="+test.ci)
		printed, err := command.CombinedOutput()
		if (err != nil) != test.fails || !strings.Contains(string(printed), test.want) {
			t.Errorf("CI=%q: %v\n%s", test.ci, err, printed)
		}
	}
}
