package engine_test

import (
	"bufio"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/internal/benchmarket"
)

// BenchmarkFirstDecision is what tessera decide does: start Oxigraph, load the example and decide.
func BenchmarkFirstDecision(b *testing.B) {
	for b.Loop() {
		m := open(b, engine.Options{})
		m.load(exampleMarket)
		m.expect(annasRequest, "dataset.country = NZ")
		_ = m.Close()
	}
}

// BenchmarkLoad puts 10,000 rules and their market into an empty Oxigraph on disk.
func BenchmarkLoad(b *testing.B) {
	generated := benchmarket.New(10_000)
	rules := engine.Document{Name: "p.rules", Content: generated.Notation()}
	converted, err := engine.Convert(rules, engine.JSONLD, engine.ConvertOptions{})
	if err != nil {
		b.Fatal(err)
	}
	for _, d := range []engine.Document{rules, {Name: "p.jsonld", Content: converted.Content}} {
		b.Run(d.Name[2:], func(b *testing.B) {
			for b.Loop() {
				m := open(b, engine.Options{DataDir: b.TempDir()})
				m.put(engine.Document{Name: "m.ttl", Content: generated.Turtle()}, d)
				_ = m.Close()
			}
		})
	}
}

// BenchmarkRead filters a million rows. Run it alone, since it reports all memory that the process has taken.
func BenchmarkRead(b *testing.B) {
	m := open(b, engine.Options{})
	m.load(exampleMarket)
	header, _, _ := strings.Cut(plans, "\n")
	for b.Loop() {
		in, out := io.Pipe()
		go func() {
			rows := bufio.NewWriter(out)
			fmt.Fprintln(rows, header)
			for i := range 1_000_000 {
				fmt.Fprintf(rows, "%d,Alice,Rossi,1990-01-05,female,%s,basic,life\n", i, []string{"NZ", "AU"}[i%2])
			}
			out.CloseWithError(rows.Flush())
		}()
		if release, err := m.Read(b.Context(), request(annasRequest), in, io.Discard, engine.ReadOptions{}); err != nil || release.Rows != 500_000 {
			b.Fatal(release.Rows, err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}
