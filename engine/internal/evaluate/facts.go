package evaluate

import (
	"slices"
	"time"

	"example.com/tessera/engine/policy"
)

// Facts is all that is known about one request, as read from the store.
type Facts struct {
	Subject, Object, Operation, Purpose Place
	// Owner is the dataset's, if it has one.
	Owner string
	// OnMetadata says that the request is for META(object).
	OnMetadata bool
	// Attributes are those requested. None stands for one nameless attribute.
	Attributes []Attribute
	// Columns holds the names that conditions can read in a row.
	Columns map[string]bool
	// Lineage is set if the dataset is the output of an ingestion.
	Lineage *Lineage

	// Each of these may be nil.
	Profile, Metadata, Context Described
	// AnyContext leaves each condition on the context, and each predicate but PURPOSE, in the filter.
	// Such a filter says when a request would be granted, and is not for rows.
	AnyContext bool
	// Related holds what lies below (or, for OpHasPart, above) each IRI that a condition asks about.
	Related map[Relation][]policy.Value
	// IsWorkingTime is nil if the market's hours are not known.
	IsWorkingTime func(time.Time) bool
	// Answer, if set, gives the value of a call of a predicate that is not built in.
	Answer func(call policy.Condition) (holds, known bool)
}

// Place is where a term lies in its hierarchy. Both sets hold IRIs.
type Place struct {
	// Above holds the term and all that it lies under.
	Above Set
	// Overlaps reports whether something lies at or under both the term and another.
	Overlaps func(iri string) bool
}

// Set is IRIs in order, each once.
type Set []string

// SetOf sorts IRIs in place, and returns a copy without repeats.
func SetOf(iris ...string) Set {
	slices.Sort(iris)
	return slices.Clone(slices.Compact(iris))
}

// Has reports whether the set has an IRI.
func (s Set) Has(iri string) bool {
	if len(s) <= 16 {
		return slices.Contains(s, iri)
	}
	_, found := slices.BinarySearch(s, iri)
	return found
}

// Attribute is an attribute of a dataset, or a property of its metadata.
type Attribute struct {
	IRI, Name string
	Metadata  Properties
}

// Properties maps a name to its values.
type Properties map[string][]policy.Value

// Values returns those of one property.
func (p Properties) Values(name string) []policy.Value { return p[name] }

// Described is something that has properties.
type Described interface {
	Values(name string) []policy.Value
}

func valuesOf(thing Described, name string) []policy.Value {
	if thing == nil {
		return nil
	}
	return thing.Values(name)
}

// Relation is a hierarchy operator and the IRI on its right.
type Relation struct {
	Op  policy.Op
	IRI string
}

func (f *Facts) values(property policy.Operand, attribute Attribute) []policy.Value {
	switch property.Scope {
	case policy.ScopeSubject:
		return valuesOf(f.Profile, property.Name)
	case policy.ScopeDatasetMetadata:
		return valuesOf(f.Metadata, property.Name)
	case policy.ScopeAttributeMetadata:
		return attribute.Metadata[property.Name]
	case policy.ScopeContext:
		if property.IRI != "" {
			return slices.Concat(valuesOf(f.Context, property.IRI), valuesOf(f.Context, property.Name))
		}
		return valuesOf(f.Context, property.Name)
	}
	return nil
}

func (f *Facts) requested() []Attribute {
	if len(f.Attributes) == 0 {
		return []Attribute{{}}
	}
	return f.Attributes
}

// Meets reports whether the term overlaps another. What is not known does, so that no prohibition is missed.
func (p Place) Meets(iri string) bool {
	return p.Above.Has(iri) || p.Overlaps == nil || p.Overlaps(iri)
}
