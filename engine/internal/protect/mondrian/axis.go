package mondrian

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/scalar"
)

// axis puts the distinct values of a column in order. A value's index in that order is its rank.
type axis struct {
	values []string
	// The values before rank measured are numbers or dates; the others are
	// categories. A column of ages with some cells empty has both.
	measured int
	// positions rise with the rank, from 0 to 1.
	positions []float64
}

// numberValues gives the distinct values of a column in order of first appearance, and each row's index among them.
func numberValues(rows [][]string, column int) (values []string, numbers []int32) {
	known := map[string]int32{}
	numbers = make([]int32, len(rows))
	for i, row := range rows {
		number, found := known[row[column]]
		if !found {
			number = int32(len(values))
			known[row[column]] = number
			values = append(values, row[column])
		}
		numbers[i] = number
	}
	return values, numbers
}

// newAxis orders distinct values, and gives the rank of each.
func newAxis(values []string) (a axis, ranks []int32) {
	readings := readNumbers(values)
	if len(readings) < len(values) {
		if dates := readDates(values); len(dates) > len(readings) {
			readings = dates
		}
	}
	slices.SortFunc(readings, compareReadings)

	a = axis{values: make([]string, 0, len(values)), measured: len(readings)}
	ranks = slices.Repeat([]int32{-1}, len(values))
	place := func(index int) {
		ranks[index] = int32(len(a.values))
		a.values = append(a.values, values[index])
	}
	for _, r := range readings {
		place(r.index)
	}
	for index := range values {
		if ranks[index] < 0 {
			place(index)
		}
	}
	a.positions = positions(readings, len(values))
	return a, ranks
}

// positions spaces n values evenly, then moves the measured ones to scale within the stretch that they take.
func positions(readings []reading, n int) []float64 {
	result := make([]float64, n)
	for rank := 1; rank < n; rank++ {
		result[rank] = float64(rank) / float64(n-1)
	}
	if len(readings) < 2 {
		return result
	}
	last := len(readings) - 1
	least, stretch := readings[0].size, result[last]
	// Numbers too large or too close for a float64 stay evenly spaced.
	if span := readings[last].size - least; span > 0 && !math.IsInf(span, 0) {
		for rank, r := range readings {
			result[rank] = (r.size - least) / span * stretch
		}
	}
	return result
}

// reading is a value as a number or a date.
type reading struct {
	index int
	// size may be rounded; key sorts exactly.
	size float64
	key  string
}

func compareReadings(a, b reading) int {
	if a.size != b.size {
		return cmp.Compare(a.size, b.size)
	}
	return cmp.Or(strings.Compare(a.key, b.key), a.index-b.index)
}

func readNumbers(values []string) []reading {
	var readings []reading
	for index, value := range values {
		if key := scalar.Number(value); key != "" {
			// A number out of range reads as an infinity, which still sorts in its place.
			size, _ := strconv.ParseFloat(strings.Trim(value, " "), 64)
			readings = append(readings, reading{index, size, key})
		}
	}
	return readings
}

func readDates(values []string) []reading {
	var readings []reading
	for index, value := range values {
		if instant, ok := scalar.Instant(value); ok {
			readings = append(readings, reading{index, float64(instant.Unix()), scalar.Time(value)})
		}
	}
	return readings
}
