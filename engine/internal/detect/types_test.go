package detect_test

import (
	"io"
	"os"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/detect"
	"example.com/tessera/internal/corpus"
)

var clearValues = []struct {
	primitive, semantic string
	cells               generator
}{
	{"string", "email", emails},
	{"alphanumeric", "iban", ibans(0)},
	{"string", "iban", oneOf("GB82 WEST 1234 5698 7654 32|nl91 abna 0417 1643 00")},
	{"string", "card_number", cards},
	{"string", "card_number", luhn("4##############", 0)},
	{"string", "ip_address", pattern("192.168.1##.1##")},
	{"string", "ip_address", pattern("2001:db8::###|10.0.#.#")},
	{"string", "url", pattern("https://example.org/^^^?q=#|www.example.com/^")},
	{"alphanumeric", "identifier", pattern("########-a###-4###-b###-############")},
	{"string", "identifier", pattern("###-##-####")},
	{"date", "date", dates("2006-01-02")},
	{"date", "date", dates("02.01.2006")},
	{"date", "date", dates("1/2/06")},
	{"date", "date", dates("Jan 2, 2006")},
	{"date", "date", pattern("3. März 19##|14 juillet 19##|2 de enero de 20##|05-Oct-##")},
	{"dateTime", "date", dates("2006-01-02T15:04:05Z07:00")},
	{"dateTime", "date", dates("1/2/2006 3:04 PM")},
	{"string", "phone", pattern("+39 3## ### ####|(415) 555-####|030 #######")},
	{"string", "phone", pattern("+4917########")},
	{"string", "postcode", pattern("^^# #^^|^#^ #^#")},
	{"string", "coordinates", pattern("4#.####, -1#.####")},
	{"string", "gender", oneOf("M|F")},
	{"string", "gender", oneOf("männlich|weiblich|divers")},
	{"string", "country", oneOf("Italy|Deutschland|États-Unis|new zealand")},
	{"string", "country", oneOf("IT|DE|FR|NZ|NO|BRA")},
	{"string", "address", addresses},
	{"string", "amount", pattern("$1,###.##|##,## €|CHF ##")},
	{"string", "address", pattern("１#\u00a0Ｍｉｌｌ\u00a0Road")},
	{"string", "name", people},
}

func TestClearValuesBeatAnyHeader(t *testing.T) {
	for _, want := range clearValues {
		for _, header := range []string{"col7", "name", "customer_id", "phone", "amount", "address", "country", "email", "age"} {
			got := columnOf(t, header, 60, want.cells)
			if got.Primitive != want.primitive || got.Semantic != want.semantic || got.Confidence < 0.85 {
				t.Errorf("want %s %s, got %+v", want.primitive, want.semantic, got)
			}
		}
	}
}

func TestDirtyAndEmptyCellsOnlyLowerTheConfidence(t *testing.T) {
	for _, kind := range clearValues {
		clean := columnOf(t, "col7", 200, kind.cells)
		for _, dirt := range []string{"see note 3!|#REF!|-999", "| |N/A|NULL|?"} {
			got := columnOf(t, "col7", 200, spoilt(kind.cells, 10, oneOf(dirt)))
			if got.Primitive != clean.Primitive || got.Semantic != clean.Semantic || got.Confidence >= clean.Confidence {
				t.Errorf("with %q: %+v, without: %+v", dirt, got, clean)
			}
		}
	}
}

func TestHeadersSettleUnclearValues(t *testing.T) {
	rareWords := oneOf("Okafor|Kealoha|Ytterberg")
	for _, c := range []struct {
		semantic, headers string
		cells             generator
	}{
		{"identifier", "accountid|customerID|PAYMENT_ID|Kundennummer|country_id|cid", between(1, 50)},
		{"date_of_birth", "dob|dateOfBirth|Date of Birth|Geburtsdatum|date_de_naissance|DataDiNascita|fecha de nacimiento", dates("02/01/2006")},
		{"date_of_birth", "birth_year", between(1940, 2005)},
		{"date_of_birth", "dob", between(18000, 38000)},
		{"postcode", "zip", pattern("1####.0")},
		{"date", "orderDate|startdate|Datum", dates("20060102")},
		{"postcode", "zipCode|PLZ|code postal|CAP|Código Postal|address_zip", pattern("#####")},
		{"phone", "phone_number|Téléphone|homephone|Cellulare", pattern("3#########")},
		{"card_number", "credit_card", pattern("**** **** **** ####")},
		{"age", "age|Âge|Età|Alter|customerAge", between(18, 90)},
		{"coordinates", "lat|pickupLongitude|Längengrad", pattern("4#,####")},
		{"amount", "unitPrice|Rechnungsbetrag|importo", pattern("1##.##")},
		{"gender", "sex|Geschlecht", between(1, 2)},
		{"name", "surname|LAST_NAME|Prénom|customername|Nachname", rareWords},
		{"address", "ResidenceAddress|residenceaddress|Straße|dirección|address1", rareWords},
		{"city", "city_name|Città|place of birth", rareWords},
		{"", "product_name|productname|fileName|capacity", rareWords},
		{"", "mileage|page|average|paid|valid|phone_calls|email_count|age_days", between(1, 50)},
		{"", "has_address|email_verified|has_id", oneOf("yes|no")},
		{"", "age", between(500, 900)},
	} {
		for header := range strings.SplitSeq(c.headers, "|") {
			if got := columnOf(t, header, 60, c.cells); got.Semantic != c.semantic {
				t.Errorf("want %q, got %+v", c.semantic, got)
			}
		}
	}
}

