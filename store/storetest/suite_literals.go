package storetest

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"example.com/tessera/vocab"
)

func respeltLiterals(s trial) {
	written := []vocab.Term{
		vocab.Typed("01", vocab.XSD+"int"),
		vocab.Typed("1e3", vocab.XSD+"double"),
		vocab.Typed("1", vocab.XSD+"boolean"),
		vocab.Typed("2020-01-01T00:00:00.500+00:00", vocab.XSD+"dateTime"),
		{Kind: vocab.LiteralKind, Value: "colour", Language: "EN-gb"},
	}
	s.update("INSERT DATA " + numbered(":g", written))
	read := s.readNumbered(":g")
	for i, term := range written {
		if vocab.Canonical(read[i]) != vocab.Canonical(term) {
			s.Errorf("wrote %s, read %s", spell(term), spell(read[i]))
		}
	}
}

// As they are spelt here, these outlast DELETE WHERE on TDB2.
func decimalsCanBeDeleted(s trial) {
	s.checkLiterals(typed("decimal", "1.50", "10.00", "1", "5."))
}

// checkLiterals holds a store to the promises of vocab.Canonical.
func (s trial) checkLiterals(literals []vocab.Term) {
	s.Helper()
	s.checkWritten(s.writeCanonical(literals))
}

func (s trial) writeCanonical(literals []vocab.Term) []vocab.Term {
	s.Helper()
	written := make([]vocab.Term, len(literals))
	for i, literal := range literals {
		written[i] = vocab.Canonical(literal)
	}
	s.update("INSERT DATA " + numbered(":data", written))
	s.update("INSERT DATA " + numbered(":where", written))
	return written
}

func (s trial) checkWritten(written []vocab.Term) {
	s.Helper()
	s.update("DELETE WHERE { GRAPH :where { ?s ?p ?o } }")
	for i := range s.readNumbered(":where") {
		s.Errorf("%s outlasts DELETE WHERE", spell(written[i]))
	}
	read := s.readNumbered(":data")
	for i, want := range written {
		if vocab.Canonical(read[i]) != want {
			s.Errorf("wrote %s, read %s", spell(want), spell(read[i]))
		}
	}
	s.update("DELETE DATA " + numbered(":data", written))
	for i := range s.readNumbered(":data") {
		s.Errorf("%s outlasts DELETE DATA", spell(written[i]))
	}
}

func typed(datatype string, lexicals ...string) []vocab.Term {
	var terms []vocab.Term
	for _, lexical := range lexicals {
		terms = append(terms, vocab.Typed(lexical, vocab.XSD+datatype))
	}
	return terms
}

