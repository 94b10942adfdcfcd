package mondrian

import (
	"iter"
	"math"
	"slices"
)

// diversity counts the distinct sensitive values of sets of rows.
type diversity struct {
	l       int
	columns []*sensitiveColumn
}

type sensitiveColumn struct {
	numbers []int32
	// seenIn has the last round in which each value was seen, so that no round needs to clear it.
	seenIn []int
	round  int
}

func newDiversity(rows [][]string, columns []int, l int) diversity {
	d := diversity{l: l}
	for _, column := range columns {
		values, numbers := numberValues(rows, column)
		d.columns = append(d.columns, &sensitiveColumn{numbers: numbers, seenIn: make([]int, len(values))})
	}
	return d
}

// count reads rows until it has seen enough distinct values.
func (c *sensitiveColumn) count(rows iter.Seq2[int, int32], enough int) (distinct, read int) {
	c.round++
	for _, row := range rows {
		if distinct >= enough {
			break
		}
		read++
		if value := c.numbers[row]; c.seenIn[value] != c.round {
			c.seenIn[value] = c.round
			distinct++
		}
	}
	return distinct, read
}

// shortestRun gives how many of the first rows it takes to meet l, or math.MaxInt if all of them do not.
func (d diversity) shortestRun(rows iter.Seq2[int, int32]) (length int) {
	for _, c := range d.columns {
		distinct, read := c.count(rows, d.l)
		if distinct < d.l {
			return math.MaxInt
		}
		length = max(length, read)
	}
	return length
}

// least gives the fewest distinct values that any column has in these rows, or 0 without columns.
func (d diversity) least(rows []int32) int {
	if len(d.columns) == 0 {
		return 0
	}
	fewest := len(rows)
	for _, c := range d.columns {
		fewest, _ = c.count(slices.All(rows), fewest)
	}
	return fewest
}
