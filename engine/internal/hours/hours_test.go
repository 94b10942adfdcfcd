package hours

import (
	"testing"
	"time"
)

func TestContains(t *testing.T) {
	for _, c := range []struct {
		span, at string // 2026-01-05 is a Monday
		want     bool
	}{
		{Default, "2026-01-05 09:00", true},
		{Default, "2026-01-05 08:59", false},
		{Default, "2026-01-09 16:59", true},
		{Default, "2026-01-09 17:00", false},
		{Default, "2026-01-10 12:00", false},
		{"Sat-Mon 00:00-24:00", "2026-01-04 23:59", true},
		{"Tue, Fri 22:00-06:00", "2026-01-10 05:00", true},
		{"Tue, Fri 22:00-06:00", "2026-01-09 05:00", false},
	} {
		span, err := Parse(c.span)
		at, _ := time.Parse("2006-01-02 15:04", c.at)
		if err != nil || span.Contains(at) != c.want {
			t.Errorf("%s at %s: want %v (error: %v)", c.span, c.at, c.want, err)
		}
	}
}

func TestMalformedHoursAreRefused(t *testing.T) {
	for _, text := range []string{"", "9-17", "Mon-Fry 09:00-17:00", "Mon 09:00", "Mon 09:00-25:00", "Mon 09:00-09:00"} {
		if _, err := Parse(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}
