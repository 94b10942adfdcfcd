package mondrian

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func columnOf(values ...string) [][]string {
	rows := make([][]string, len(values))
	for i, value := range values {
		rows[i] = []string{value}
	}
	return rows
}

func TestCellOfOneClass(t *testing.T) {
	for want, values := range map[string][]string{
		"-2..1e2":                {"9", "1e2", "-2", "10"},
		"0..0.5":                 {".5", " 0. "},
		"02139..10001":           {"10001", "02139"},
		"-1e999..1e999":          {"1e999", "0", "-1e999"},
		"1999-12-31..2024-03-01": {"2024-03-01", "1999-12-31", "2001-01-01T10:00"},
		"Bari|Rome":              {"Rome", "Bari", "Rome"},
		"Rome":                   {"Rome", "Rome"},
		"":                       {"", ""},
		"|a":                     {"a", ""},
		`a\|b`:                   {"a|b", "a|b"},
		`a\\|b\|c`:               {"b|c", `a\`},
		"7..30||n/a":             {"n/a", "30", "", "7"},
		"1..2|2024-03-01":        {"2024-03-01", "2", "1"},

		"99999999999999999998..99999999999999999999": {"99999999999999999999", "99999999999999999998"},
		"2024-03-01T09:00+02:00..2024-03-01T08:00Z":  {"2024-03-01T08:00Z", "2024-03-01T09:00+02:00"},
	} {
		out, _ := anonymized(t, columnOf(values...), Options{QuasiIdentifiers: []int{0}, K: len(values)})
		if out[0][0] != want {
			t.Errorf("%q became %q, not %q", values, out[0][0], want)
		}
	}
}

func TestCutFallsWhereItSavesMost(t *testing.T) {
	out, result := anonymized(t, columnOf("100", "0", "1", "2", "3", "98"), Options{QuasiIdentifiers: []int{0}, K: 2})
	want := []string{"98..100", "0..1", "0..1", "2..3", "2..3", "98..100"}
	if got := slices.Concat(out...); !slices.Equal(got, want) || math.Abs(result.NCP-0.08/6) > 1e-12 {
		t.Errorf("got %q, %+v", got, result)
	}
}

func TestFailureLeavesTheRows(t *testing.T) {
	in := [][]string{{"1", "x"}, {"2", "x"}}
	first, second := []int{0}, []int{1}
	for want, options := range map[string]Options{
		"too few rows":       {QuasiIdentifiers: first, K: 3},
		"too few distinct":   {QuasiIdentifiers: first, Sensitive: second, K: 2, L: 2},
		"k of at least 1":    {QuasiIdentifiers: first},
		"quasi-identifier":   {K: 2},
		"sensitive column":   {QuasiIdentifiers: first, K: 2, L: 2},
		"twice":              {QuasiIdentifiers: first, Sensitive: first, K: 2},
		"negative":           {QuasiIdentifiers: []int{-1}, K: 2},
		"fewer than 3 cells": {QuasiIdentifiers: []int{0, 2}, K: 2},
	} {
		rows := cloneRows(in)
		_, err := Anonymize(t.Context(), rows, options)
		if err == nil || !strings.Contains(err.Error(), want) || !slices.EqualFunc(rows, in, slices.Equal) {
			t.Errorf("%+v: got %q, %v", options, rows, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Anonymize(ctx, in, Options{QuasiIdentifiers: first, K: 2}); !errors.Is(err, context.Canceled) || in[0][0] != "1" {
		t.Errorf("once cancelled: got %q, %v", in, err)
	}
}

func TestCellsCoverTheirOriginalsAndMeetKAndL(t *testing.T) {
	oneOf := func(values ...string) func(*rand.Rand) string {
		return func(r *rand.Rand) string { return values[r.IntN(len(values))] }
	}
	kinds := []func(*rand.Rand) string{
		func(r *rand.Rand) string { return strconv.Itoa(r.IntN(40) - 10) },
		func(r *rand.Rand) string { return strconv.FormatFloat(math.Exp(r.NormFloat64()*20), 'g', 3, 64) },
		func(r *rand.Rand) string { return time.Unix(r.Int64N(2e9), 0).UTC().Format(time.DateOnly) },
		func(r *rand.Rand) string { return "c" + strconv.Itoa(r.IntN(1+r.IntN(20))) },
		oneOf("1", "1.0", " 1", "01", "1.", ".5", "-.5", "+2", "1e999", "-1e999", "1e-999", "0", "1e308", "-1e308"),
		oneOf("2024-03-01", "2024-03-01T00:00Z", "2024-03-01 01:00+02:00", "2024-03-01T00:00:00.5"),
		oneOf("", " ", "|", `\`, `\|`, "a", "b", "a|b", "..", "é", "\xff"),
		oneOf("same"),
	}
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		in, width := make([][]string, r.IntN(150)), 1+r.IntN(6)
		for range width {
			usual, odd, share := kinds[r.IntN(len(kinds))], kinds[r.IntN(len(kinds))], r.IntN(3)
			for i := range in {
				kind := usual
				if r.IntN(5) < share {
					kind = odd
				}
				in[i] = append(in[i], kind(r))
			}
		}
		columns, split := r.Perm(width), 1+r.IntN(width)
		options := Options{QuasiIdentifiers: columns[:split], Sensitive: columns[split:min(split+r.IntN(3), width)], K: 1 + r.IntN(8)}
		if len(options.Sensitive) > 0 {
			options.L = 1 + r.IntN(4)
		}
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			if len(in) >= options.K && fewestDistinct(in, options.Sensitive) >= options.L {
				out, result := anonymized(t, in, options)
				checkOutput(t, in, out, options, result)
			} else if _, err := Anonymize(t.Context(), in, options); !errors.Is(err, ErrImpossible) {
				t.Errorf("got %v", err)
			}
		})
	}
}

// Each column but the first has one pair of outliers, which the best cut would peel off, pair after pair.
func TestLopsidedCutsRunOut(t *testing.T) {
	const usual, pairs = 400, maxLopsided + 5
	in := make([][]string, usual+2*pairs)
	for i := range in {
		in[i] = slices.Repeat([]string{"0"}, 1+pairs)
		in[i][0] = strconv.Itoa(i)
		if outlier := i - usual; outlier >= 0 {
			in[i][0], in[i][1+outlier/2] = strconv.Itoa(outlier%2*usual), "1"
		}
	}
	options := Options{K: 2}
	for column := range in[0] {
		options.QuasiIdentifiers = append(options.QuasiIdentifiers, column)
	}
	out, result := anonymized(t, in, options)
	checkOutput(t, in, out, options, result)
	peeled := 0
	for _, row := range out {
		if row[0] == "0.."+strconv.Itoa(usual) {
			peeled++
		}
	}
	if peeled != 2*maxLopsided {
		t.Errorf("%d rows were peeled off", peeled)
	}
}
