package table

import (
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

var people = []string{"id", "name", "city"}

const clean = "id,name,city\n1,Zoë,Roma\n2,Bo,Köln\n"

// readAll gives the header and then the rows.
func readAll(input io.Reader, known []string) ([][]string, error) {
	r, err := NewReader(input, known)
	if err != nil {
		return nil, err
	}
	rows := [][]string{r.Columns()}
	for {
		row, err := r.Next()
		if err == io.EOF { //nolint:errorlint // The end must not be wrapped.
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		rows = append(rows, slices.Clone(row))
	}
}

func wantRows(t *testing.T, input string, known []string, want [][]string) {
	t.Helper()
	for _, r := range []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))} {
		if got, err := readAll(r, known); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("known %q: got %q, %v; want %q", known, got, err, want)
		}
	}
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func cleanWith(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

var variants = map[string]string{
	"clean":                  clean,
	"no last line end":       strings.TrimSpace(clean),
	"UTF-8 BOM":              "\ufeff" + clean,
	"UTF-16 LE BOM":          inUTF16("\ufeff"+clean, binary.LittleEndian),
	"UTF-16 BE BOM":          inUTF16("\ufeff"+clean, binary.BigEndian),
	"UTF-16 LE":              inUTF16(clean, binary.LittleEndian),
	"UTF-16 BE":              inUTF16(clean, binary.BigEndian),
	"UTF-16 and Ctrl-Z":      inUTF16(clean, binary.LittleEndian) + "\x1a",
	"Windows-1252":           cleanWith("ë", "\xeb", "ö", "\xf6"),
	"semicolons":             cleanWith(",", ";"),
	"tabs":                   cleanWith(",", "\t"),
	"pipes":                  cleanWith(",", "|"),
	"sep line":               "sep=;\r\n" + cleanWith(",", ";"),
	"quoted sep line":        "\"sep=,\"\n" + clean,
	"CRLF":                   cleanWith("\n", "\r\n"),
	"CR":                     cleanWith("\n", "\r"),
	"CR CR LF":               cleanWith("\n", "\r\r\n"),
	"blank rows":             "\n,,\n" + cleanWith("\n", "\n\n , ,\n  \n,\n\"\",\"\",\"\"\n"),
	"title":                  "People\n\n" + clean,
	"padded title":           "People,,\n,,\n" + clean,
	"title with commas":      "People, by city, 2024\n" + clean,
	"title that is a name":   "City\n" + clean,
	"padded name as title":   "City;;\n" + cleanWith(",", ";"),
	"title with a name":      "Name, age and more\n" + cleanWith(",", ";"),
	"title with open quote":  "\"People\n" + cleanWith("Bo", `"Bo"`),
	"title with bare quote":  "The 5\" list\n" + clean,
	"title in part quoted":   "\"People\" of ours\n" + clean,
	"title of two lines":     "\"People\nid,name,city\n\",,\n" + clean,
	"comments":               "# made,by,hand\n# has: x, id, name, city, age\n" + clean,
	"labels":                 "Exported:,2024-01-31,Anna\n" + clean,
	"unnamed columns":        cleanWith("\n", ",,\n"),
	"unnamed in header only": cleanWith("city", "city,"),
	"all quoted":             "\"id\",\"name\",\"city\"\n\"1\",\"Zoë\",\"Roma\"\n\"2\",\"Bo\",\"Köln\"\n",
	"comma and space":        cleanWith(",", ", ", "Bo", `"Bo"`, "name", `"name"`),
	"padded cells":           " id , name , city \n 1 , Zoë , Roma \n 2 , \"Bo\" , Köln \n",
	"aligned cells":          "id | name | city\n 1 | Zoë  | Roma\n 2 | Bo   | Köln\n",
	"padded header":          cleanWith("id,name,city", " id , name , city "),
	"repeated header":        cleanWith("2,", "id,name,city\n2,"),
	"joined files with BOMs": "\ufeff" + cleanWith("2,", "\ufeffid,name,city\n2,"),
	"Ctrl-Z":                 clean + "\x1a",
	"Ctrl-Z after a cell":    strings.TrimSpace(clean) + "\x1a",
}

func TestVariantsGiveTheCleanResult(t *testing.T) {
	want := [][]string{people, {"1", "Zoë", "Roma"}, {"2", "Bo", "Köln"}}
	for name, input := range variants {
		t.Run(name, func(t *testing.T) {
			wantRows(t, input, people, want)
			wantRows(t, input, []string{"city"}, want)
			wantRows(t, input, nil, want)
		})
	}
}

func TestCellsAndNames(t *testing.T) {
	cases := []struct {
		name, input string
		known       []string
		want        [][]string
	}{
		{"letter case", "ID,NAME,Age\n1,A,3\n", people, [][]string{{"id", "name", "Age"}, {"1", "A", "3"}}},
		{"composition", "CITTA\u0300,STRASSE\n", []string{"città", "straße"}, [][]string{{"città", "straße"}}},
		{"names that fold alike", "masse,maße\n", []string{"Maße", "Masse"}, [][]string{{"Masse", "Maße"}}},
		{"exact cells", "id;name\n 007 ;e\u0300\n1,50;1/2/24\n", people, [][]string{people[:2], {" 007 ", "e\u0300"}, {"1,50", "1/2/24"}}},
		{"bare quotes", "id,name\n5'10\",a\"b\n", people, [][]string{people[:2], {`5'10"`, `a"b`}}},
		{"quoting", "id,name\n\"a,\"\"b\",\"c\r\n\nd\"\n", people, [][]string{people[:2], {`a,"b`, "c\r\n\nd"}}},
		{"quotes keep padding", "id, name\n 1, \" a \"\n", people, [][]string{people[:2], {" 1", " a "}}},
		{"empty cells between tabs", "id\t name\t city\n\t\t x\n", people, [][]string{people, {"", "", "x"}}},
		{"unnamed first column", ",id\n0,7\n", people, [][]string{{"", "id"}, {"0", "7"}}},
		{"row numbers", "#,name\n1,A\n", nil, [][]string{{"#", "name"}, {"1", "A"}}},
		{"comment sign in data", "id,name\n#1,A\n", people, [][]string{people[:2], {"#1", "A"}}},
		{"a name as data", "id,name\ncity,A\n", people, [][]string{people[:2], {"city", "A"}}},
		{"header in a cell", "id,x\n1,\"\nid,name,city\n\"\n", people, [][]string{{"id", "x"}, {"1", "\nid,name,city\n"}}},
		{"preamble set apart", "Report,Sales\n\nid,name\n1,A\n", people, [][]string{people[:2], {"1", "A"}}},
		{"one column", "People\nname\nA;B\n\n\"\"\nC\nD\n", people, [][]string{{"name"}, {"A;B"}, {""}, {"C"}, {"D"}}},
		{"one column by shape", "# note\nname\nA\n", nil, [][]string{{"name"}, {"A"}}},
		{"sep line settles it", "sep=;\na,b;c\n1,2;3\n", nil, [][]string{{"a,b", "c"}, {"1,2", "3"}}},
		{"Windows-1252 at the very end", "name\n\x80 caf\xe9", people, [][]string{{"name"}, {"€ café"}}},
		{"accents in a row", "name\nj\xe4\xe4\xe4\xe4r \xfe\xfd\xf0ing\n", people, [][]string{{"name"}, {"jäääär þýðing"}}},
		{"UTF-16 with little ASCII", inUTF16("名前名前名前名前\n上海東京一番😀\n", binary.BigEndian), nil, [][]string{{"名前名前名前名前"}, {"上海東京一番😀"}}},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { wantRows(t, c.input, c.known, c.want) })
	}
}

func TestLineIsWhereTheRowStarts(t *testing.T) {
	r, err := NewReader(strings.NewReader("Title\r\n\r\nid,name\r1,\"a\r\nb\nc\"\n\n2,d"), people)
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for ; err == nil; _, err = r.Next() {
		lines = append(lines, r.Line())
	}
	if want := []int{3, 4, 8}; !errors.Is(err, io.EOF) || !slices.Equal(lines, want) {
		t.Errorf("got %v, %v; want %v", lines, err, want)
	}
}
