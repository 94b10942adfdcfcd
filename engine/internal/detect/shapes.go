package detect

import (
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	currency = `(\p{Sc}|R\$|US\$|EUR|USD|GBP|CHF|JPY|CNY|BRL|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR)`
	figure   = `\d[\d.,'’ ]*`
)

var (
	emailForm = regexp.MustCompile(`^[^\s@<>,;:/]+@([\pL\d-]+\.)+\pL{2,}$`)
	urlForm   = regexp.MustCompile(`^(?i:(https?|ftp)://|www\.)[^\s/]+\S*$`)
	hostForm  = regexp.MustCompile(`^([\pL\d-]+\.)+\pL{2,}(/\S*)?$`)
	uuidForm  = regexp.MustCompile(`^\{?[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}\}?$`)
	ssnForm   = regexp.MustCompile(`^\d{3}-\d\d-\d{4}$`)

	loosePhoneForm = regexp.MustCompile(`^\(?\+?[\d ()./-]+( ?(x|ext\.?) ?\d{1,5})?$`)
	// International, North American, and national with a trunk zero.
	phoneForm = regexp.MustCompile(`^(\(?\+[1-9][\d ()/-]{8,}|(1[-. ])?(\(\d{3}\) ?|\d{3}[-.])\d{3}[-.]\d{4}|\(?0\d{1,4}\)?[ /][\d -]{6,}|0\d(\.\d\d){4})$`)

	loosePostcodeForm = regexp.MustCompile(`^[A-Za-z\d]{1,6}([ -]?[A-Za-z\d]{2,5})$`)
	// British, Canadian, Dutch and ZIP+4.
	postcodeForm = regexp.MustCompile(`^([A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] \d[A-Z]\d|[1-9]\d{3} [A-Z]{2}|\d{5}-\d{4})$`)

	moneyForm = regexp.MustCompile(`^[-+−(]?(` + currency + ` ?-?` + figure + `|` + figure + currency + `)\)?$`)
	// Bands such as >50K and accountants' brackets.
	looseAmountForm = regexp.MustCompile(`^([<>]=?|\()?` + figure + `[kKM)]?$`)
	ageBandForm     = regexp.MustCompile(`^([<>]=?\d\d?|\d\d?\+|\d\d? ?(-|–|\.\.) ?\d{1,3})$`)
	pointForm       = regexp.MustCompile(`^[(\[]?([-+]?\d\d?\.\d{3,})[,; ] ?([-+]?\d{1,3}\.\d{3,})[)\]]?$`)
	nameForm        = regexp.MustCompile(`^\pL[\pL\pM.,'’ -]*$`)
)

func hasLetter(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

// isLabel keeps a column of flags, such as has_address, from taking its header's type.
func isLabel(cell string) bool { return hasLetter(cell) && !booleans[foldWord(cell)] }

func mayBeEmail(cell string) bool { return strings.Contains(cell, "@") }

func mayBeURL(cell string) bool { return urlForm.MatchString(cell) || hostForm.MatchString(cell) }

func isIPAddress(cell string) bool {
	_, asAddress := netip.ParseAddr(cell)
	_, withPort := netip.ParseAddrPort(cell)
	_, asRange := netip.ParsePrefix(cell)
	return asAddress == nil || withPort == nil || asRange == nil
}

func isStandardIdentifier(cell string) bool {
	return uuidForm.MatchString(cell) || ssnForm.MatchString(cell)
}

func mayBeIdentifier(cell string) bool {
	return hasDigit(cell) || (isLabel(cell) && !strings.Contains(cell, " "))
}

func hasDigits(cell string, least, most int) bool {
	count := 0
	for _, c := range cell {
		if '0' <= c && c <= '9' {
			count++
		}
	}
	return least <= count && count <= most
}

func isPhone(cell string) bool { return hasDigits(cell, 9, 15) && phoneForm.MatchString(cell) }

func mayBePhone(cell string) bool { return hasDigits(cell, 7, 20) && loosePhoneForm.MatchString(cell) }

func mayBePostcode(cell string) bool { return hasDigit(cell) && loosePostcodeForm.MatchString(cell) }

func mayBeAmount(cell string) bool {
	return isNumber(cell) || moneyForm.MatchString(cell) || looseAmountForm.MatchString(cell)
}

func isBetween(cell string, low, high float64) bool {
	value, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(cell), 64)
	return err == nil && !math.IsNaN(value) && low <= value && value <= high
}

func mayBeAge(cell string) bool { return isBetween(cell, 0, 125) || ageBandForm.MatchString(cell) }

func isPoint(cell string) bool {
	m := pointForm.FindStringSubmatch(cell)
	return m != nil && isBetween(m[1], -90, 90) && isBetween(m[2], -180, 180)
}

func mayBeCoordinate(cell string) bool {
	return isPoint(cell) || (strings.ContainsAny(cell, ".,") && isBetween(cell, -180, 180))
}

func mayBeGender(cell string) bool { return isLabel(cell) || isGender(cell) || isBetween(cell, 0, 9) }

func isGender(cell string) bool { return genders[foldWord(cell)] }

func mayBeName(cell string) bool {
	return nameForm.MatchString(cell) && strings.Count(cell, " ") < 6 && isLabel(cell)
}

func isCommonName(cell string) bool {
	if !mayBeName(cell) {
		return false
	}
	words := splitWords(cell)
	return len(words) > 0 && !slices.ContainsFunc(words, isStreetWord) && !companyWords.hasAny(words) &&
		(commonNames[words[0]] || commonNames[words[len(words)-1]])
}

// isStreetAddress wants a house number too: many street words are ordinary words.
func isStreetAddress(cell string) bool {
	if !hasDigit(cell) || !strings.Contains(cell, " ") {
		return false
	}
	words := splitWords(cell)
	return len(words) <= 16 && slices.ContainsFunc(words, isStreetWord)
}

func isStreetWord(word string) bool {
	return streetWords[word] || slices.ContainsFunc(streetEndings, func(ending string) bool { return strings.HasSuffix(word, ending) })
}
