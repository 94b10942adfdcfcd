package storetest

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Generous, because no test of the suite is about speed.
const suiteTimeout = 2 * time.Minute

// Suite checks all that Tessera needs of a store, and the ways in which stores
// are known to mislead. The store must be empty and is left with some data.
func Suite(t *testing.T, address string) {
	for _, test := range []struct {
		name string
		run  func(trial)
	}{
		{"terms come back as they were written", termsComeBack},
		{"ASK answers both ways", askAnswersBothWays},
		{"a refusal carries the store's message", refusalCarriesMessage},
		{"a query that times out gives no rows", timeoutGivesNoRows},
		{"a zero-length path needs its node in the graph", zeroLengthPath},
		{"a path stays in one graph", pathStaysInOneGraph},
		{"an update lands whole or not at all", updateIsAtomic},
		{"a guard stops the whole update", guardStopsUpdate},
		{"escapes are read once, and not in keywords", escapesAreReadOnce},
		{"IRIs without dot segments are kept", irisAreKept},
		{"respelt literals keep their canonical form", respeltLiterals},
		{"canonical decimals can be deleted", decimalsCanBeDeleted},
		{"canonical literals survive", func(s trial) { s.checkLiterals(awkwardLiterals()) }},
		{"random canonical literals survive", func(s trial) { s.checkLiterals(randomLiterals(1, 3000)) }},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(newTrial(t, address)) })
	}
}

// trial is one test's use of a store. In its SPARQL, the prefix ":" is a
// namespace of its own.
type trial struct {
	*testing.T
	address   string
	client    *store.Client
	namespace string
}

func newTrial(t *testing.T, address string) trial {
	t.Helper()
	client, err := store.New(address, store.Options{Timeout: suiteTimeout})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	namespace := fmt.Sprintf("%stest:%08x:", vocab.Tessera, crc32.ChecksumIEEE([]byte(t.Name())))
	return trial{T: t, address: address, client: client, namespace: namespace}
}

func (s trial) prefixed(text string) string {
	return "PREFIX : <" + s.namespace + ">\nPREFIX xsd: <" + vocab.XSD + ">\n" + text
}

func (s trial) tryUpdate(update string) error {
	return s.client.Update(s.Context(), s.prefixed(update))
}

func (s trial) update(update string) {
	s.Helper()
	if err := s.tryUpdate(update); err != nil {
		s.Fatal(err)
	}
}

func (s trial) rows(query string) []store.Row {
	s.Helper()
	rows, err := s.client.Select(s.Context(), s.prefixed(query))
	if err != nil {
		s.Fatal(err)
	}
	return rows
}

func (s trial) ask(query string) bool {
	s.Helper()
	answer, err := s.client.Ask(s.Context(), s.prefixed(query))
	if err != nil {
		s.Fatal(err)
	}
	return answer
}

// values returns those of ?x, sorted and without the test's namespace.
func (s trial) values(pattern string) []string {
	s.Helper()
	var values []string
	for _, row := range s.rows("SELECT ?x { " + pattern + " }") {
		values = append(values, strings.TrimPrefix(row["x"].Value, s.namespace))
	}
	slices.Sort(values)
	return values
}

func (s trial) wantValues(pattern string, want ...string) {
	s.Helper()
	if got := s.values(pattern); !slices.Equal(got, want) {
		s.Errorf("%s gives %q, want %q", pattern, got, want)
	}
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)

// spell writes an IRI or a literal in SPARQL.
func spell(term vocab.Term) string {
	if term.Kind == vocab.IRIKind {
		return "<" + term.Value + ">"
	}
	quoted := `"` + quoter.Replace(term.Value) + `"`
	switch {
	case term.Language != "":
		return quoted + "@" + term.Language
	case term.Datatype != "":
		return quoted + "^^<" + term.Datatype + ">"
	}
	return quoted
}

// numbered states each term once in a graph, with its index as the subject.
func numbered(graph string, terms []vocab.Term) string {
	var text strings.Builder
	for i, term := range terms {
		fmt.Fprintf(&text, ":%d :value %s .\n", i, spell(term))
	}
	return "{ GRAPH " + graph + " {\n" + text.String() + "} }"
}

// readNumbered returns what is left of numbered terms, by index.
func (s trial) readNumbered(graph string) map[int]vocab.Term {
	s.Helper()
	terms := map[int]vocab.Term{}
	for _, row := range s.rows("SELECT * { GRAPH " + graph + " { ?index :value ?term } }") {
		index, err := strconv.Atoi(strings.TrimPrefix(row["index"].Value, s.namespace))
		if err != nil {
			s.Fatal(err)
		}
		terms[index] = row["term"]
	}
	return terms
}

func (s trial) wantKept(terms []vocab.Term) {
	s.Helper()
	s.update("INSERT DATA " + numbered(":kept", terms))
	got := s.readNumbered(":kept")
	for i, want := range terms {
		if got[i] != want {
			s.Errorf("wrote %+v, read %+v", want, got[i])
		}
	}
}
