package lookup

import (
	"cmp"
	"math/big"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// Thing is what the store says of a subject, a dataset, an operation or a purpose.
type Thing struct {
	IRI, Name string
	evaluate.Place
	// Parents are directly above it.
	Parents []string
	// Properties lack what is above it, which few conditions read.
	Properties Properties
	// Owner, Attributes and Source are those of a dataset. Its attributes are sorted by name, and its source is what it is an output of.
	Owner      string
	Attributes []evaluate.Attribute
	Source     string

	// above and overlapping are the hashes of Place.
	above, overlapping hashes
	key                string
	columns            map[string]bool
	// ingestion is nil for a dataset that has none of Tessera's properties for ingestions.
	ingestion *ingestionFacts
	restsOn   []schema.Touch
	rows      int
}

type ingestionFacts struct {
	isVirtual bool
	amounts   map[string][]string
	// changed has the IRIs of the attributes that are t:changed.
	changed map[string]bool
}

// Any overlaps everything, and anonymous has no properties, so neither needs a query.
var (
	anyThing       = &Thing{IRI: vocab.Any, Name: "Any", Place: evaluate.Place{Above: evaluate.SetOf(vocab.Any)}, above: hashesOf([]string{vocab.Any})}
	anonymousThing = &Thing{IRI: vocab.Anonymous, Name: "anonymous", Place: evaluate.Place{Above: evaluate.SetOf(vocab.Any, vocab.Anonymous)},
		above: hashesOf([]string{vocab.Any, vocab.Anonymous})}
)

// IsTouchedBy reports whether a write may have changed what is known of the thing.
func (t *Thing) IsTouchedBy(touched map[schema.Touch]bool) bool {
	return slices.ContainsFunc(t.restsOn, func(touch schema.Touch) bool { return touched[touch] })
}

// IsVirtual reports whether the thing is an output that is computed at each read.
func (t *Thing) IsVirtual() bool { return t.ingestion != nil && t.ingestion.isVirtual }

// IsChanged reports whether an output records an attribute as changed by a step.
func (t *Thing) IsChanged(attribute evaluate.Attribute) bool {
	return t.ingestion != nil && t.ingestion.changed[attribute.IRI]
}

// Amount returns one of schema.Amounts, or nil if a dataset does not state it: of several, the least budget and the most spent.
func (t *Thing) Amount(property string) (found *big.Rat) {
	isBudget := property == schema.EpsilonBudget || property == schema.DeltaBudget
	for _, text := range cmp.Or(t.ingestion, &ingestionFacts{}).amounts[property] {
		if amount, ok := schema.ReadAmount(text); ok && (found == nil || (amount.Cmp(found) < 0) == isBudget) {
			found = amount
		}
	}
	return found
}
