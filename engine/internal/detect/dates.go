package detect

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

const clock = `([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?( ?[AaPp][Mm])?( ?(Z|UTC|GMT|[-+]\d\d(:?\d\d)?))?`

var (
	clockForm      = regexp.MustCompile(`^` + clock + `$`)
	dayAndTimeForm = regexp.MustCompile(`^(.{6,30}?)(?:T|,? )` + clock + `$`)
	yearFirstForm  = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$`)
	yearLastForm   = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)$`)
	dayMonthForm   = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th|er|\.)?[- ](?:de )?(\pL{3,10})\.?[- ](?:de )?(\d{4}|\d\d)$`)
	monthDayForm   = regexp.MustCompile(`^(\pL{3,10})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$`)
	// These are plain numbers unless a header says otherwise.
	compactDayForm     = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)$`)
	yearForm           = regexp.MustCompile(`^(19|20)\d\d(-(0[1-9]|1[0-2]))?$`)
	spreadsheetDayForm = regexp.MustCompile(`^[1-5]\d{4}(\.\d+)?$`)
	unixTimeForm       = regexp.MustCompile(`^1\d{9}(\d{3})?$`)
)

var monthNames = [12]string{
	"january januar janvier gennaio enero janeiro januari",
	"february februar fevrier febbraio febrero fevereiro februari",
	"march marz mars marzo marco maart",
	"april avril aprile abril",
	"may mai maggio mayo maio mei",
	"june juni juin giugno junio junho",
	"july juli juillet luglio julio julho",
	"august aout agosto augustus",
	"september septembre settembre septiembre setembro",
	"october oktober octobre ottobre octubre outubro",
	"november novembre noviembre novembro",
	"december dezember decembre dicembre diciembre dezembro",
}

// monthNumber reads the name of a month or its start, and gives 0 for any other word.
func monthNumber(word string) int {
	start := " " + foldWord(word)
	for i, names := range monthNames {
		if strings.Contains(" "+names, start) {
			return i + 1
		}
	}
	return 0
}

func isDate(cell string) bool { return isDay(cell) || isDayAndTime(cell) }

func mayBeDate(cell string) bool {
	if m := compactDayForm.FindStringSubmatch(cell); m != nil {
		return dayExists(m[1], number(m[2]), m[3])
	}
	return isDate(cell) || yearForm.MatchString(cell) || spreadsheetDayForm.MatchString(cell) || unixTimeForm.MatchString(cell)
}

func isDayAndTime(cell string) bool {
	if !strings.Contains(cell, ":") {
		return false
	}
	m := dayAndTimeForm.FindStringSubmatch(cell)
	return m != nil && isDay(m[1])
}

func isDay(cell string) bool {
	if m := yearFirstForm.FindStringSubmatch(cell); m != nil {
		return dayExists(m[1], number(m[2]), m[3])
	}
	if m := yearLastForm.FindStringSubmatch(cell); m != nil {
		isVersion := strings.Contains(cell, ".") && len(cell) < len("01.02.03")
		return !isVersion && (dayExists(m[3], number(m[2]), m[1]) || dayExists(m[3], number(m[1]), m[2]))
	}
	if m := dayMonthForm.FindStringSubmatch(cell); m != nil {
		return dayExists(m[3], monthNumber(m[2]), m[1])
	}
	m := monthDayForm.FindStringSubmatch(cell)
	return m != nil && dayExists(m[3], monthNumber(m[1]), m[2])
}

func dayExists(year string, month int, day string) bool {
	date := time.Date(number(year), time.Month(month), number(day), 0, 0, 0, 0, time.UTC)
	return int(date.Month()) == month && date.Day() == number(day)
}

// number reads the few digits that a pattern has matched.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
