package mondrian

import (
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/internal/scalar"
)

func cloneRows(rows [][]string) [][]string {
	clone := make([][]string, len(rows))
	for i, row := range rows {
		clone[i] = slices.Clone(row)
	}
	return clone
}

func anonymized(t testing.TB, in [][]string, options Options) ([][]string, Result) {
	t.Helper()
	out := cloneRows(in)
	result, err := Anonymize(t.Context(), out, options)
	if err != nil {
		t.Fatal(err)
	}
	return out, result
}

// checkOutput judges a result by its cells alone.
func checkOutput(t testing.TB, in, out [][]string, options Options, result Result) {
	t.Helper()
	classes := map[string][][]string{}
	for i, row := range out {
		var key []string
		for column, cell := range row {
			generalized := slices.Contains(options.QuasiIdentifiers, column)
			if generalized {
				key = append(key, cell)
			}
			if generalized && !covers(cell, in[i][column]) || !generalized && cell != in[i][column] {
				t.Fatalf("%q became %q", in[i], row)
			}
		}
		name := strings.Join(key, "\n")
		classes[name] = append(classes[name], row)
	}
	k, l := len(out), 0
	for _, class := range classes {
		k = min(k, len(class))
		if distinct := fewestDistinct(class, options.Sensitive); l == 0 || distinct < l {
			l = distinct
		}
	}
	if k < options.K || l < options.L || k != result.K || l != result.L || !(result.NCP >= 0 && result.NCP <= 1) {
		t.Fatalf("asked for %+v, measured k = %d and l = %d, got %+v", options, k, l, result)
	}
}

func fewestDistinct(rows [][]string, columns []int) (fewest int) {
	for i, column := range columns {
		seen := map[string]bool{}
		for _, row := range rows {
			seen[row[column]] = true
		}
		if i == 0 || len(seen) < fewest {
			fewest = len(seen)
		}
	}
	return fewest
}

func covers(cell, value string) bool {
	parts := alternatives(cell)
	if slices.Contains(parts, value) {
		return true
	}
	low, high, _ := strings.Cut(parts[0], "..")
	return slices.ContainsFunc([]func(string) string{scalar.Number, scalar.Time}, func(key func(string) string) bool {
		return key(low) != "" && key(low) <= key(value) && key(value) <= key(high)
	})
}

func alternatives(cell string) []string {
	if !strings.Contains(cell, `\`) {
		return strings.Split(cell, "|")
	}
	parts := []string{""}
	for i := 0; i < len(cell); i++ {
		switch cell[i] {
		case '|':
			parts = append(parts, "")
			continue
		case '\\':
			i++
		}
		parts[len(parts)-1] += cell[i : i+1]
	}
	return parts
}
