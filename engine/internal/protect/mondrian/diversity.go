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

// count reads groups of rows until it has seen enough distinct values.
func (c *sensitiveColumn) count(groups iter.Seq[[]int32], enough int) (distinct, read int) {
	c.round++
	for rows := range groups {
		read++
		for _, row := range rows {
			if value := c.numbers[row]; c.seenIn[value] != c.round {
				c.seenIn[value] = c.round
				if distinct++; distinct >= enough {
					return distinct, read
				}
			}
		}
	}
	return distinct, read
}

func (d diversity) isPossible() bool {
	return !slices.ContainsFunc(d.columns, func(c *sensitiveColumn) bool { return len(c.seenIn) < d.l })
}

// shortestRun gives how many of the first groups it takes to meet l.
func (d diversity) shortestRun(groups iter.Seq[[]int32]) (length int) {
	for _, c := range d.columns {
		_, read := c.count(groups, d.l)
		length = max(length, read)
	}
	return length
}

// least gives the fewest distinct values that any column has in these groups together, or 0 without columns.
func (d diversity) least(groups iter.Seq[[]int32]) int {
	if len(d.columns) == 0 {
		return 0
	}
	fewest := math.MaxInt
	for _, c := range d.columns {
		fewest, _ = c.count(groups, fewest)
	}
	return fewest
}
