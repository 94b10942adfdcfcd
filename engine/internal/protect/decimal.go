package protect

import (
	"math/big"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/scalar"
)

// decimal is the exact number units / 10^places, with as many places as were written.
type decimal struct {
	units  *big.Int
	places int
}

// readDecimal reads what scalar.Number takes for a number.
func readDecimal(text string) (decimal, bool) {
	if scalar.Number(text) == "" {
		return decimal{}, false
	}
	digits, exponent := strings.Trim(text, " "), 0
	if at := strings.IndexAny(digits, "eE"); at >= 0 {
		exponent, _ = strconv.Atoi(digits[at+1:])
		digits = digits[:at]
	}
	whole, fraction, _ := strings.Cut(digits, ".")
	units, ok := new(big.Int).SetString(whole+fraction, 10)
	if !ok {
		return decimal{}, false
	}
	return decimal{units, len(fraction) - exponent}.withPlaces(0), true
}

// withPlaces gives the same number with at least so many places.
func (d decimal) withPlaces(places int) decimal {
	if places <= d.places {
		return d
	}
	return decimal{new(big.Int).Mul(d.units, powerOfTen(places-d.places)), places}
}

func (d decimal) rational() *big.Rat { return new(big.Rat).SetFrac(d.units, powerOfTen(d.places)) }

func (d decimal) String() string {
	if d.places == 0 {
		return d.units.String()
	}
	return d.rational().FloatString(d.places)
}

func powerOfTen(exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}

// isZeroPadded reports whether text starts like the code 02139 rather than like a quantity.
func isZeroPadded(text string) bool {
	return len(text) > 1 && text[0] == '0' && '0' <= text[1] && text[1] <= '9'
}
