package vocab

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Package storetest shows that real stores keep these forms. Here they are
// shown to keep the value.

func TestCanonicalSpellings(t *testing.T) {
	for _, test := range [][4]string{
		{"boolean", " 1\n", "boolean", "true"},
		{"boolean", "0", "boolean", "false"},
		{"int", "+01", "integer", "1"},
		{"integer", "-0", "integer", "0"},
		{"byte", "300", "integer", "300"},
		{"integer", "9223372036854775808", "decimal", "9223372036854775808.0"},
		{"decimal", "10.00", "decimal", "10.0"},
		{"decimal", "-.50", "decimal", "-0.5"},
		{"decimal", "-0", "decimal", "0.0"},
		{"double", "1000", "double", "1.0E3"},
		{"double", "-0", "double", "-0.0E0"},
		{"double", "+INF", "double", "INF"},
		{"double", "NaN", "double", "NaN"},
		{"double", "Infinity", "string", "Infinity"},
		{"float", "0.1", "float", "1.0E-1"},
		{"float", "-1e39", "float", "-INF"},
		{"dateTime", "2020-12-31T24:00:00+00:00", "dateTime", "2021-01-01T00:00:00Z"},
		{"dateTime", "-0044-03-15T12:00:00.10", "dateTime", "-0044-03-15T12:00:00.1"},
		{"dateTime", "2020-01-01T00:00:00.1234567891Z", "string", "2020-01-01T00:00:00.1234567891Z"},
		{"dateTime", "2020-01-01T00:00:00-00:30", "string", "2020-01-01T00:00:00-00:30"},
		{"dateTimeStamp", "2020-01-01T00:00:00.000+05:30", "dateTime", "2020-01-01T00:00:00+05:30"},
		{"date", "2020-02-29-00:00", "date", "2020-02-29Z"},
		{"time", "24:00:00", "time", "00:00:00"},
		{"gYear", "-0000", "gYear", "0000"},
		{"gYear", "1234567890", "string", "1234567890"},
		{"gYearMonth", "12020-01+00:00", "gYearMonth", "12020-01Z"},
		{"gMonthDay", "--02-29+00:00", "gMonthDay", "--02-29Z"},
		{"gMonth", "--12+00:00", "gMonth", "--12Z"},
		{"gDay", "---31+00:00", "gDay", "---31Z"},
		{"duration", "-P13MT36H61M0.50S", "duration", "-P1Y1M1DT13H1M0.5S"},
		{"duration", "-P0Y", "duration", "PT0S"},
		{"duration", "P1234567890D", "string", "P1234567890D"},
		{"yearMonthDuration", "P0Y", "yearMonthDuration", "P0M"},
		{"dayTimeDuration", "PT86400S", "dayTimeDuration", "P1D"},
	} {
		given, want := Typed(test[1], XSD+test[0]), Typed(test[3], XSD+test[2])
		if got := Canonical(given); got != want || Canonical(got) != got {
			t.Errorf("Canonical(%v) = %v, want %v", given, got, want)
		}
	}
}

func TestCanonicalLeavesTheRestAlone(t *testing.T) {
	for _, term := range []Term{
		{}, IRI("urn:01"), Blank("01"), Text(" 01"), Tagged("01", "en"), Typed("01", "urn:type"), Typed(" a", XSD+"token"),
		Typed("TRUE", XSD+"boolean"), Typed(" 1.0", XSD+"integer"), Typed("", XSD+"integer"), Typed(".", XSD+"decimal"),
		Typed("0x1p3", XSD+"double"), Typed("2021-02-29+00:00", XSD+"date"), Typed("24:00:00.1", XSD+"time"),
		Typed("PT", XSD+"duration"), Typed("P13M", XSD+"dayTimeDuration"), Typed("PT36H", XSD+"yearMonthDuration"),
	} {
		if got := Canonical(term); got != term {
			t.Errorf("Canonical(%v) = %v", term, got)
		}
	}
}

func TestCanonicalKeepsExactNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lexical := rapid.StringMatching(`[+-]?[0-9]{1,40}(\.[0-9]{1,40})?`).Draw(t, "lexical")
		datatype := "integer"
		if strings.Contains(lexical, ".") {
			datatype = "decimal"
		}
		canonical := Canonical(Typed(lexical, XSD+datatype))
		want, _ := new(big.Rat).SetString(lexical)
		if got, ok := new(big.Rat).SetString(canonical.Value); !ok || got.Cmp(want) != 0 {
			t.Fatalf("%s became %v", lexical, canonical)
		}
	})
}

func TestCanonicalKeepsDoubles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64().Draw(t, "value")
		canonical := Canonical(Typed(strconv.FormatFloat(want, 'f', -1, 64), XSD+"double"))
		if got, err := strconv.ParseFloat(canonical.Value, 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%v became %v", want, canonical)
		}
	})
}

func TestCanonicalKeepsNanoseconds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 3600*rapid.IntRange(-14, 14).Draw(t, "zone"))
		moment := time.Unix(0, rapid.Int64().Draw(t, "nanoseconds")).In(zone)
		got := Canonical(Typed(moment.Format("2006-01-02T15:04:05.000000000000-07:00"), XSD+"dateTime"))
		if want := Typed(moment.Format(time.RFC3339Nano), XSD+"dateTime"); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
