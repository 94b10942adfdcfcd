package mondrian

import (
	"slices"
	"strings"
)

var escaper = strings.NewReplacer(`\`, `\\`, `|`, `\|`)

// describe gives the cell that stands for the values of these ranks, which are distinct and rising.
func (a axis) describe(ranks []int32) string {
	measured, _ := slices.BinarySearch(ranks, int32(a.measured))
	var parts []string
	switch {
	case measured == 1:
		parts = append(parts, a.values[ranks[0]])
	case measured > 1:
		parts = append(parts, rangeEnd(a.values[ranks[0]])+".."+rangeEnd(a.values[ranks[measured-1]]))
	}
	for _, rank := range ranks[measured:] {
		parts = append(parts, escaper.Replace(a.values[rank]))
	}
	// The order of first appearance would tell of the first rows of the source.
	slices.Sort(parts[min(measured, 1):])
	return strings.Join(parts, "|")
}

// rangeEnd leaves no point at either end of a number: 0...5 could end at .5 or at 5.
func rangeEnd(value string) string {
	value = strings.TrimSuffix(strings.Trim(value, " "), ".")
	if strings.HasPrefix(value, ".") {
		return "0" + value
	}
	return value
}
