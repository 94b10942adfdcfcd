package protect

import (
	"cmp"
	"math/big"
	"strings"
	"time"

	"example.com/tessera/engine/internal/scalar"
)

const defaultDays = 30

// distorter adds uniform noise that is never zero, so that no value passes as it came.
type distorter struct {
	random random
	bound  decimal
	// relative says that bound is a percentage of the value.
	relative  bool
	days      int64
	alphabets alphabets
}

func newDistorter(step Step, random random) *distorter {
	text, relative := strings.CutSuffix(step.text("bound"), "%")
	bound, _ := readDecimal(text)
	days := int64(defaultDays)
	if !relative {
		approximate, _ := bound.rational().Float64()
		days = int64(min(max(approximate, 1), maxDays))
	}
	return &distorter{
		random: random, bound: bound, relative: relative,
		days:      cmp.Or(int64(step.integer("days")), days),
		alphabets: newAlphabets(),
	}
}

func (d *distorter) distort(value string) string {
	trimmed := strings.Trim(value, " ")
	if instant, ok := scalar.Instant(trimmed); ok {
		return d.distortTime(trimmed, instant)
	}
	// A postcode such as 02139 or a phone number such as +390212345 is no quantity.
	if number, ok := readDecimal(trimmed); ok && !isZeroPadded(trimmed) && (trimmed[0] != '+' || number.places > 0) {
		return d.distortNumber(number).String()
	}
	if distorted := strings.Map(d.distortRune, value); distorted != value {
		return distorted
	}
	return star
}

func (d *distorter) distortNumber(number decimal) decimal {
	var bound *big.Int
	if d.relative {
		bound = new(big.Int).Mul(number.units, d.bound.units)
		bound.Abs(bound).Quo(bound, powerOfTen(d.bound.places+2))
		if bound.Sign() == 0 {
			bound = one
		}
	} else {
		number = number.withPlaces(d.bound.places)
		bound = d.bound.withPlaces(number.places).units
	}
	noise := d.random.offset(bound)
	return decimal{noise.Add(noise, number.units), number.places}
}

// distortTime moves a date by whole days, and a time by seconds so that the time of day is hidden too.
func (d *distorter) distortTime(text string, instant time.Time) string {
	const secondsPerDay = 24 * 60 * 60
	layout, unit := time.DateOnly, int64(secondsPerDay)
	if clock := text[len(time.DateOnly):]; clock != "" && (clock[0] == 'T' || clock[0] == ' ') {
		layout, unit = time.DateOnly+clock[:1]+time.TimeOnly, 1
		if strings.ContainsAny(clock, "Z+-") {
			layout += "Z"
		}
	} else {
		// A bare date's zone would put its start on another day.
		instant, _ = scalar.Instant(text[:len(time.DateOnly)])
	}
	shift := unit * d.random.offset(big.NewInt(d.days*secondsPerDay/unit)).Int64()
	moved := time.Unix(instant.Unix()+shift, 0).UTC()
	if moved.Year() < 1 || moved.Year() > 9999 {
		moved = time.Unix(instant.Unix()-shift, 0).UTC()
	}
	return moved.Format(layout)
}

func (d *distorter) distortRune(r rune) rune {
	switch {
	case isSeparator(r):
		return r
	case isLooseAccent(r):
		return -1
	}
	alphabet := d.alphabets.of(r)
	if len(alphabet) < 2 {
		return '*'
	}
	for {
		if other := alphabet[d.random.IntN(len(alphabet))]; other != r {
			return other
		}
	}
}
