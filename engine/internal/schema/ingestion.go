package schema

import (
	"math/big"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

// The terms that documents describe outputs with.
const (
	Ingest        = vocab.Tessera + "ingest"
	OutputOf      = vocab.Tessera + "outputOf"
	VirtualOf     = vocab.Tessera + "virtualOf"
	Changed       = vocab.Tessera + "changed"
	EpsilonBudget = vocab.Tessera + "epsilonBudget"
	DeltaBudget   = vocab.Tessera + "deltaBudget"
	EpsilonSpent  = vocab.Tessera + "epsilonSpent"
	DeltaSpent    = vocab.Tessera + "deltaSpent"
)

// Amounts are the properties of a source that ReadAmount reads.
var Amounts = []string{EpsilonBudget, DeltaBudget, EpsilonSpent, DeltaSpent}

// ReadAmount reads an ε or a δ as the decimal that it was written as, so that 0.1 three times is 0.3.
func ReadAmount(text string) (amount *big.Rat, ok bool) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || number < 0 {
		return nil, false
	}
	return new(big.Rat).SetString(strconv.FormatFloat(number, 'g', -1, 64))
}

// MaxLineage is how many outputs of outputs there may be in a line.
const MaxLineage = 16

// Transformation is what an ingestion rule prescribes.
type Transformation struct {
	Steps   []Step   `json:"steps"`
	Outputs []Output `json:"outputs"`
	// Regulation is the rule's dct:conformsTo.
	Regulation string `json:"regulation,omitempty"`
}

// Step is a method with its parameters in canonical form. A list has attributes by IRI or by name.
type Step struct {
	Method     string              `json:"method"`
	Parameters map[string][]string `json:"parameters,omitempty"`
}

// Output is a dataset as a rule names it, by a name or an IRI. A segment "dataset" stands for the source's name.
type Output struct {
	Name string `json:"name,omitempty"`
	IRI  string `json:"iri,omitempty"`
}

const sourceKeyword = "dataset"

// IsFixed reports whether the output is the same for every source.
func (o Output) IsFixed() bool {
	return !slices.Contains(strings.Split(o.Name+o.IRI, "/"), sourceKeyword)
}

// For returns the output of one source. It always has a Name, and an IRI only if the rule gave one.
func (o Output) For(sourceIRI, sourceName string) Output {
	fill := func(text, name string) string {
		segments := strings.Split(text, "/")
		for i := range segments {
			if segments[i] == sourceKeyword {
				segments[i] = name
			}
		}
		return strings.Join(segments, "/")
	}
	if o.IRI == "" {
		return Output{Name: fill(o.Name, sourceName)}
	}
	iri := fill(o.IRI, strings.TrimPrefix(source.IRIOf(sourceName), source.Base))
	return Output{Name: nameBeside(iri, sourceIRI), IRI: iri}
}

// nameBeside names an output by where its IRI parts from the source's; on another host, by its last two segments.
func nameBeside(iri, sourceIRI string) string {
	const authority = 3 // "http:", "" and the host
	own, other := strings.Split(iri, "/"), strings.Split(sourceIRI, "/")
	shared := 0
	for shared < min(len(own), len(other))-1 && own[shared] == other[shared] {
		shared++
	}
	if shared < authority {
		shared = max(authority, len(own)-2)
	}
	if shared >= len(own) {
		return vocab.LocalName(iri)
	}
	name := strings.Join(own[shared:], "/")
	if plain, err := url.PathUnescape(name); err == nil {
		return plain
	}
	return name
}

// OutputAttribute returns the IRI that an attribute of a source has in an output. One that a step makes has no attributeIRI.
func OutputAttribute(outputIRI, sourceIRI, attributeIRI, name string) string {
	if segment, isInside := strings.CutPrefix(attributeIRI, sourceIRI+"/"); isInside {
		return outputIRI + "/" + segment
	}
	return outputIRI + "/" + strings.ReplaceAll(url.PathEscape(name), ".", "%2E")
}
