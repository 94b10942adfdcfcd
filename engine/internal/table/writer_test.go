package table

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func written(t *testing.T, raw bool, rows ...[]string) string {
	t.Helper()
	var out strings.Builder
	w := NewWriter(&out, raw)
	for _, row := range rows {
		if err := w.Write(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWriterQuotes(t *testing.T) {
	got := written(t, false, []string{"é", "", " a;b "}, []string{"a,b", `5"`, "c\r\nd"}, []string{""}, []string{"=f(1,2)"})
	if want := "é,, a;b \n\"a,b\",\"5\"\"\",\"c\r\nd\"\n\"\"\n\"'=f(1,2)\"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWriterDisarmsFormulas(t *testing.T) {
	formulas := []string{"=1+1", "@SUM(A1)", " \t\r=A1", "+SUM(A1)", "-2+cmd|x", " -Sheet!A1"}
	plain := []string{"-12.5", "-1e5", "+39022534816", "+1 (415) 555-0100", "-", "-- note", "a=b", "x@y.org", "f(x)"}
	for _, cell := range formulas {
		if got, want := written(t, false, []string{cell}), written(t, true, []string{"'" + cell}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := written(t, true, []string{cell}); strings.Trim(got, "\"\n") != cell {
			t.Errorf("raw %q became %q", cell, got)
		}
	}
	for _, cell := range plain {
		if got := written(t, false, []string{cell}); got != cell+"\n" {
			t.Errorf("%q became %q", cell, got)
		}
	}
}

func TestWriterReportsAFailedWrite(t *testing.T) {
	reader, closed := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	w := NewWriter(closed, false)
	for _, err := range []error{w.Write([]string{strings.Repeat("x", chunkBytes)}), w.Flush()} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}
