// Package reference is for tests. It makes random markets, and decides on them
// row by row in the plainest way, sharing no code with the engine.
package reference

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Properties maps a name to its values.
type Properties map[string][]string

// Hierarchy maps each node to its parents. Any is above all.
type Hierarchy map[string][]string

// Under reports whether a node is at or under another.
func (h Hierarchy) Under(node, above string) bool {
	return node == above || above == "Any" || slices.ContainsFunc(h[node], func(parent string) bool { return h.Under(parent, above) })
}

// Nodes returns the nodes in order.
func (h Hierarchy) Nodes() []string { return slices.Sorted(maps.Keys(h)) }

func (h Hierarchy) overlap(a, b string) bool {
	return slices.ContainsFunc(append(h.Nodes(), "Any"), func(node string) bool { return h.Under(node, a) && h.Under(node, b) })
}

// Dataset has attributes, each with its metadata.
type Dataset struct {
	Metadata   Properties
	Attributes map[string]Properties
}

// Rule is a permission or a prohibition.
type Rule struct {
	Name, Subject, Object, Operation, Purpose string
	Permits, OnMetadata                       bool
	View                                      []string
	Condition                                 *Condition
}

// Market is all that decisions rest on.
type Market struct {
	Subjects, Objects, Operations, Purposes Hierarchy
	Profiles                                map[string]Properties
	Datasets                                map[string]Dataset
	Rules                                   []Rule
}

// Request is a request. No Attributes means all.
type Request struct {
	Subject, Object, Operation, Purpose string
	OnMetadata                          bool
	Attributes                          []string
	Context                             Properties
}

// Columns are the attributes that a dataset may have.
var Columns = []string{"a", "b", "c"}

// Values are what cells, properties and literals are drawn from. Several spell one number or one time.
var Values = []string{
	"1", "2", "2.0", "10", "-1.5", "9007199254740993", "NZ", "nz", "it's", "2020-01-01", "2020-01-01T01:00:00+01:00", "2021-06-01T12:00:00Z", "200-08-23",
}

// Origins are the values of context.origin.
var Origins = []string{"corp.com", "pc.corp.com", "evilcorp.com", "10.1.1.1", "192.0.2.1"}

// Generator draws markets, requests and rows.
type Generator struct{ *rand.Rand }

// NewGenerator returns the generator of a seed.
func NewGenerator(seed uint64) Generator { return Generator{rand.New(rand.NewPCG(seed, 1))} }

func (g Generator) pick(items ...string) string { return items[g.IntN(len(items))] }

func (g Generator) some(items []string, chance float64) []string {
	return slices.DeleteFunc(slices.Clone(items), func(string) bool { return g.Float64() >= chance })
}

func (g Generator) hierarchy(prefix string, size int) Hierarchy {
	h := Hierarchy{}
	for i := range size {
		h[prefix+strconv.Itoa(i)] = g.some(h.Nodes(), 0.35)
	}
	return h
}

func (g Generator) properties() Properties {
	properties := Properties{}
	for _, name := range g.some([]string{"p", "q"}, 0.8) {
		for range 1 + g.IntN(5)/4 {
			properties[name] = append(properties[name], g.pick(Values...))
		}
	}
	return properties
}

// Market draws a market.
func (g Generator) Market() *Market {
	m := &Market{
		Subjects: g.hierarchy("G", 3), Objects: g.hierarchy("C", 3), Operations: g.hierarchy("o", 4), Purposes: g.hierarchy("P", 5),
		Profiles: map[string]Properties{}, Datasets: map[string]Dataset{},
	}
	groups, categories := m.Subjects.Nodes(), m.Objects.Nodes()
	for i := range 3 {
		subject, name := "s"+strconv.Itoa(i), "D"+strconv.Itoa(i)
		m.Subjects[subject], m.Profiles[subject] = g.some(groups, 0.5), g.properties()
		dataset := Dataset{Metadata: g.properties(), Attributes: map[string]Properties{}}
		for _, column := range g.some(Columns, []float64{1, 0.9, 0.4}[i]) {
			dataset.Attributes[column] = g.properties()
		}
		m.Objects[name], m.Datasets[name] = g.some(categories, 0.5), dataset
	}
	m.Rules = g.Rules(m)
	return m
}

