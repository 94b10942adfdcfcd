package vocab

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Canonical returns the one spelling in which Tessera writes a literal. Stores
// respell numbers, times and durations, each in its own way, and TDB2 cannot
// delete some spellings. A canonical literal can be deleted again, and whatever
// a store makes of it has that same canonical form.
//
// The value is kept, but not always the datatype:
//   - xsd:int and the other kinds of integer become xsd:integer, whatever their
//     range, and an integer beyond 64 bits becomes an xsd:decimal;
//   - xsd:dateTimeStamp becomes xsd:dateTime;
//   - what a store would damage or refuse becomes a plain string: a time finer
//     than nanoseconds, a zone between -00:01 and -00:59, a year or a part of a
//     duration of more than nine digits, and "inf" or "nan" misspelt.
//
// Any other ill-formed literal, and any other term, is returned as it is.
func Canonical(t Term) Term {
	if t.Kind != LiteralKind {
		return t
	}
	if t.Language != "" {
		return Tagged(t.Value, t.Language)
	}
	datatype, isXSD := strings.CutPrefix(t.Datatype, XSD)
	if !isXSD {
		return t
	}
	lexical := strings.Trim(t.Value, " \t\r\n")
	var canonical Term
	switch datatype {
	case "string":
		canonical = Text(t.Value)
	case "boolean":
		canonical = canonicalBoolean(lexical)
	case "integer", "long", "int", "short", "byte",
		"unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte",
		"positiveInteger", "negativeInteger", "nonPositiveInteger", "nonNegativeInteger":
		canonical = canonicalInteger(lexical)
	case "decimal":
		canonical = canonicalDecimal(lexical)
	case "double":
		canonical = canonicalFloat(lexical, t.Datatype, 64)
	case "float":
		canonical = canonicalFloat(lexical, t.Datatype, 32)
	case "dateTimeStamp":
		canonical = canonicalMoment(lexical, "dateTime")
	case "dateTime", "date", "time", "gYearMonth", "gYear", "gMonthDay", "gMonth", "gDay":
		canonical = canonicalMoment(lexical, datatype)
	case "duration", "yearMonthDuration", "dayTimeDuration":
		canonical = canonicalDuration(lexical, datatype)
	}
	// The functions above return the zero Term for an ill-formed literal.
	if canonical.Kind == Unbound {
		return t
	}
	return canonical
}

func canonicalBoolean(lexical string) Term {
	switch lexical {
	case "true", "1":
		return Typed("true", XSD+"boolean")
	case "false", "0":
		return Typed("false", XSD+"boolean")
	}
	return Term{}
}

var (
	integerForm = regexp.MustCompile(`^[+-]?\d+$`)
	decimalForm = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	floatForm   = regexp.MustCompile(`^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$`)
	// Oxigraph reads these as numbers, and Fuseki does not.
	misspeltFloat = regexp.MustCompile(`^[+-]?(?i:inf|infinity|nan)$`)
)

func canonicalInteger(lexical string) Term {
	if value, err := strconv.ParseInt(lexical, 10, 64); err == nil {
		return Typed(strconv.FormatInt(value, 10), XSD+"integer")
	}
	if !integerForm.MatchString(lexical) {
		return Term{}
	}
	// TDB2 writes only the low 64 bits of an integer to disk.
	return canonicalDecimal(lexical)
}

// canonicalDecimal has a digit on each side of the point and no other needless
// zero, which is the only spelling that TDB2 deletes.
func canonicalDecimal(lexical string) Term {
	if !decimalForm.MatchString(lexical) {
		return Term{}
	}
	whole, fraction, _ := strings.Cut(strings.TrimLeft(lexical, "+-0"), ".")
	digits := cmp.Or(whole, "0") + "." + cmp.Or(strings.TrimRight(fraction, "0"), "0")
	if lexical[0] == '-' && digits != "0.0" {
		digits = "-" + digits
	}
	return Typed(digits, XSD+"decimal")
}

func canonicalFloat(lexical, datatype string, bits int) Term {
	if !floatForm.MatchString(lexical) {
		if misspeltFloat.MatchString(lexical) {
			return Text(lexical)
		}
		return Term{}
	}
	// The only error left is an overflow, whose value is infinite in XSD too.
	value, _ := strconv.ParseFloat(lexical, bits)
	switch {
	case math.IsNaN(value):
		return Typed("NaN", datatype)
	case math.IsInf(value, 1):
		return Typed("INF", datatype)
	case math.IsInf(value, -1):
		return Typed("-INF", datatype)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'E', -1, bits), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	return Typed(mantissa+"E"+strconv.FormatInt(number(exponent), 10), datatype)
}

// Fuseki reads each field of a time or a duration into 32 bits.
const (
	maxDigits = 9
	maxField  = 999_999_999
)

const (
	yearForm  = `(?P<year>-?(?:\d{4}|[1-9]\d{4,}))`
	monthForm = `(?P<month>0[1-9]|1[0-2])`
	dayForm   = `(?P<day>0[1-9]|[12]\d|3[01])`
	clockForm = `(?P<clock>(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d|24:00:00)(?:\.(?P<fraction>\d+))?`
	zoneForm  = `(?P<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?$`
)