func TestPrimitivesAndLookalikes(t *testing.T) {
	for name, want := range map[string]struct {
		primitive, semantic string
		cells               generator
	}{
		"counts":             {"integer", "", between(-5, 40)},
		"measurements":       {"integer", "", between(1e4, 1e7)},
		"whole with a point": {"integer", "", pattern("1#.0")},
		"grouped":            {"integer", "", pattern("1#,###,###")},
		"some fractions":     {"decimal", "", spoilt(between(1, 9), 20, pattern("#.5"))},
		"decimal commas":     {"decimal", "", pattern("1.###,##|#,#")},
		"leading zeros":      {"string", "", pattern("0#|1#")},
		"flags":              {"boolean", "", oneOf("TRUE|false")},
		"refusals":           {"boolean", "", oneOf("NO")},
		"times":              {"time", "", dates("15:04")},
		"serial numbers":     {"integer", "identifier", serials},
		"unique codes":       {"alphanumeric", "identifier", pattern("^^-######")},
		"repeated codes":     {"alphanumeric", "", pattern("A#")},
		"bad Luhn":           {"integer", "", luhn("4##############", 1)},
		"IMEIs":              {"integer", "", luhn("35############", 0)},
		"bad mod 97":         {"alphanumeric", "identifier", ibans(1)},
		"impossible days":    {"string", "", pattern("19##-02-30|31/04/20##")},
		"versions":           {"string", "", pattern("1.2.1#")},
		"sizes":              {"string", "", oneOf("S|M|L")},
		"US states":          {"string", "", oneOf("CA|TX|NY|FL|IL|PA|OH|GA|WA|MA")},
		"companies":          {"string", "", oneOf("Smith Ltd|Weber GmbH|Rossi SRL")},
	} {
		if got := columnOf(t, "x", 100, want.cells); got.Primitive != want.primitive || got.Semantic != want.semantic {
			t.Errorf("%s: want %s %q, got %+v", name, want.primitive, want.semantic, got)
		}
	}
}

func TestConfidenceAndEvidence(t *testing.T) {
	for _, c := range []struct {
		header     string
		rows       int
		cells      generator
		confidence float64
		evidence   string
	}{
		{"email", 99, emails, 0.99, "99 of 99 values are email addresses, and the header agrees"},
		{"email", 1, emails, 0.5, "1 of 1 values are email addresses, and the header agrees"},
		{"phone", 99, emails, 0.89, "99 of 99 values are email addresses, though the header suggests phone"},
		{"email", 198, spoilt(emails, 2, oneOf("")), 0.74, "99 of 99 values are email addresses, and the header agrees; empty in 99 of 198 rows"},
		{"age", 99, between(1, 90), 0.69, "the header suggests it, and 99 of 99 values could be such"},
		{"email", 0, emails, 0.3, "the header suggests it; there are no values"},
		{"email", 9, between(1, 5), 0, "the header suggests email, but the values do not fit"},
	} {
		if got := columnOf(t, c.header, c.rows, c.cells); got.Confidence != c.confidence || got.Evidence != c.evidence {
			t.Errorf("want %v %q, got %+v", c.confidence, c.evidence, got)
		}
	}
}

// The expected types are model-labelled.
func TestAdult(t *testing.T) {
	columns := [][3]string{
		{"age", "integer", "age"}, {"workclass", "string", ""}, {"fnlwgt", "integer", ""}, {"education", "string", ""},
		{"education-num", "integer", ""}, {"marital-status", "string", "marital_status"}, {"occupation", "string", "occupation"},
		{"relationship", "string", ""}, {"race", "string", "ethnicity"}, {"sex", "string", "gender"},
		{"capital-gain", "integer", "amount"}, {"capital-loss", "integer", "amount"}, {"hours-per-week", "integer", ""},
		{"native-country", "string", "country"}, {"income", "string", "amount"},
	}
	for _, isNamed := range []bool{true, false} {
		file, err := os.Open(corpus.Path(t, "adult", "adult.data"))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		var names []string
		for i, c := range columns {
			if !isNamed {
				c[0] = string(rune('A' + i))
			}
			names = append(names, c[0])
		}
		got, err := detect.Columns(t.Context(), io.MultiReader(strings.NewReader(strings.Join(names, ", ")+"\n"), file), "adult.csv")
		if err != nil || got.Rows != 32561 {
			t.Fatal(got.Rows, err)
		}
		for i, want := range columns {
			if !isNamed && want[2] != "gender" && want[2] != "country" {
				want[2] = ""
			}
			if c := got.Columns[i]; c.Primitive != want[1] || c.Semantic != want[2] {
				t.Errorf("want %v, got %+v", want, c)
			}
		}
	}
}
