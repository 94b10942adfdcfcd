// Package benchmarket makes the market that speed is measured on. It has as
// many subjects as rules, and a fifth as many datasets of twelve attributes.
// No rule has a row condition, so an engine that answers only yes or no can
// express all of it.
package benchmarket

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Request is a request, and a Rule without its sign and conditions.
type Request struct {
	Subject    string   `json:"subject"`
	Object     string   `json:"object"`
	Attributes []string `json:"attributes"`
	Operation  string   `json:"operation"`
	Purpose    string   `json:"purpose"`
}

// Rule is on all attributes if it has none.
type Rule struct {
	Request
	Forbids bool
	// Country, if set, must be the subject's. Cleared wants the dataset's level to be within the subject's.
	Country string
	Cleared bool
}

// Market has its things by name. Parents has the edges of all four hierarchies, less those to Any.
type Market struct {
	Groups, Categories, Purposes, Operations, Subjects, Datasets []string

	Parents map[string][]string
	Country map[string]string
	// Level is a subject's clearance or a dataset's level.
	Level map[string]int
	Rules []Rule

	rng *rand.Rand
	// witnesses has a request that each rule was made to cover.
	witnesses []Request
	leaves    struct{ operations, purposes []string }
}

// Columns are the attributes of every dataset.
var Columns = names("col", 12)

func names(prefix string, count int) []string {
	all := make([]string, count)
	for i := range all {
		all[i] = prefix + strconv.Itoa(i)
	}
	return all
}

// tree returns the nodes of a tree in which each has fan children, and its leaves.
func (m *Market) tree(prefix string, size, fan int) (nodes, leaves []string) {
	nodes = names(prefix, size)
	for i := fan; i < size; i++ {
		m.Parents[nodes[i]] = []string{nodes[i/fan-1]}
	}
	return nodes, nodes[(size-1)/fan:]
}

func (m *Market) pick(items []string) string { return items[m.rng.IntN(len(items))] }

func (m *Market) sample(items []string, count int) (some []string) {
	for len(some) < count {
		if item := m.pick(items); !slices.Contains(some, item) {
			some = append(some, item)
		}
	}
	slices.Sort(some)
	return some
}

// Above returns all that a node lies under, less Any.
func (m *Market) Above(node string) (above []string) {
	for _, parent := range m.Parents[node] {
		above = append(append(above, parent), m.Above(parent)...)
	}
	slices.Sort(above)
	return slices.Compact(above)
}

// New returns the market with a number of rules.
func New(rules int) *Market {
	m := &Market{
		rng: rand.New(rand.NewPCG(1, 1)), Country: map[string]string{}, Level: map[string]int{},
		Subjects: names("u", rules), Datasets: names("d", max(10, rules/5)),
		Operations: []string{"Access", "Manage", "read", "download", "browse", "analyze", "purge", "amend"},
		Parents: map[string][]string{
			"read": {"Access"}, "download": {"Access"}, "browse": {"Access"}, "analyze": {"Access"}, "purge": {"Manage"}, "amend": {"Manage"},
		},
	}
	var groups, categories []string
	m.Groups, groups = m.tree("G", max(30, rules/30), 5)
	m.Categories, categories = m.tree("C", max(20, rules/100), 4)
	m.Purposes, m.leaves.purposes = m.tree("P", 60, 4)
	m.leaves.operations = m.Operations[2:]
	for _, subject := range m.Subjects {
		m.Parents[subject], m.Level[subject] = m.sample(groups, 2), 1+m.rng.IntN(5)
		m.Country[subject] = m.pick([]string{"NZ", "IT", "DE", "FR", "US", "BR"})
	}
	for _, dataset := range m.Datasets {
		m.Parents[dataset], m.Level[dataset] = m.sample(categories, 1), 1+m.rng.IntN(5)
	}
	for range rules {
		m.addRule(m.draw())
	}
	return m
}

func (m *Market) draw() Request {
	return Request{m.pick(m.Subjects), m.pick(m.Datasets), m.sample(Columns, 1+m.rng.IntN(4)), m.pick(m.leaves.operations), m.pick(m.leaves.purposes)}
}