// momentForms gives each type its pattern and its layout for time.Format.
var momentForms = map[string]struct {
	pattern *regexp.Regexp
	layout  string
}{
	"dateTime":   {regexp.MustCompile(`^` + yearForm + `-` + monthForm + `-` + dayForm + `T` + clockForm + zoneForm), "2006-01-02T15:04:05"},
	"date":       {regexp.MustCompile(`^` + yearForm + `-` + monthForm + `-` + dayForm + zoneForm), "2006-01-02"},
	"time":       {regexp.MustCompile(`^` + clockForm + zoneForm), "15:04:05"},
	"gYearMonth": {regexp.MustCompile(`^` + yearForm + `-` + monthForm + zoneForm), "2006-01"},
	"gYear":      {regexp.MustCompile(`^` + yearForm + zoneForm), "2006"},
	"gMonthDay":  {regexp.MustCompile(`^--` + monthForm + `-` + dayForm + zoneForm), "--01-02"},
	"gMonth":     {regexp.MustCompile(`^--` + monthForm + zoneForm), "--01"},
	"gDay":       {regexp.MustCompile(`^---` + dayForm + zoneForm), "---02"},
}

// canonicalMoment keeps the zone, which is part of the value.
func canonicalMoment(lexical, datatype string) Term {
	form := momentForms[datatype]
	match := form.pattern.FindStringSubmatch(lexical)
	if match == nil {
		return Term{}
	}
	field := func(name, absent string) string {
		if index := form.pattern.SubexpIndex(name); index >= 0 {
			return match[index]
		}
		return absent
	}
	year, clock, zone := field("year", "2000"), field("clock", "00:00:00"), field("zone", "")
	fraction := fractionOf(field("fraction", ""))
	if zone == "+00:00" || zone == "-00:00" {
		zone = "Z"
	}
	// TDB2 drops the zone from -00:30.
	if len(strings.TrimPrefix(year, "-")) > maxDigits || len(fraction) > 1+maxDigits || strings.HasPrefix(zone, "-00") {
		return Text(lexical)
	}
	day := int(number(field("day", "01")))
	midnight := time.Date(int(number(year)), time.Month(number(field("month", "01"))), day, 0, 0, 0, 0, time.UTC)
	if midnight.Day() != day || clock == "24:00:00" && fraction != "" {
		return Term{}
	}
	seconds := number(clock[:2])*3600 + number(clock[3:5])*60 + number(clock[6:])
	moment := midnight.Add(time.Duration(seconds) * time.Second)
	if moment.Year() > maxField {
		return Text(lexical)
	}
	return Typed(moment.Format(form.layout)+fraction+zone, XSD+datatype)
}

// durationForm also admits "P1DT", "PT1.S" and "PT.5S", as Oxigraph does.
var durationForm = regexp.MustCompile(
	`^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d*)(?:\.(\d*))?S)?)?$`)

func canonicalDuration(lexical, datatype string) Term {
	match := durationForm.FindStringSubmatch(lexical)
	if match == nil {
		return Term{}
	}
	hasMonths, hasSeconds := match[2]+match[3] != "", strings.Join(match[4:], "") != ""
	if !hasMonths && !hasSeconds ||
		hasMonths && datatype == "dayTimeDuration" || hasSeconds && datatype == "yearMonthDuration" {
		return Term{}
	}
	for _, digits := range match[2:8] {
		if len(strings.TrimLeft(digits, "0")) > maxDigits {
			return Text(lexical)
		}
	}
	months := number(match[2])*12 + number(match[3])
	seconds := ((number(match[4])*24+number(match[5]))*60+number(match[6]))*60 + number(match[7])
	fraction := fractionOf(match[8])
	if len(fraction) > 1+maxDigits || months/12 > maxField || seconds/86400 > maxField {
		return Text(lexical)
	}

	days := part(months/12, "Y") + part(months%12, "M") + part(seconds/86400, "D")
	clock := part(seconds/3600%24, "H") + part(seconds/60%60, "M")
	if seconds%60 != 0 || fraction != "" {
		clock += fmt.Sprint(seconds%60, fraction, "S")
	}
	switch {
	case clock != "":
		return Typed(match[1]+"P"+days+"T"+clock, XSD+datatype)
	case days != "":
		return Typed(match[1]+"P"+days, XSD+datatype)
	case datatype == "yearMonthDuration":
		return Typed("P0M", XSD+datatype)
	}
	return Typed("PT0S", XSD+datatype)
}

func part(count int64, unit string) string {
	if count == 0 {
		return ""
	}
	return strconv.FormatInt(count, 10) + unit
}

// fractionOf returns the point and the digits that matter, or nothing.
func fractionOf(digits string) string {
	return strings.TrimRight("."+digits, ".0")
}

// number reads digits that a pattern has checked. No digits are zero.
func number(digits string) int64 {
	value, _ := strconv.ParseInt(digits, 10, 64)
	return value
}
