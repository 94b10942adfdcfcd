package protect

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"unicode"
)

const (
	encryption          = "encrypt"
	tupleEncryption     = "tuple symmetric encryption"
	tokenization        = "deterministic tokenization"
	hashing             = "k-based hashing"
	suppression         = "suppression"
	distortion          = "distortion"
	generalization      = "generalize"
	drop                = "drop"
	keep                = "keep"
	kAnonymity          = "k-anonymity"
	lDiversity          = "l-diversity"
	differentialPrivacy = "differential-privacy"

	identifiers      = "identifier"
	quasiIdentifiers = "quasi-identifier"
	sensitive        = "sensitive"
)

const (
	maxGroupSize = 1_000_000_000
	maxLevel     = 32
	maxKept      = 1000
	maxDays      = 36_500
)

type method struct {
	name, alias string
	// parameters are in the order that positional arguments take.
	parameters []parameter
}

type parameter struct {
	name string
	// read checks a value and gives its canonical spelling. It is nil for a list of attributes.
	read     func(text string) (string, error)
	fallback string
	required bool
}

func (p parameter) isList() bool { return p.read == nil }

var (
	keyParameter    = parameter{name: "key", read: readKeyName, fallback: "default"}
	columnParameter = parameter{name: "column", read: readColumnName}
)

var methods = []method{
	{name: encryption, alias: "aes encryption", parameters: []parameter{keyParameter}},
	{name: tupleEncryption, parameters: []parameter{keyParameter, columnParameter}},
	{name: tokenization, parameters: []parameter{keyParameter}},
	{name: hashing, parameters: []parameter{keyParameter}},
	{name: suppression, parameters: []parameter{
		{name: "first", read: wholeNumber(0, maxKept)},
		{name: "last", read: wholeNumber(0, maxKept)},
	}},
	{name: distortion, parameters: []parameter{
		{name: "bound", read: readBound, fallback: "10%"},
		{name: "days", read: wholeNumber(1, maxDays)},
	}},
	{name: generalization, parameters: []parameter{{name: "level", read: readLevel, fallback: "1"}}},
	{name: drop},
	{name: keep},
	{name: kAnonymity, parameters: []parameter{
		{name: "k", read: wholeNumber(2, maxGroupSize), required: true},
		{name: identifiers}, {name: quasiIdentifiers},
	}},
	{name: lDiversity, parameters: []parameter{
		{name: "l", read: wholeNumber(2, maxGroupSize), required: true},
		{name: "k", read: wholeNumber(2, maxGroupSize)},
		{name: identifiers}, {name: quasiIdentifiers}, {name: sensitive},
	}},
	{name: differentialPrivacy, parameters: []parameter{
		{name: "epsilon", read: numberBetween("0.000001", "100"), required: true},
		{name: "delta", read: numberBetween("1e-100", "0.5"), required: true},
		{name: identifiers}, {name: quasiIdentifiers}, columnParameter,
	}},
}

func findMethod(name string) (method, bool) {
	name = fold(name)
	for _, m := range methods {
		if name == fold(m.name) || (m.alias != "" && name == fold(m.alias)) {
			return m, true
		}
	}
	return method{}, false
}

// fold drops what does not count in a name: case, spaces, hyphens and underscores.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || unicode.IsSpace(r) || unicode.Is(unicode.Pd, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func wholeNumber(least, most int64) func(string) (string, error) {
	return func(text string) (string, error) {
		if number, ok := readDecimal(text); ok {
			if r := number.rational(); r.IsInt() && isBetween(r, big.NewRat(least, 1), big.NewRat(most, 1)) {
				return r.RatString(), nil
			}
		}
		return "", fmt.Errorf("must be a whole number from %d to %d, not %q", least, most, text)
	}
}

func numberBetween(least, most string) func(string) (string, error) {
	return func(text string) (string, error) {
		low, _ := readDecimal(least)
		high, _ := readDecimal(most)
		if number, ok := readDecimal(text); !ok || !isBetween(number.rational(), low.rational(), high.rational()) {
			return "", fmt.Errorf("must be a number from %s to %s, not %q", least, most, text)
		}
		return text, nil
	}
}

func isBetween(r, least, most *big.Rat) bool { return r.Cmp(least) >= 0 && r.Cmp(most) <= 0 }

func readLevel(text string) (string, error) {
	number := strings.ToLower(text)
	for _, word := range []string{"level", "lev"} {
		if rest, found := strings.CutPrefix(number, word); found {
			number = strings.TrimLeft(rest, " _")
			break
		}
	}
	level, err := wholeNumber(1, maxLevel)(number)
	if err != nil {
		return "", fmt.Errorf("must be from 1 to %d, written as lev1 or 1, not %q", maxLevel, text)
	}
	return level, nil
}

func readBound(text string) (string, error) {
	if number, ok := readDecimal(strings.TrimSuffix(text, "%")); !ok || number.units.Sign() <= 0 {
		return "", fmt.Errorf("must be a positive number or percentage, such as 5 or 10%%, not %q", text)
	}
	return text, nil
}

func readColumnName(text string) (string, error) {
	// A CSV writer would escape a name that starts like a formula.
	if text == "" || strings.ContainsAny(text[:1], "=+-@") || strings.ContainsFunc(text, unicode.IsControl) {
		return "", errors.New("must be a name on one line that does not start with =, +, - or @")
	}
	return text, nil
}

// readKeyName does not quote a bad name, which may be a key pasted by mistake.
func readKeyName(text string) (string, error) {
	if !isKeyName(text) {
		return "", errors.New("must be the name of a key: " + keyNameRule)
	}
	return text, nil
}

const keyNameRule = "up to 64 ASCII letters, digits, dots, hyphens and underscores, the first a letter or digit"

func isKeyName(name string) bool {
	for i, c := range []byte(name) {
		alphanumeric := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
		if !alphanumeric && (i == 0 || c != '.' && c != '-' && c != '_') {
			return false
		}
	}
	return name != "" && len(name) <= 64
}