func (m *Market) addRule(witness Request) {
	chance := func(p float64) bool { return m.rng.Float64() < p }
	widen := func(node string, keep, toAny float64, itself ...string) string {
		switch {
		case chance(keep):
			return node
		case chance(toAny):
			return "Any"
		}
		return m.pick(append(m.Above(node), itself...))
	}
	rule := Rule{Forbids: chance(0.1), Cleared: chance(0.1), Request: Request{
		Subject: widen(witness.Subject, 0.2, 0.01), Object: widen(witness.Object, 0.9, 0.01),
		Operation: widen(witness.Operation, 0, 0.1, witness.Operation), Purpose: widen(witness.Purpose, 0, 0.1, witness.Purpose),
	}}
	if rule.Object == witness.Object && chance(0.3) {
		rule.Attributes = slices.Compact(slices.Sorted(slices.Values(slices.Concat(witness.Attributes, m.sample(Columns, 3)))))
	}
	if chance(0.2) {
		rule.Country = m.Country[witness.Subject]
	}
	m.Rules, m.witnesses = append(m.Rules, rule), append(m.witnesses, witness)
}

// Requests returns requests of which no two are alike. Most lie near a rule, so that grants and prohibitions are both common.
func (m *Market) Requests(count int) (requests []Request) {
	for seen := map[string]bool{}; len(requests) < count; {
		r := m.draw()
		if m.rng.Float64() < 0.6 {
			near := m.witnesses[m.rng.IntN(len(m.witnesses))]
			near.Attributes = r.Attributes
			r = near
		}
		if key := fmt.Sprint(r); !seen[key] {
			seen[key], requests = true, append(requests, r)
		}
	}
	return requests
}

// Turtle writes the market less its rules.
func (m *Market) Turtle() []byte {
	text := []byte("@prefix : <http://example.org/bench/> .\n@prefix t: <urn:tessera:> .\n@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n" +
		"@prefix odrl: <http://www.w3.org/ns/odrl/2/> .\n@prefix dcat: <http://www.w3.org/ns/dcat#> .\n")
	declare := func(nodes []string, class, edge string, more func(node string) string) {
		for _, node := range nodes {
			text = fmt.Appendf(text, ":%s a %s ; %s %s%s .\n", node, class, edge, strings.Replace(":"+strings.Join(m.Parents[node], ", :")+" ", ": ", "t:Any ", 1), more(node))
		}
	}
	nothing := func(string) string { return "" }
	declare(m.Groups, "t:Group", "skos:broader", nothing)
	declare(m.Categories, "t:Category", "skos:broader", nothing)
	declare(m.Purposes, "t:Purpose", "skos:broader", nothing)
	declare(m.Operations, "t:Operation", "skos:broader", nothing)
	declare(m.Subjects, "t:Subject", "odrl:partOf", func(s string) string { return fmt.Sprintf("; :country %q ; :clearance %d", m.Country[s], m.Level[s]) })
	declare(m.Datasets, "dcat:Dataset", "dcat:theme", func(d string) string {
		prefix := "<http://example.org/bench/" + d + "/"
		return fmt.Sprintf("; :level %d ; t:attribute %s%s>", m.Level[d], prefix, strings.Join(Columns, ">, "+prefix))
	})
	return text
}

// Notation writes the rules.
func (m *Market) Notation() (text []byte) {
	for i, r := range m.Rules {
		onSubject, view, onObject, sign := "_", "", "_", "+"
		if r.Country != "" {
			onSubject = "subject.country = " + r.Country
		}
		if r.Attributes != nil {
			view = ".{" + strings.Join(r.Attributes, ", ") + "}"
		}
		if r.Cleared {
			onObject = "d_metadata.level <= subject.clearance"
		}
		if r.Forbids {
			sign = "-"
		}
		text = fmt.Appendf(text, "rule: r%d\nsubject: (%s, %s)\nobject: (%s%s, %s)\noperation: %s\npurpose: %s\nsign: %s\n\n",
			i, r.Subject, onSubject, r.Object, view, onObject, r.Operation, r.Purpose, sign)
	}
	return text
}
