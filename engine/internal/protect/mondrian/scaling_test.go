package mondrian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func benchmark(b *testing.B, in [][]string, options Options) {
	rows := cloneRows(in)
	for b.Loop() {
		for i := range rows {
			copy(rows[i], in[i])
		}
		result, err := Anonymize(b.Context(), rows, options)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(100*result.NCP, "%NCP")
	}
}

// BenchmarkShapes runs tables that invite lopsided cuts or have no equal values, at two sizes.
func BenchmarkShapes(b *testing.B) {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	for _, shape := range []struct {
		name string
		cell func(r *rand.Rand) string
	}{
		{"distinct numbers", func(r *rand.Rand) string { return number(r.Float64()) }},
		{"distinct text", func(r *rand.Rand) string { return "c" + strconv.FormatUint(r.Uint64(), 36) }},
		{"skewed", func(r *rand.Rand) string { return number(math.Exp(40 * r.Float64())) }},
		{"long tail", func(r *rand.Rand) string { return number(math.Floor(1 / (1 - r.Float64()))) }},
		{"mostly equal", func(r *rand.Rand) string { return number(max(r.Float64(), 0.95)) }},
	} {
		for _, n := range []int{30_000, 300_000} {
			b.Run(fmt.Sprint(shape.name, "/rows=", n), func(b *testing.B) {
				rows, r := make([][]string, n), rand.New(rand.NewPCG(1, 0))
				for i := range rows {
					rows[i] = []string{shape.cell(r), shape.cell(r), shape.cell(r), shape.cell(r)}
				}
				benchmark(b, rows, Options{QuasiIdentifiers: []int{0, 1, 2, 3}, K: 10})
			})
		}
	}
}
