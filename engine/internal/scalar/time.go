package scalar

import (
	"strings"
	"time"
)

const (
	dateLayout    = "2006-01-02"
	secondsLayout = "2006-01-02T15:04:05"
)

// Time returns the key of a time, or "" if the text is none. A time is a date,
// then optionally T or a space and hh:mm[:ss[.fraction]], then optionally Z or
// an offset. No zone means UTC. The key is the same instant in UTC.
func Time(text string) string {
	instant, fraction, ok := readTime(text)
	if !ok {
		return ""
	}
	return instant.Format(secondsLayout) + strings.TrimRight("."+strings.TrimRight(fraction, "0"), ".")
}

// Instant returns a time to the second.
func Instant(text string) (time.Time, bool) {
	instant, _, ok := readTime(text)
	return instant, ok
}

func readTime(text string) (instant time.Time, fraction string, ok bool) {
	text = strings.Trim(text, " ")
	if len(text) < len(dateLayout) || !hasShape(text[:len(dateLayout)], "0000-00-00") {
		return instant, "", false
	}
	date := text[:len(dateLayout)]
	clock, offset, ok := cutZone(text[len(dateLayout):])
	if !ok {
		return instant, "", false
	}
	clock, fraction, ok = completeClock(clock)
	if !ok {
		return instant, "", false
	}
	local, err := time.Parse(secondsLayout, date+"T"+clock)
	instant = local.Add(-offset)
	return instant, fraction, err == nil && local.Year() >= 1 && instant.Year() <= 9999
}

func cutZone(text string) (rest string, offset time.Duration, ok bool) {
	if rest, found := strings.CutSuffix(text, "Z"); found {
		return rest, 0, true
	}
	start := len(text) - len("+00:00")
	if start < 0 || (text[start] != '+' && text[start] != '-') {
		return text, 0, true
	}
	zone := text[start+1:]
	if !hasShape(zone, "00:00") || zone[:2] > "14" || zone[3] > '5' {
		return "", 0, false
	}
	offset, err := time.ParseDuration(text[start:start+3] + "h" + zone[3:] + "m")
	return text[:start], offset, err == nil
}

// completeClock turns what follows the date into hh:mm:ss and the digits of the fraction.
func completeClock(text string) (clock, fraction string, ok bool) {
	if text == "" {
		return "00:00:00", "", true
	}
	if text[0] != 'T' && text[0] != ' ' {
		return "", "", false
	}
	if hasShape(text[1:], "00:00") {
		return text[1:] + ":00", "", true
	}
	clock, fraction, hasPoint := strings.Cut(text[1:], ".")
	digits, rest := cutDigits(fraction)
	return clock, fraction, hasShape(clock, "00:00:00") && rest == "" && hasPoint == (digits != "")
}

// hasShape reports whether text is like shape, in which 0 stands for any digit.
func hasShape(text, shape string) bool {
	if len(text) != len(shape) {
		return false
	}
	for i := range len(shape) {
		isDigit := '0' <= text[i] && text[i] <= '9'
		if text[i] != shape[i] && (shape[i] != '0' || !isDigit) {
			return false
		}
	}
	return true
}
