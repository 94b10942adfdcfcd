// Package hours reads a market's working hours.
package hours

import (
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // zones must mean the same on every machine
)

// Default is the working hours of a market that states none.
const Default = "Mon-Fri 09:00-17:00"

// Span is a stretch of some days of the week. One that ends before it starts
// runs on past midnight.
type Span struct {
	days       [7]bool
	start, end time.Duration
}

var dayNames = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// Parse reads a span such as "Mon-Fri 09:00-17:00" or "Tue,Thu 22:00-06:00".
func Parse(text string) (Span, error) {
	var span Span
	malformed := fmt.Errorf("working hours are written like %q, not %q", Default, text)
	fields := strings.Fields(strings.ToLower(strings.ReplaceAll(text, ", ", ",")))
	if len(fields) != 2 {
		return span, malformed
	}
	for days := range strings.SplitSeq(fields[0], ",") {
		from, to, isRange := strings.Cut(days, "-")
		if !isRange {
			to = from
		}
		day, last := slices.Index(dayNames, from), slices.Index(dayNames, to)
		if day < 0 || last < 0 {
			return span, malformed
		}
		for span.days[last] = true; day != last; day = (day + 1) % 7 {
			span.days[day] = true
		}
	}
	from, to, _ := strings.Cut(fields[1], "-")
	span.start, span.end = readClock(from), readClock(to)
	if span.start < 0 || span.end < 0 || span.start == span.end {
		return span, malformed
	}
	return span, nil
}

// readClock returns the time since midnight, or -1.
func readClock(text string) time.Duration {
	if text == "24:00" {
		return 24 * time.Hour
	}
	clock, err := time.Parse("15:04", text)
	if err != nil {
		return -1
	}
	return sinceMidnight(clock)
}

func sinceMidnight(t time.Time) time.Duration {
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute
}

// Zone reads the name of a time zone.
func Zone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, fmt.Errorf("%q is not a time zone; give a name such as \"Europe/Rome\" or \"UTC\"", name)
	}
	return zone, nil
}

// Contains reports whether t, in its own zone, is at or after the span's start and before its end.
func (s Span) Contains(t time.Time) bool {
	clock, day := sinceMidnight(t), int(t.Weekday())
	if s.start < s.end {
		return s.days[day] && s.start <= clock && clock < s.end
	}
	return (s.days[day] && s.start <= clock) || (s.days[(day+6)%7] && clock < s.end)
}