// Rules draws rules for a market.
func (g Generator) Rules(m *Market) []Rule {
	rules := make([]Rule, 8+g.IntN(14))
	for i := range rules {
		permits := g.IntN(4) > 0
		node := func(h Hierarchy) string {
			if g.IntN(10) < 3 || (permits && g.IntN(3) == 0) {
				return "Any"
			}
			return g.pick(h.Nodes()...)
		}
		r := Rule{Name: "r" + strconv.Itoa(i), Permits: permits, OnMetadata: g.IntN(10) == 0,
			Subject: node(m.Subjects), Object: node(m.Objects), Operation: node(m.Operations), Purpose: node(m.Purposes)}
		if r.OnMetadata {
			r.View = g.some([]string{"p", "q"}, 0.3)
		} else if g.IntN(2) == 0 {
			r.View = g.some(slices.Sorted(maps.Keys(m.Datasets[r.Object].Attributes)), 0.7)
		}
		if g.IntN(8) > 0 {
			r.Condition = g.condition(m, g.IntN(3))
		}
		rules[i] = r
	}
	return rules
}

// Request draws a request that names only what the market has.
func (g Generator) Request(m *Market) Request {
	r := Request{
		Subject: g.pick("s0", "s1", "s2", "s0", "s1", "anonymous"), Object: g.pick("D0", "D1", "D2"), OnMetadata: g.IntN(10) == 0,
		Operation: g.pick(append(m.Operations.Nodes(), "Any")...), Purpose: g.pick(append(m.Purposes.Nodes(), "Any")...), Context: g.properties(),
	}
	r.Attributes = g.some(m.AttributesOf(r), 0.5)
	r.Context["time"] = []string{g.pick("2026-01-05T10:00:00Z", "2026-01-05T18:00:00Z", "2026-01-04T10:00:00Z", "soon")}
	if g.IntN(4) > 0 {
		r.Context["origin"] = []string{g.pick(Origins...)}
	}
	return r
}

// Row draws a row. An empty cell is left out.
func (g Generator) Row() map[string]string {
	row := map[string]string{}
	for _, column := range g.some(Columns, 0.85) {
		row[column] = g.pick(slices.Concat(Values, []string{"0", "3", "1e1", "A", "zz", "2019-12-31", "9007199254740992"})...)
	}
	return row
}

// Turtle writes the market less its rules, in all the spellings of an edge.
func (m *Market) Turtle() string {
	var text strings.Builder
	text.WriteString(`@prefix : <http://example.org/> . @prefix t: <urn:tessera:> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix odrl: <http://www.w3.org/ns/odrl/2/> . @prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
`)
	types := map[byte]string{'G': "t:Group", 's': "t:Subject", 'C': "t:Category", 'D': "dcat:Dataset", 'o': "t:Operation", 'P': "t:Purpose"}
	edges := []string{":%s skos:broader :%s .\n", ":%[2]s skos:narrower :%[1]s .\n", ":%s rdfs:subClassOf :%s .\n", ":%s odrl:partOf :%s .\n", ":%s odrl:includedIn :%s .\n"}
	describe := func(node string, properties Properties) {
		for _, name := range slices.Sorted(maps.Keys(properties)) {
			for _, value := range properties[name] {
				fmt.Fprintf(&text, "%s :%s %q .\n", node, name, value)
			}
		}
	}
	for _, h := range []Hierarchy{m.Subjects, m.Objects, m.Operations, m.Purposes} {
		for i, node := range h.Nodes() {
			if len(h[node]) == 0 || i%2 == 0 || node[0] == 's' || node[0] == 'D' {
				fmt.Fprintf(&text, ":%s a %s .\n", node, types[node[0]])
			}
			for j, parent := range h[node] {
				fmt.Fprintf(&text, edges[(i+j)%len(edges)], node, parent)
			}
			describe(":"+node, m.Profiles[node])
			describe(":"+node, m.Datasets[node].Metadata)
			for _, column := range slices.Sorted(maps.Keys(m.Datasets[node].Attributes)) {
				attribute := "<http://example.org/" + node + "/" + column + ">"
				fmt.Fprintf(&text, ":%s t:attribute %s .\n", node, attribute)
				describe(attribute, m.Datasets[node].Attributes[column])
			}
		}
	}
	return text.String()
}

// Notation writes the rules.
func (m *Market) Notation() string {
	var text strings.Builder
	for _, r := range m.Rules {
		object, sign := r.Object, "-"
		if r.OnMetadata {
			object = "META(" + object + ")"
		}
		if len(r.View) > 0 {
			object += ".{" + strings.Join(r.View, ", ") + "}"
		}
		if r.Permits {
			sign = "+"
		}
		fmt.Fprintf(&text, "rule: %s\nsubject: %s\nobject: %s\noperation: %s\npurpose: %s\ncondition: %s\nsign: %s\n\n",
			r.Name, r.Subject, object, r.Operation, r.Purpose, r.Condition, sign)
	}
	return text.String()
}
