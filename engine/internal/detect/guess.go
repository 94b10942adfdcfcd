package detect

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
)

// The weights rank the grounds for a guess, and are the most that its confidence can be.
const (
	byHeaderAndValues = 1.0
	byValues          = 0.9
	byHeader          = 0.7
	byUniqueness      = 0.5
	byHeaderUnchecked = 0.3
)

// minKeys is how many values it takes before their all being different means something.
const minKeys = 20

// guess is a semantic type for a column. Without a type, it has only evidence.
type guess struct {
	semantic *semanticType
	weight   float64
	// fit is the share of the sampled cells that are of the type.
	fit      float64
	evidence string
	// sign is what the values showed, if anything.
	sign *sign
}

func bestGuess(h header, s *sample) guess {
	best := uniqueKeyGuess(s)
	var suggested *semanticType
	for _, t := range semanticTypes {
		isSuggested := h.suggests(t)
		if isSuggested && suggested == nil {
			suggested = t
		}
		if g := t.guess(isSuggested, s); g.weight > best.weight {
			best = g
		}
	}
	switch {
	case best.semantic == nil && suggested != nil:
		best.evidence = "the header suggests " + suggested.name + ", but the values do not fit"
	case best.semantic == nil:
		best.evidence = "neither the header nor the values suggest a type"
	case suggested != nil && !h.suggests(best.semantic):
		best.evidence += ", though the header suggests " + suggested.name
	}
	return best
}

func (t *semanticType) guess(isSuggested bool, s *sample) guess {
	if len(s.cells) == 0 && isSuggested {
		return guess{semantic: t, weight: byHeaderUnchecked, evidence: "the header suggests it; there are no values"}
	}
	if t.needsHeader && !isSuggested {
		return guess{}
	}
	shown, count := t.shownBy(s)
	if shown == nil && !isSuggested {
		return guess{}
	}
	allowed := len(s.matching(t.allows))
	g := guess{semantic: t, fit: s.share(allowed), sign: shown}
	switch {
	case g.fit < majority:
		return guess{}
	case shown == nil:
		g.weight, g.evidence = byHeader, fmt.Sprintf("the header suggests it, and %d of %d values could be such", allowed, len(s.cells))
		return g
	}
	// A sign that looks for a minority, as that of names does, says nothing against the other cells.
	if shown.minShare >= majority {
		g.fit = s.share(count)
	}
	g.weight, g.evidence = byValues, fmt.Sprintf("%d of %d values %s", count, len(s.cells), shown.claim)
	if isSuggested {
		g.weight, g.evidence = byHeaderAndValues, g.evidence+", and the header agrees"
		// Cells that only the header vouches for count as they would without the sign.
		g.fit += byHeader * max(s.share(allowed)-g.fit, 0)
	}
	return g
}

// shownBy gives the first sign that enough cells pass, and how many do.
func (t *semanticType) shownBy(s *sample) (*sign, int) {
	for i, candidate := range t.signs {
		cells := s.matchingAtLeast(candidate.minShare, candidate.passes)
		if len(cells) > 0 && countDistinct(cells) >= candidate.minDistinct {
			return &t.signs[i], len(cells)
		}
	}
	return nil, 0
}

// uniqueKeyGuess finds codes and serial numbers that hardly ever repeat.
func uniqueKeyGuess(s *sample) guess {
	keys := s.matching(func(cell string) bool { return isAlphanumeric(cell) || paddedForm.MatchString(cell) })
	if serials := serialNumbers(s); len(serials) > len(keys) {
		keys = serials
	}
	distinct := countDistinct(keys)
	if distinct < minKeys || s.share(len(keys)) < primitiveShare || float64(distinct) < 0.98*float64(len(keys)) {
		return guess{}
	}
	return guess{
		semantic: identifierType, weight: byUniqueness, fit: s.share(distinct),
		evidence: fmt.Sprintf("%d of %d values are distinct codes or serial numbers", distinct, len(s.cells)),
	}
}

// serialNumbers gives the column's integers if they lie as close together as a
// counter's. Measurements can be all different too, but are spread wide.
func serialNumbers(s *sample) []string {
	var cells []string
	var values []uint64
	for _, cell := range s.cells {
		if value, err := strconv.ParseUint(cell, 10, 64); err == nil {
			cells, values = append(cells, cell), append(values, value)
		}
	}
	if len(values) == 0 || slices.Max(values)-slices.Min(values) > 2*uint64(s.filled) {
		return nil
	}
	return cells
}

// takesForValue says whether the supposed header is one more value of its
// column. Two letters say too little: a column may be called F.
func (g guess) takesForValue(name string) bool {
	return g.weight == byValues && utf8.RuneCountInString(name) > 2 && g.sign.passes(name)
}

func (g guess) confidence(s *sample) float64 {
	if len(s.cells) == 0 {
		return g.weight
	}
	size := float64(len(s.cells))
	emptyShare := float64(s.empty) / float64(s.empty+s.filled)
	return math.Round(100*g.weight*g.fit*(1-emptyShare/2)*size/(size+1)) / 100
}

func (g guess) column(name string, s *sample) Column {
	semantic := cmp.Or(g.semantic, &semanticType{})
	c := Column{
		Name: name, Primitive: primitiveOf(s), Semantic: semantic.name,
		Confidence: g.confidence(s), Evidence: g.evidence, Empty: s.empty, Sampled: len(s.cells),
	}
	if semantic.isText && (c.Primitive == integerType || c.Primitive == decimalType) {
		c.Primitive = stringType
	}
	if s.empty > 0 {
		c.Evidence += fmt.Sprintf("; empty in %d of %d rows", s.empty, s.empty+s.filled)
	}
	return c
}
