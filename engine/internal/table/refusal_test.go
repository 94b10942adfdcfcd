package table

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// secret stands in the cells of refused files, and must not be in a message.
const secret = "SECRET"

var refusals = []struct {
	name, input string
	known       []string
	place, says string
}{
	{"empty", "", people, "1:1", "empty"},
	{"only blanks", "\ufeff\n,,\n \n", nil, "1:1", "empty"},
	{"no header", "1,SECRET\n2,b\n", people, "1:1", "no header"},
	{"no header by shape", "1,SECRET\n2,b\n", nil, "1:1", "no header"},
	{"header too far down", strings.Repeat("SECRET\n", maxHeaderRows) + clean, people, "1:1", "no header"},
	{"broken header", "id,\"name\n1,SECRET\n", people, "1:4", "never closed"},
	{"two columns for a name", "T\nid,name,ID\n", people, "2:9", `columns 1 and 3 are both "id"`},
	{"too few", "id,name,city\n1,SECRET\n", people, "2:9", "too few"},
	{"too many", "id,name\né,SECRET,x\n", people, "2:10", "too many"},
	{"shift into an empty cell", "id,name,city\n1,SECRET, A,\n", people, "2:13", "too many"},
	{"shift into an unnamed column", "id,name,\n1,a\n2,SECRET,\n", people, "3:10", "too many"},
	{"value in an unnamed column", "id,name,\n1,a,SECRET\n", people, "2:5", "no name"},
	{"short first row by shape", "a,b,c\nSECRET,y\nd,e,f\ng,h,i\n", nil, "2:9", "too few"},
	{"short header by shape", "a,b\nSECRET,y,z\nd,e,f\n", nil, "1:1", "looks like a row"},
	{"unclosed quote", "id,name\n1,\"SECRET\n2,b\n", people, "2:3", "never closed"},
	{"quote closed by another row", "id,name\n1,\"SECRET\n2,\"b\"\n", people, "2:3", "not closed on its line"},
	{"text after a quote", "id,name\n1,\"a\"SECRET\n", people, "2:6", "after a closing quote"},
	{"NUL", "id,name\n1,SECRET\x00\n", people, "2:9", "NUL"},
	{"NUL in UTF-16", inUTF16("id,name\n1,\x00\n", binary.BigEndian), people, "2:3", "NUL"},
	{"xlsx", "PK\x03\x04SECRET", people, "1:1", "xlsx"},
	{"gzip", "\x1f\x8b\x08SECRET", people, "1:1", "gzip"},
	{"UTF-32", "\xff\xfe\x00\x00i\x00\x00\x00", people, "1:1", "UTF-32"},
	{"UTF-8, then Windows-1252", "id,name\n1,é\n2,\xe9\n", people, "3:3", "mixes"},
	{"Windows-1252, then UTF-8", "id,name\n1,\xe9\n2,é\n", people, "3:3", "mixes"},
	{"Windows-1252 after a BOM", "\ufeffid,name\n1,\xe9\n", people, "2:3", "mixes"},
	{"another code page", "id,name\n1,\x81\n", people, "2:3", "neither"},
	{"Windows-1251", "id,name\n1,\xc8\xe2\xe0\xed\n", people, "2:6", "neither"},
	{"UTF-16 cut short", inUTF16("id,name\n1,", binary.LittleEndian) + "a", people, "2:3", "UTF-16"},
	{"lone surrogate", inUTF16("id,name\n1,", binary.LittleEndian) + "\x00\xd8a\x00", people, "2:3", "UTF-16"},
	{"two delimiters", "a,b;c\n1,SECRET;3\n", nil, "1:1", "ambiguous"},
	{"two delimiters with names", "id,x;name\n1,SECRET;3\n", people, "1:1", "ambiguous"},
	{"a name above another table", "City\na;b\n1;SECRET\n", people, "1:1", "ambiguous"},
	{"unknown sep", "sep=:\nid:name\n", people, "1:1", "sep="},
	{"header sorted down", "1,SECRET\nid,name\nx,y\n", people, "1:1", "looks like a row"},
	{"data with more names", "id,x\n1,SECRET\nname,id\n2,b\n", people, "1:1", "looks like a row"},
	{"second table", "id,x\n1,SECRET\n\nid,name,city\n2,b,c\n", people, "1:1", "looks like a row"},
	{"title or header", "SECRET,id\nid,x\n1,2\n", people, "1:1", "both be the header"},
	{"title or header by shape", "SECRET, all\na,b\n1,2\n", nil, "1:1", "both be the header"},
	{"comment or header", "#id,name\nSECRET,b\nc,d\n", nil, "1:1", "both be the header"},
	{"header of two rows", "SECRET,,Values\na,b,c\n1,2,3\n", nil, "1:1", "both be the header"},
	{"title or lone column", "City\nSECRET\nname\nA\n", people, "1:1", "both be the header"},
	{"header in another order", "id,name\n1,SECRET\nname,id\nb,2\n", people, "3:1", "comes again"},
	{"header in another case", "id,name\n1,SECRET\nID,NAME\n", people, "3:1", "comes again"},
}

