// Package provenance writes the catalog entry of an output, with PROV-O's account of how it was made.
package provenance

import (
	"bytes"
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/vocab"
)

// Entry is an output that is about to enter the catalog.
type Entry struct {
	Plan   lookup.Plan
	Output *lookup.Output
	// Metadata are the source's.
	Metadata []lookup.Property
	// Columns are the output's attributes, and Changed those of them that a step has changed or made.
	Columns, Changed []string
	Virtual          bool
	Time             time.Time
}

type graph struct {
	triples []vocab.Triple
	blanks  int
}

func (g *graph) add(subject vocab.Term, predicate string, object vocab.Term) {
	g.triples = append(g.triples, vocab.Triple{Subject: subject, Predicate: vocab.IRI(predicate), Object: object})
}

func (g *graph) addBlank(subject vocab.Term, predicate string) vocab.Term {
	g.blanks++
	blank := vocab.Blank(strconv.Itoa(g.blanks))
	g.add(subject, predicate, blank)
	return blank
}

func (g *graph) turtle() ([]byte, error) {
	var text bytes.Buffer
	err := turtle.Write(&text, g.triples, schema.Prefixes)
	return text.Bytes(), err
}

// Turtle returns the entry as a document.
func (e Entry) Turtle() ([]byte, error) {
	var g graph
	output, from := vocab.IRI(e.Output.IRI), e.Plan.Source
	g.add(output, vocab.Type, vocab.IRI(schema.Dataset.Class()))
	g.add(output, schema.Identifier, vocab.Text(e.Output.Name))
	g.add(output, map[bool]string{false: schema.OutputOf, true: schema.VirtualOf}[e.Virtual], vocab.IRI(from.IRI))
	for _, category := range from.Parents {
		if category != vocab.Any {
			g.add(output, vocab.DCAT+"theme", vocab.IRI(category))
		}
	}
	e.copyMetadata(&g, "", output)
	for _, name := range e.Columns {
		original := iriOf(from.Attributes, name)
		iri := schema.OutputAttribute(output.Value, from.IRI, original, name)
		if e.Output.Existing != nil {
			iri = cmp.Or(iriOf(e.Output.Existing.Attributes, name), iri)
		}
		g.add(output, schema.Attribute, vocab.IRI(iri))
		g.add(vocab.IRI(iri), schema.Identifier, vocab.Text(name))
		if slices.Contains(e.Changed, name) && !e.Virtual {
			g.add(vocab.IRI(iri), schema.Changed, vocab.Typed("true", vocab.XSD+"boolean"))
		}
		if original != "" {
			e.copyMetadata(&g, original, vocab.IRI(iri))
		}
	}
	e.addActivity(&g, output)
	return g.turtle()
}

func iriOf(attributes []evaluate.Attribute, name string) string {
	for _, attribute := range attributes {
		if attribute.Name == name {
			return attribute.IRI
		}
	}
	return ""
}

// copyMetadata leaves out what holds of the source alone: its name, its place, its history and where its rows are.
func (e Entry) copyMetadata(g *graph, attribute string, to vocab.Term) {
	for _, p := range e.Metadata {
		isOwn := slices.ContainsFunc([]string{vocab.Tessera, vocab.PROV}, func(namespace string) bool { return strings.HasPrefix(p.Predicate, namespace) })
		if p.Attribute == attribute && !isOwn && !market.Relates(p.Predicate) &&
			!slices.Contains([]string{vocab.Type, schema.Identifier, vocab.DCAT + "distribution"}, p.Predicate) {
			g.copy(to, p)
		}
	}
}

func (g *graph) copy(to vocab.Term, p lookup.Property) {
	if p.Value.Kind != vocab.IRIKind || !strings.HasPrefix(p.Value.Value, schema.BlankPrefix) {
		g.add(to, p.Predicate, p.Value)
		return
	}
	blank := g.addBlank(to, p.Predicate)
	for _, part := range p.Parts {
		if !strings.HasPrefix(part.Predicate, vocab.Tessera) {
			g.copy(blank, part)
		}
	}
}

func (e Entry) addActivity(g *graph, output vocab.Term) {
	const t = vocab.Tessera
	from := vocab.IRI(e.Plan.Source.IRI)
	g.add(output, vocab.PROV+"wasDerivedFrom", from)
	activity := g.addBlank(output, vocab.PROV+"wasGeneratedBy")
	g.add(activity, vocab.Type, vocab.IRI(vocab.PROV+"Activity"))
	g.add(activity, vocab.PROV+"used", from)
	g.add(activity, vocab.PROV+"endedAtTime", vocab.Typed(e.Time.UTC().Format(time.RFC3339), vocab.XSD+"dateTime"))
	for i, step := range e.Output.Steps {
		node := g.addBlank(activity, t+"step")
		g.add(node, t+"order", vocab.Typed(strconv.Itoa(i+1), vocab.XSD+"integer"))
		g.add(node, t+"method", vocab.Text(step.Method))
		g.add(node, t+"rule", vocab.Text(step.Rule.ID))
		for _, name := range step.Attributes {
			g.add(node, t+"on", vocab.Text(name))
		}
		for _, name := range slices.Sorted(maps.Keys(step.Parameters)) {
			for _, value := range step.Parameters[name] {
				if name != "key" {
					g.add(node, t+"parameter", vocab.Text(name+"="+value))
				}
			}
		}
	}
}

// Spending returns the document that says what a source has spent.
func Spending(source string, totals map[string]*big.Rat) ([]byte, error) {
	var g graph
	for _, property := range slices.Sorted(maps.Keys(totals)) {
		total, _ := totals[property].Float64()
		g.add(vocab.IRI(source), property, vocab.Typed(strconv.FormatFloat(total, 'g', -1, 64), vocab.XSD+"double"))
	}
	return g.turtle()
}
