package protect

import (
	"io"
	"runtime"
	"strconv"
	"testing"
)

// BenchmarkMillionRows streams a million rows, with one cell of each protected.
func BenchmarkMillionRows(b *testing.B) {
	const rows = 1_000_000
	env := Environment{Keys: newKeys(b, "default")}
	for _, text := range []string{
		"encrypt: address", "tuple symmetric encryption: id address born", "deterministic tokenization: id",
		"k-based hashing: id", "suppression(first=3): address", "distortion: address", "distortion: id", "generalize: born",
	} {
		b.Run(text, func(b *testing.B) {
			for b.Loop() {
				n, row := 0, []string{"", "Via Celoria 18, Milano", "1987-06-05"}
				next := func() ([]string, error) {
					if n++; n > rows {
						return nil, io.EOF
					}
					row[0] = strconv.Itoa(n)
					return row, nil
				}
				report, err := Run(b.Context(), steps(b, text), []string{"id", "address", "born"}, next,
					func([]string) error { return nil }, env)
				if err != nil || report.RowsOut != rows {
					b.Fatal(report, err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB-from-OS")
		})
	}
}