func wantProblem(t *testing.T, err error, code, place, says string) {
	t.Helper()
	var problems policy.Problems
	if !errors.As(err, &problems) || len(problems) != 1 {
		t.Fatalf("got %v, want one problem", err)
	}
	p := problems[0]
	if p.Code != code || p.Position.String() != place || !strings.Contains(p.Message, says) || strings.Contains(p.Message, secret) {
		t.Errorf("got %s %q; want %s at %s with %q and no cell", p.Code, p, code, place, says)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			_, err := readAll(strings.NewReader(c.input), c.known)
			wantProblem(t, err, source.CodeSyntax, c.place, c.says)
		})
	}
}

func TestLimits(t *testing.T) {
	longest := strings.Repeat("x", maxRowBytes)
	wantRows(t, "id\r\n"+longest+"\r\n1\r\n", people, [][]string{{"id"}, {longest}, {"1"}})
	widest := "id" + strings.Repeat(",x", maxColumns-1)
	wantRows(t, widest, people, [][]string{strings.Split(widest, ",")})

	for _, c := range []struct{ input, place, says string }{
		{"id\n" + longest + "x\n", "2:1", "1 MiB"},
		{"id\n\"" + strings.Repeat("x\n", 2*maxRowBytes), "2:1", "never closed"},
		{longest + longest + longest, "1:1", "1 MiB"},
		{widest + ",x\n", "1:32770", "16384 cells"},
	} {
		_, err := readAll(strings.NewReader(c.input), people)
		wantProblem(t, err, source.CodeLimit, c.place, c.says)
	}
}

func TestAnErrorIsFinal(t *testing.T) {
	r, err := NewReader(strings.NewReader("id,name\n1\n2,b\n"), people)
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		_, err = r.Next()
		wantProblem(t, err, source.CodeSyntax, "2:2", "too few")
	}
}

func TestAFailedReadIsNotTheEnd(t *testing.T) {
	for _, rows := range []int{1, headerWindow / 2} {
		input := strings.NewReader("id,name\n" + strings.Repeat("1,a\n", rows) + "2,cut")
		_, err := readAll(io.MultiReader(input, iotest.ErrReader(io.ErrUnexpectedEOF)), people)
		var problems policy.Problems
		if !errors.Is(err, io.ErrUnexpectedEOF) || errors.As(err, &problems) {
			t.Errorf("after %d rows: got %v", rows, err)
		}
	}
}

func TestRequire(t *testing.T) {
	r, err := NewReader(strings.NewReader("Title\nID,SECRET,x,X,Age\n"), people)
	if err != nil {
		t.Fatal(err)
	}
	if err := r.Require([]string{"id", "Age"}); err != nil {
		t.Error(err)
	}
	want := `2:1: no column "name"; of the dataset's columns the file has "id"` + "\n" +
		`2:1: no column "city"; of the dataset's columns the file has "id"`
	if err := r.Require([]string{"name", "id", "city", "name"}); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	wantProblem(t, r.Require([]string{"age"}), CodeMissingColumn, "2:1", "letter case")
	wantProblem(t, r.Require([]string{"x"}), source.CodeSyntax, "2:1", "columns 3 and 4")
}