// awkward lists, by datatype, the edges of what stores hold, and ill-formed spellings.
var awkward = [][]string{
	{"boolean", "1", "0", " true", "TRUE", "yes"},
	{"integer", "01", "+1", "-0", " 1 ", "36028797018963967", "36028797018963968", "-36028797018963969", "72057594037927936",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-99999999999999999999999999", "1.0", "x", "", "1_0"},
	{"int", "01", "3000000000"}, {"byte", "300"}, {"long", "9223372036854775807"}, {"short", "-1"},
	{"unsignedLong", "18446744073709551615"}, {"unsignedInt", "1"}, {"unsignedShort", "1"}, {"unsignedByte", "+1"},
	{"positiveInteger", "-1"}, {"negativeInteger", "-1"}, {"nonPositiveInteger", "0"}, {"nonNegativeInteger", "-0"},
	{"decimal", "1", "1.50", "100", "-0.0", ".5", "5.", "0.0000000000000000001", "140737488355327", "14073748835532.8",
		"0.123456789012345678901234567891", "123456789012345678901234567890", "170141183460469231731.687303715884105727",
		"-170141183460469231731.687303715884105728", "0." + strings.Repeat("0", 200) + "1", "1e3", "."},
	{"double", "1e3", "0.1", "-0", "0", "INF", "+INF", "-INF", "NaN", "1e400", "-1e-400", "1e300", "1.0E300", "5e-324", "2e23",
		"1.7976931348623157e308", "2.2250738585072014e-308", "inf", "Infinity", "-NaN", "1d", "0x1p3"},
	{"float", "1e3", "0.1", "-0", "INF", "-INF", "NaN", "1e39", "3.4028235e38", "1e-45", "16777217", "7.038531e-26", "nan", "1f"},
	{"dateTime", "2020-01-01T00:00:00", "2020-01-01T00:00:00-00:00", "2020-01-01T00:00:00.000Z", "2020-01-01T00:00:00.050+05:30",
		"2020-01-01T00:00:00.123456789Z", "2020-01-01T00:00:00.1234567890123456789012Z", "2020-01-01T00:00:00-00:30",
		"2020-01-01T00:00:00-03:30", "2020-01-01T00:00:00+14:00", "2020-12-31T24:00:00Z", "0000-02-29T00:00:00Z",
		"-0001-01-01T00:00:59.5Z", "7999-12-31T23:59:59.999Z", "9999-12-31T24:00:00Z", "99999999999-01-01T00:00:00Z",
		"2020-01-01T23:59:60Z", "2021-02-29T00:00:00Z", "2020-01-01T00:00:00+15:00", "2020-01-01T00:00:00.Z", "2020-01-01"},
	{"dateTimeStamp", "2020-01-01T00:00:00+00:00", "2020-01-01T00:00:00"},
	{"date", "2020-01-01", "2020-01-01+00:00", "2020-01-01-00:45", "-0001-01-01", "2021-02-29", "2020-1-1"},
	{"time", "24:00:00", "01:00:00.50+00:00", "23:59:59.999999999-14:00"},
	{"gYear", "2020+00:00", "-0000", "02020"}, {"gYearMonth", "2020-01-00:00"},
	{"gMonthDay", "--02-29+00:00", "--02-30"}, {"gMonth", "--02+00:00", "--02--"}, {"gDay", "---31+00:00"},
	{"duration", "P13M", "PT36H", "-P0D", "PT1.50S", "PT.5S", "PT1.S", "P1DT", "-P1Y2M3DT4H5M6.7S", "P", "PT", "P1W",
		"P99999999999999999999Y", "PT0.0000000000000000001S"},
	{"yearMonthDuration", "P0Y", "P13M", "P1D"}, {"dayTimeDuration", "P0D", "PT90M", "P1M"},
	{"hexBinary", "0a"}, {"base64Binary", "QQ =="}, {"anyURI", " a "}, {"token", " a  b"}, {"language", "EN"},
}

func awkwardLiterals() []vocab.Term {
	var terms []vocab.Term
	for _, row := range awkward {
		terms = append(terms, typed(row[0], row[1:]...)...)
	}
	return terms
}

// randomLiterals are mostly well-formed, and otherwise one slip away from it.
func randomLiterals(seed uint64, count int) []vocab.Term {
	g := generator{rand.New(rand.NewPCG(seed, 0))}
	edges := awkwardLiterals()
	terms := make([]vocab.Term, count)
	for i := range terms {
		switch terms[i] = g.literal(); g.IntN(6) {
		case 0:
			terms[i] = edges[g.IntN(len(edges))]
			fallthrough
		case 1:
			terms[i].Value = g.slip(terms[i].Value)
		}
	}
	return terms
}

type generator struct{ *rand.Rand }

func (g generator) literal() vocab.Term {
	sign := g.pick("", "", "-", "+")
	year := g.pick("", "", "", "-") + g.pick("19"+g.two(0, 99), "20"+g.two(0, 99), "00"+g.two(0, 4), "1"+g.digits(10)+"000")
	month, day := g.two(1, 12), g.two(1, 31)
	fraction := g.pick("", "."+g.digits(3), "."+g.digits(12))
	clock := g.pick("24:00:00", g.two(0, 23)+":"+g.two(0, 59)+":"+g.two(0, 59)+fraction, "23:59:59"+fraction)
	zone := g.pick("", "Z", g.pick("+", "-")+g.two(0, 13)+":"+g.pick("00", "15", "30", "45", g.two(0, 59)))
	months := g.field("Y") + g.field("M")
	seconds := g.field("D") + g.pick("", "T"+g.field("H")+g.field("M")+g.field(fraction+"S"))
	period := g.pick("P", "-P")
	choices := [][2]string{
		{g.pick("integer", "int", "long", "unsignedLong"), sign + g.digits(24)},
		{"decimal", sign + g.digits(22) + "." + g.digits(22)},
		{"decimal", sign + g.digits(8) + g.pick("", "."+g.digits(8))},
		{"double", strconv.FormatFloat(math.Float64frombits(g.Uint64()), 'g', -1, 64)},
		{"float", strconv.FormatFloat(float64(math.Float32frombits(g.Uint32())), 'g', -1, 32)},
		{g.pick("double", "float"), sign + g.digits(6) + g.pick("", "."+g.digits(20)) + g.pick("", "e"+sign+g.digits(3))},
		{g.pick("dateTime", "dateTimeStamp"), year + "-" + month + "-" + day + "T" + clock + zone},
		{"dateTime", year + "-" + month + "-" + day + "T" + clock + zone},
		{"date", year + "-" + month + "-" + day + zone},
		{"time", clock + zone},
		{"gYearMonth", year + "-" + month + zone},
		{"gYear", year + zone},
		{"gMonthDay", "--" + month + "-" + day + zone},
		{"gMonth", "--" + month + zone},
		{"gDay", "---" + day + zone},
		{"duration", period + months + seconds},
		{"yearMonthDuration", period + months},
		{"dayTimeDuration", period + seconds},
	}
	choice := choices[g.IntN(len(choices))]
	return vocab.Typed(choice[1], vocab.XSD+choice[0])
}

// slip inserts, drops or replaces one character.
func (g generator) slip(text string) string {
	const characters = "0123456789+-.:eETZPYMDHS "
	at := g.IntN(len(text) + 1)
	inserted := g.pick("", string(characters[g.IntN(len(characters))]))
	return text[:at] + inserted + text[min(at+g.IntN(2), len(text)):]
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) field(unit string) string {
	return g.pick("", g.digits(3)+unit, g.digits(11)+unit)
}

// digits favours zeros, which are what stores trim.
func (g generator) digits(most int) string {
	digits := make([]byte, 1+g.IntN(most))
	for i := range digits {
		digits[i] = "000123456789"[g.IntN(12)]
	}
	return string(digits)
}

func (g generator) two(least, most int) string {
	return strconv.Itoa(100 + least + g.IntN(most-least+1))[1:]
}
