package table

import (
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/source"
)

const shortRow = "12345,Anna Rossi,Roma\n"

func TestRowsAcrossChunks(t *testing.T) {
	// In UTF-8 the row has an odd size, so chunks end at every place in it.
	const row, count = "é,\"😀\"\"\r\n\",yz\r\n", 2 * headerWindow / 19
	text := "id,name,city\r\n" + strings.Repeat(row, count)
	want := [][]string{people}
	for range count {
		want = append(want, []string{"é", "😀\"\r\n", "yz"})
	}
	for _, input := range []string{text, inUTF16(text, binary.LittleEndian)} {
		if got, err := readAll(strings.NewReader(input), people); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %d rows, %v; want %d alike", len(got), err, len(want))
		}
	}
}

func TestEncodingShowsLate(t *testing.T) {
	rows := strings.Repeat(shortRow, 150_000)
	got, err := readAll(strings.NewReader("id,name,city\n"+rows+"1,Zo\xeb,Roma\n"), people)
	if err != nil || got[len(got)-1][1] != "Zoë" {
		t.Errorf("the last row is not in Windows-1252: %v", err)
	}
	_, err = readAll(strings.NewReader("id,name,city\r\n0,Zoë,Roma\r\n"+rows+"1,Zo\xeb,Roma\n"), people)
	wantProblem(t, err, source.CodeSyntax, "150003:5", "mixes")
}

func countRows(tb testing.TB, r *Reader) int {
	tb.Helper()
	for n := 0; ; n++ {
		if _, err := r.Next(); errors.Is(err, io.EOF) {
			return n
		} else if err != nil {
			tb.Fatal(err)
		}
	}
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestAMillionRowsNeedLittleMemory(t *testing.T) {
	input := strings.NewReader("id,name,city\n" + strings.Repeat(shortRow, 1_000_000))
	before := liveBytes()
	r, err := NewReader(input, people)
	if err != nil {
		t.Fatal(err)
	}
	if rows, held := countRows(t, r), liveBytes()-before; rows != 1_000_000 || held > 4<<20 {
		t.Errorf("read %d rows and holds %d bytes", rows, held)
	}
	runtime.KeepAlive(r)
}

func BenchmarkReader(b *testing.B) {
	input := "id,name,city\n" + strings.Repeat(shortRow, 1_000_000)
	rows := 0
	for b.Loop() {
		r, err := NewReader(strings.NewReader(input), people)
		if err != nil {
			b.Fatal(err)
		}
		rows += countRows(b, r)
	}
	b.ReportMetric(float64(rows)/b.Elapsed().Seconds(), "rows/s")
}
