package protect

import (
	"fmt"
	"math/big"
	"strings"

	"example.com/tessera/engine/internal/scalar"
)

// generalize takes a value up its hierarchy, or else by the steps for dates and
// numbers. Any other value becomes a star: an error would tell of one row, and
// under differential privacy that is a leak.
func generalize(value string, level int, broader func(string) (string, bool)) string {
	if broader != nil {
		if ancestor, found := climb(value, level, broader); found {
			return ancestor
		}
	}
	if scalar.Time(value) != "" {
		return generalizeDate(strings.TrimSpace(value), level)
	}
	if number, ok := readDecimal(value); ok {
		width := 0
		if text := strings.TrimSpace(value); isZeroPadded(text) && number.places == 0 {
			width = len(text)
		}
		return generalizeNumber(number, level, width)
	}
	return star
}

// climb stops at the top of the hierarchy if that comes first.
func climb(value string, level int, broader func(string) (string, bool)) (ancestor string, found bool) {
	ancestor = value
	for range level {
		parent, ok := broader(ancestor)
		if !ok {
			break
		}
		if parent == value {
			return star, true
		}
		ancestor, found = parent, true
	}
	return ancestor, found
}

// generalizeDate gives the month, year, decade or century of a date as it is written, in its own zone.
func generalizeDate(date string, level int) string {
	switch level {
	case 1:
		return date[:len("2006-01")]
	case 2:
		return date[:len("2006")]
	case 3:
		return date[:3] + "0.." + date[:3] + "9"
	case 4:
		return date[:2] + "00.." + date[:2] + "99"
	}
	return star
}

// generalizeNumber gives the range of 10^level that holds a number, with bounds padded to width digits.
func generalizeNumber(number decimal, level, width int) string {
	size := powerOfTen(level)
	low := new(big.Int).Div(number.units, powerOfTen(level+number.places))
	low.Mul(low, size)
	high := new(big.Int).Add(low, size)
	if number.places == 0 {
		high.Sub(high, one)
	}
	return fmt.Sprintf("%0*d..%0*d", width, low, width, high)
}
