package detect

import (
	"regexp"
	"strings"
)

const (
	stringType       = "string"
	alphanumericType = "alphanumeric"
	integerType      = "integer"
	decimalType      = "decimal"
	booleanType      = "boolean"
	dateType         = "date"
	dateTimeType     = "dateTime"
	timeType         = "time"
)

// primitiveShare leaves room for dirty cells.
const primitiveShare = 0.8

var (
	integerForm = regexp.MustCompile(`^[-+−]?(\d+|[1-9]\d{0,2}(([,'’ ]\d{3})+|(\.\d{3}){2,}))$`)
	decimalForm = regexp.MustCompile(`^[-+−]?((\d*|[1-9]\d{0,2}([,.'’ ]\d{3})+)[.,]\d+|\d(\.\d+)?[eE][-+]?\d{1,3})$`)
	paddedForm  = regexp.MustCompile(`^0\d+$`)
	codeForm    = regexp.MustCompile(`^[A-Za-z0-9]+([-_][A-Za-z0-9]+)*$`)
	booleans    = wordSet("true false yes no y n t f ja nein wahr falsch oui non vrai faux si vero falso verdadero sim nao nee")
)

func isNumber(cell string) bool {
	return integerForm.MatchString(cell) || decimalForm.MatchString(cell)
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func isAlphanumeric(cell string) bool {
	return hasDigit(cell) && hasLetter(cell) && codeForm.MatchString(cell)
}

func primitiveOfCell(cell string) string {
	switch {
	case paddedForm.MatchString(cell):
		return stringType
	case integerForm.MatchString(cell):
		return integerType
	case decimalForm.MatchString(cell):
		return decimalType
	case isDay(cell):
		return dateType
	case isDayAndTime(cell):
		return dateTimeType
	case clockForm.MatchString(cell):
		return timeType
	case isAlphanumeric(cell):
		return alphanumericType
	case booleans[foldWord(cell)]:
		return booleanType
	}
	return stringType
}

func primitiveOf(s *sample) string {
	counts := map[string]int{}
	for _, cell := range s.cells {
		counts[primitiveOfCell(cell)]++
	}
	// As numbers, codes would lose their leading zeros.
	if s.share(len(s.matching(paddedForm.MatchString))) >= 0.05 {
		return stringType
	}
	// The wider type holds the values of the narrower, so one of its own is enough.
	for narrow, wide := range map[string]string{integerType: decimalType, dateType: dateTimeType} {
		if counts[wide] > 0 {
			counts[wide] += counts[narrow]
			delete(counts, narrow)
		}
	}
	for primitive, count := range counts {
		if s.share(count) >= primitiveShare {
			return primitive
		}
	}
	return stringType
}
