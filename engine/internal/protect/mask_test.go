package protect

import (
	"maps"
	"regexp"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/tessera/engine/internal/scalar"
)

func TestSuppress(t *testing.T) {
	for _, c := range []struct {
		value       string
		first, last int
		want        string
	}{
		{"Alice", 0, 0, "*"},
		{"", 1, 1, "*"},
		{"4111111111111234", 0, 4, "*1234"},
		{"Москва", 1, 1, "М*а"},
		{"E\u0301mile", 1, 0, "E\u0301*"},
		{"Al", 2, 0, "*"},
		{"Ali", 2, 2, "*"},
		{" Al  ", 3, 0, "*"},
		{"Al.", 2, 0, "*"},
	} {
		if got := suppress(c.value, c.first, c.last); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestGeneralize(t *testing.T) {
	hierarchy := map[string]string{"Milan": "Italy", "Italy": "Europe", "20121": "Milan", "x": "y", "y": "x"}
	broader := func(value string) (string, bool) {
		parent, found := hierarchy[value]
		return parent, found
	}
	for value, levels := range map[string][]string{
		"Milan":                  {"Italy", "Europe", "Europe"},
		"20121":                  {"Milan", "Italy"},
		"x":                      {"y", "*"},
		"Europe":                 {"*"},
		"Atlantis":               {"*"},
		"":                       {"*"},
		"1987-06-05":             {"1987-06", "1987", "1980..1989", "1900..1999", "*"},
		"1987-06-30T23:00-05:00": {"1987-06"},
		"134":                    {"130..139", "100..199", "0..999"},
		"-3":                     {"-10..-1"},
		"39.5":                   {"30..40"},
		"2e3":                    {"2000..2009"},
		"02139":                  {"02130..02139"},
	} {
		for i, want := range levels {
			if got := generalize(value, i+1, broader); got != want {
				t.Errorf("%q at level %d: got %q, want %q", value, i+1, got, want)
			}
		}
	}
	if got := generalize(" 1987-06-05 ", 1, nil); got != "1987-06" {
		t.Errorf("a date between spaces became %q", got)
	}
}

func TestDistortionReachesExactlyTheValuesInItsBound(t *testing.T) {
	for _, c := range []struct {
		call, value string
		want        []string
	}{
		{"distortion", "20", []string{"18", "19", "21", "22"}},
		{"distortion", "0", []string{"-1", "1"}},
		{"distortion(1%)", "-1.50", []string{"-1.49", "-1.51"}},
		{"distortion(0.2)", "7", []string{"6.8", "6.9", "7.1", "7.2"}},
		{"distortion(1)", "99999999999999999999", []string{"100000000000000000000", "99999999999999999998"}},
		{"distortion(1)", "2024-03-01", []string{"2024-02-29", "2024-03-02"}},
		{"distortion(days=1)", "2024-03-01+02:00", []string{"2024-02-29", "2024-03-02"}},
		{"distortion(days=2)", "9999-12-31", []string{"9999-12-29", "9999-12-30"}},
	} {
		d := newDistorter(step(t, c.call), seeded(1))
		seen := map[string]bool{}
		for range 200 {
			seen[d.distort(c.value)] = true
		}
		if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, c.want) {
			t.Errorf("%s of %s: got %q", c.call, c.value, got)
		}
	}
}

func TestDistortionMovesTheTimeOfDay(t *testing.T) {
	const value = "2024-03-01T10:00:00+02:00"
	before, _ := scalar.Instant(value)
	d := newDistorter(step(t, "distortion"), seeded(1))
	for range 100 {
		after, ok := scalar.Instant(d.distort(value))
		if shift := after.Sub(before).Abs(); !ok || shift > defaultDays*24*time.Hour || shift%(24*time.Hour) == 0 {
			t.Fatalf("moved to %v", after)
		}
	}
}

func TestDistortedTextKeepsItsShape(t *testing.T) {
	d := newDistorter(step(t, "distortion"), seeded(1))
	for value, shape := range map[string]string{
		"Via Roma 12/b": `[A-Z][a-z]{2} [A-Z][a-z]{3} \d\d/[a-z]`,
		"Zoë Zoe\u0308": `[A-Z][a-z]{2} [A-Z][a-z]{2}`,
		"02139":         `\d{5}`,
		"+390212":       `\+\d{6}`,
		"Москва":        `[А-Я][а-я]{5}`,
		"東京、とう":         `\p{Han}{2}、\p{Hiragana}{2}`,
		"दिल्ली":        `\p{Devanagari}{6}`,
		"a🙂":            `[b-z]\*`,
		"V*":            `[A-UW-Z]\*`,
		"*":             `\*`,
		"--":            `\*`,
	} {
		if got := d.distort(value); !regexp.MustCompile("^" + shape + "$").MatchString(got) {
			t.Errorf("%q became %q", value, got)
		}
	}
	rapid.Check(t, func(r *rapid.T) {
		value := rapid.OneOf(rapid.String(), rapid.StringMatching(`[-+]?\d{0,4}\.?\d{0,3}(e-?\d)?`)).Draw(r, "value")
		if got := d.distort(value); got == value && value != star {
			r.Fatalf("%q passed unchanged", value)
		}
	})
}
