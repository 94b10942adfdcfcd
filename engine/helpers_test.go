package engine_test

import (
	"cmp"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/store/storetest"
)

func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }

const prefixes = `@prefix t: <urn:tessera:> . @prefix ex: <http://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> . ` +
	`@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix dct: <http://purl.org/dc/terms/> . ` +
	`@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . ` +
	`@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix mc: <http://localhost:8000/ns/mosaicrown/> .` + "\n"

// doc makes a document. Turtle gets the usual prefixes as its first line.
func doc(name, content string) engine.Document {
	if strings.HasSuffix(name, ".ttl") {
		content = prefixes + content
	}
	return engine.Document{Name: name, Content: []byte(content)}
}

type market struct {
	*engine.Engine
	t testing.TB
}

func open(t testing.TB, options engine.Options) market {
	t.Helper()
	if options.MaxStaleness == 0 && options.Store != "" {
		// A test that changes the store behind the engine's back wants that seen at once.
		options.MaxStaleness = time.Nanosecond
	}
	e, err := engine.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	return market{e, t}
}

func onEachStore(t *testing.T, test func(t *testing.T, m market)) {
	t.Helper()
	storetest.Each(t, func(t *testing.T, address string) { test(t, open(t, engine.Options{Store: address})) })
}

func (m market) put(documents ...engine.Document) engine.Receipt {
	m.t.Helper()
	receipt, err := m.Put(m.t.Context(), documents...)
	if err != nil {
		m.t.Fatal(err)
	}
	return receipt
}

func (m market) load(paths ...string) engine.Receipt {
	m.t.Helper()
	documents, err := engine.ReadFiles(paths...)
	if err != nil {
		m.t.Fatal(err)
	}
	return m.put(documents...)
}

func (m market) delete(names ...string) {
	m.t.Helper()
	if _, err := m.Delete(m.t.Context(), names...); err != nil {
		m.t.Fatal(err)
	}
}

const exampleMarket = "../examples/market"

// request reads "SUBJECT OBJECT OPERATION PURPOSE key=value...".
func request(text string) policy.Request {
	words := strings.Fields(text)
	r := policy.Request{Subject: words[0], Object: words[1], Operation: words[2], Purpose: words[3], Context: map[string]any{}}
	for _, pair := range words[4:] {
		key, value, _ := strings.Cut(pair, "=")
		r.Context[key] = strings.Split(value, ",")
	}
	return r
}

func (m market) decide(r policy.Request) policy.Decision {
	m.t.Helper()
	decision, err := m.Decide(m.t.Context(), r)
	if err != nil {
		m.t.Fatal(err)
	}
	return decision
}

// answer is "granted", the filter's text, or the reason of a denial.
func answer(d policy.Decision) string {
	switch d.Outcome {
	case policy.Conditional:
		return d.Filter.Text
	case policy.Denied:
		return string(d.Reason)
	}
	return string(d.Outcome)
}

// expect takes requests and their answers by turns.
func (m market) expect(pairs ...string) {
	m.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := answer(m.decide(request(pairs[i]))); got != pairs[i+1] {
			m.t.Errorf("%s: got %s, want %s", pairs[i], got, pairs[i+1])
		}
	}
}

func ruleNames(d policy.Decision) string {
	var names []string
	for _, rule := range d.Rules {
		names = append(names, string(rule.Sign)+cmp.Or(rule.Name, rule.ID))
	}
	return strings.Join(names, " ")
}

func wantError(t testing.TB, err, kind error, parts ...string) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Errorf("got the error %v, want one of the kind %q", err, kind)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q:\n%v", part, err)
		}
	}
}

// rounds returns how often to repeat something. Fuseki takes many times as long, and gets a sixth.
func rounds(t *testing.T, n uint64) uint64 {
	if strings.HasSuffix(t.Name(), "/fuseki") {
		return n / 6
	}
	return n
}
