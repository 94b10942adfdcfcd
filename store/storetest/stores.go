// Package storetest gives tests real, empty stores, a proxy that injects
// faults, and the suite that every store passes.
//
// Oxigraph is found or installed as package local does it. Fuseki is the jar
// that TESSERA_FUSEKI_JAR names, or is fetched with Maven into the user's
// cache, once. Without Java or Maven, Fuseki is skipped with a notice; if the
// variable CI is set, that is a failure.
package storetest

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"testing"

	"example.com/tessera/store/local"
)

// shared is the one Fuseki of a test process, started when first needed.
var shared struct {
	inMain bool
	once   sync.Once
	server *fuseki
	err    error
}

// Main runs the tests and then stops what they started. A package that calls
// Each needs it:
//
//	func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }
func Main(m *testing.M) int {
	shared.inMain = true
	code := m.Run()
	if shared.server != nil {
		shared.server.close()
	}
	if errors.Is(shared.err, errNoTool) && !underCI() {
		fmt.Fprintf(os.Stderr, "\n*** FUSEKI WAS SKIPPED: %v. The tests ran on Oxigraph alone. ***\n\n", shared.err)
	}
	return code
}

// Each runs a test as the subtests "oxigraph" and "fuseki", each on an empty
// store on disk that is its own until it ends. The test may call t.Parallel.
func Each(t *testing.T, test func(t *testing.T, address string)) {
	t.Helper()
	t.Run("oxigraph", func(t *testing.T) { test(t, startOxigraph(t, t.TempDir())) })
	t.Run("fuseki", func(t *testing.T) { test(t, fusekiDataset(t)) })
}

// Oxigraph returns the address of an empty store in memory, which lasts until
// the test ends.
func Oxigraph(t testing.TB) string {
	t.Helper()
	return startOxigraph(t, "")
}

func startOxigraph(t testing.TB, dir string) string {
	t.Helper()
	server, err := local.Start(t.Context(), local.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	return server.URL()
}

func fusekiDataset(t *testing.T) string {
	t.Helper()
	if !shared.inMain {
		t.Fatal("call storetest.Main from TestMain, so that Fuseki's files are removed at the end")
	}
	shared.once.Do(func() { shared.server, shared.err = startFuseki() })
	requireFuseki(t, shared.err)
	name, err := shared.server.createDataset()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		// The name is never used again, so a dataset left behind harms no test.
		if err := shared.server.deleteDataset(name); err != nil {
			t.Log(err)
		}
	})
	return shared.server.url() + "/" + name
}

// requireFuseki ends a test whose Fuseki did not start.
func requireFuseki(t *testing.T, err error) {
	t.Helper()
	if errors.Is(err, errNoTool) && !underCI() {
		t.Skipf("FUSEKI IS SKIPPED: %v", err)
	}
	if err != nil {
		t.Fatalf("starting Fuseki: %v", err)
	}
}

func underCI() bool { return os.Getenv("CI") != "" }
