// Package scalar reads text as a number or a time. A reading is a key: a
// string that sorts as the value does, which Go and SQL can both compute
// exactly, whatever the number of digits.
package scalar

import (
	"strconv"
	"strings"

	"example.com/tessera/vocab"
)

const (
	// ExponentBias keeps the exponent in a number's key positive and eight digits long.
	ExponentBias = 50_000_000
	// MaxNumberLength is the longest text that is read as a number.
	MaxNumberLength   = 1000
	maxExponentDigits = 3
)

// Number returns the key of a decimal such as -1.5, .5 or 2e3, or "" if the
// text is none. Spaces around it do not count.
//
// Zero's key is "0". Any other is a sign ('-' or '1'), the position of the
// decimal point and the significant digits. For a negative number the digits
// are mirrored to letters and closed with 'z', so that larger sorts first.
func Number(text string) string {
	text = strings.Trim(text, " ")
	if len(text) > MaxNumberLength {
		return ""
	}
	negative, text := cutSign(text)
	whole, text := cutDigits(text)
	fraction := ""
	if rest, found := strings.CutPrefix(text, "."); found {
		fraction, text = cutDigits(rest)
	}
	if whole == "" && fraction == "" {
		return ""
	}
	exponent, ok := readExponent(text)
	if !ok {
		return ""
	}
	significant := strings.TrimLeft(whole+fraction, "0")
	if significant == "" {
		return "0"
	}
	point := len(significant) - len(fraction) + exponent
	magnitude := strconv.Itoa(ExponentBias+point) + strings.TrimRight(significant, "0")
	if !negative {
		return "1" + magnitude
	}
	return "-" + strings.Map(MirrorDigit, magnitude) + "z"
}

// MirrorDigit maps '0'..'9' to 'j'..'a'.
func MirrorDigit(digit rune) rune { return 'j' - (digit - '0') }

func readExponent(text string) (int, bool) {
	if text == "" {
		return 0, true
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	_, unsigned := cutSign(text[1:])
	if len(unsigned) > maxExponentDigits {
		return 0, false
	}
	exponent, err := strconv.Atoi(text[1:])
	return exponent, err == nil
}

func cutSign(text string) (negative bool, rest string) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[0] == '-', text[1:]
	}
	return false, text
}

func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n], text[n:]
}

// NumberType returns the XSD datatype that a number's spelling has.
func NumberType(text string) string {
	switch {
	case strings.ContainsAny(text, "eE"):
		return vocab.XSD + "double"
	case strings.Contains(text, "."):
		return vocab.XSD + "decimal"
	}
	return vocab.XSD + "integer"
}
