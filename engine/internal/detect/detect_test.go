package detect_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"example.com/tessera/engine/internal/detect"
	"example.com/tessera/engine/policy"
)

func TestTheSampleSpansTheFile(t *testing.T) {
	lateEmails := func(r *rand.Rand, row int) string {
		if row < 2500 {
			return "withheld"
		}
		return emails(r, row)
	}
	file := csvOf([]string{"a", "b", "c"}, 20_000, serials, lateEmails, spoilt(oneOf(""), 2000, cards))
	got := propose(t, file)
	if got.Rows != 20_000 {
		t.Errorf("%d rows", got.Rows)
	}
	for i, want := range []detect.Column{{Semantic: "identifier", Sampled: 2000}, {Semantic: "email", Sampled: 2000}, {Semantic: "card_number", Sampled: 10}} {
		if c := got.Columns[i]; c.Semantic != want.Semantic || c.Sampled != want.Sampled {
			t.Errorf("want %+v, got %+v", want, c)
		}
	}
	if again := propose(t, file); !reflect.DeepEqual(got, again) {
		t.Errorf("first %+v, then %+v", got, again)
	}
}

func TestColumnsOfAWideFileShareTheSample(t *testing.T) {
	var headers []string
	for i := range 4096 {
		headers = append(headers, fmt.Sprint("c", i))
	}
	got := propose(t, csvOf(headers, 40, slices.Repeat([]generator{oneOf("7")}, len(headers))...))
	if last := got.Columns[4095]; last.Sampled != 32 || last.Primitive != "integer" {
		t.Errorf("got %+v", last)
	}
}

func TestASpreadsheetsFileGivesTheSameProposal(t *testing.T) {
	plain := csvOf([]string{"Téléphone", "mail", "Geburtsdatum"}, 30, pattern("+33 6 ## ## ## ##"), emails, dates("2006-01-02"))
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().
		String("Customers\r\n\r\n" + strings.NewReplacer(",", ";", "\n", "\r\n", "+", "'+").Replace(plain))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := propose(t, saved), propose(t, plain); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestFaultsArePlacedAndQuoteNoCell(t *testing.T) {
	for file, want := range map[string]string{
		"":                                  "the file is empty",
		"a,b\n1,secret\n2,secret,secret\n":  "too many cells",
		"a,b\n1,x\n2,\"secret\n":            "quote",
		"1,secret\n2,secret\n":              "no header",
		"secret,SECRET\n1,2\n":              "columns 1 and 2 have the same name",
		"a,,secret\n1,2,3\n":                "column 2 has no name",
		"x,secret@example.org\ny,b@c.org\n": "no header: column 2",
		"secret,Italy\nother,France\n":      "no header: column 2",
	} {
		_, err := detect.Columns(t.Context(), strings.NewReader(file), "data.csv")
		problems, _ := errors.AsType[policy.Problems](err)
		if len(problems) != 1 || problems[0].Document != "data.csv" || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: want %q, got %v", file, want, err)
		}
	}
}

func TestCancellationAndReadErrorsKeepTheirIdentity(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := detect.Columns(ctx, strings.NewReader("a,b\n1,2\n"), "data.csv"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	broken := io.MultiReader(strings.NewReader("a,b\n1,2\n"), iotest.ErrReader(io.ErrClosedPipe))
	if _, err := detect.Columns(t.Context(), broken, "data.csv"); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestNoCellIsInTheOutput(t *testing.T) {
	for _, kind := range clearValues {
		var cells []string
		proposal := propose(t, csvOf([]string{"x"}, 30, func(r *rand.Rand, row int) string {
			cells = append(cells, kind.cells(r, row))
			return cells[row]
		}))
		entry, err := proposal.Turtle("d", "")
		if err != nil {
			t.Fatal(err)
		}
		for _, cell := range cells {
			if output := fmt.Sprint(proposal, string(entry)); len(cell) > 2 && strings.Contains(output, cell) {
				t.Errorf("%q is in %s", cell, output)
			}
		}
	}
}

func TestJSON(t *testing.T) {
	got, err := json.Marshal(propose(t, "age\n30\n"))
	want := `{"rows":1,"columns":[{"name":"age","primitive":"integer","semantic":"age","confidence":0.35,` +
		`"evidence":"the header suggests it, and 1 of 1 values could be such","empty":0,"sampled":1}]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func BenchmarkColumns(b *testing.B) {
	file := csvOf([]string{"id", "name", "email", "card", "address", "dob"}, 100_000, serials, people, emails, cards, addresses, dates("2006-01-02"))
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		propose(b, file)
	}
}
