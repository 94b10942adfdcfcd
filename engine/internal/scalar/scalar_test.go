package scalar

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestNumberKeysSortAsTheNumbersDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	draw := func() string {
		digits := func() string { return "00119090091"[rng.IntN(5):][:1+rng.IntN(5)] }
		return fmt.Sprintf("%s%s.%se%d", []string{"", "-", "+"}[rng.IntN(3)], digits(), digits(), rng.IntN(7)-3)
	}
	for range 20000 {
		a, b := draw(), draw()
		exactA, _ := new(big.Rat).SetString(a)
		exactB, _ := new(big.Rat).SetString(b)
		if got, want := strings.Compare(Number(a), Number(b)), exactA.Cmp(exactB); got != want {
			t.Fatalf("%s against %s: %d, want %d", a, b, got, want)
		}
	}
}

func TestWhatIsNoNumber(t *testing.T) {
	for _, text := range []string{"", " ", "-", ".", "1e", "e5", "1e+", "1e1000", "1e+-1", "0x10", "1_000", "1,5", "NaN", "Inf", "1 2", "--1", "٣"} {
		if key := Number(text); key != "" {
			t.Errorf("%q is read as the number %q", text, key)
		}
	}
}

func TestTime(t *testing.T) {
	for text, want := range map[string]string{
		"1990-07-01":                    "1990-07-01T00:00:00",
		"2026-01-01T09:00:00Z":          "2026-01-01T09:00:00",
		"2023-12-31T06:00Z":             "2023-12-31T06:00:00",
		"2026-01-01 00:30:00.250+01:30": "2025-12-31T23:00:00.25",
		"2026-01-01T00:00-00:30":        "2026-01-01T00:30:00",
		"2026-01-01T10:00:00.000":       "2026-01-01T10:00:00",
		"200-08-23":                     "",
		"2023-02-30":                    "",
		"2023-02-01T24:00":              "",
		"2023-02-01T10:00:00.":          "",
		"2023-02-01T10:00+15:00":        "",
		"01/02/2024":                    "",
	} {
		if got := Time(text); got != want {
			t.Errorf("Time(%q) = %q, want %q", text, got, want)
		}
	}
}
