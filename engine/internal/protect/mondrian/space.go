package mondrian

import (
	"context"
	"math"
	"slices"
)

// space holds each row as a point, with an axis for each quasi-identifier.
type space struct {
	axes []axis
	rows int
	// ranks has the points one after another.
	ranks []int32
}

func newSpace(ctx context.Context, rows [][]string, columns []int) (*space, error) {
	s := &space{axes: make([]axis, len(columns)), rows: len(rows), ranks: make([]int32, len(rows)*len(columns))}
	for a, column := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values, numbers := numberValues(rows, column)
		var ranks []int32
		s.axes[a], ranks = newAxis(values)
		for row, number := range numbers {
			s.point(int32(row))[a] = ranks[number]
		}
	}
	return s, nil
}

func (s *space) point(row int32) []int32 { return s.ranks[int(row)*len(s.axes):][:len(s.axes)] }

// sortedBy gives all rows in the order of an axis.
func (s *space) sortedBy(a int) []int32 {
	starts := make([]int32, len(s.axes[a].values)+1)
	for row := range int32(s.rows) {
		starts[s.point(row)[a]+1]++
	}
	for rank := 1; rank < len(starts); rank++ {
		starts[rank] += starts[rank-1]
	}
	sorted := make([]int32, s.rows)
	for row := range int32(s.rows) {
		rank := s.point(row)[a]
		sorted[starts[rank]] = row
		starts[rank]++
	}
	return sorted
}

// ranksOn gives the distinct ranks of some rows on an axis, in rising order.
func (s *space) ranksOn(a int, rows []int32) []int32 {
	ranks := make([]int32, len(rows))
	for i, row := range rows {
		ranks[i] = s.point(row)[a]
	}
	slices.Sort(ranks)
	return slices.Compact(ranks)
}

// box is the least and greatest rank of some rows on each axis.
type box struct {
	space     *space
	low, high []int32
}

func (s *space) newBox() *box {
	return &box{s, make([]int32, len(s.axes)), make([]int32, len(s.axes))}
}

func (b *box) empty() {
	for a := range b.low {
		b.low[a], b.high[a] = math.MaxInt32, -1
	}
}

// extend makes room for a point, and reports whether the box grew.
func (b *box) extend(point []int32) (grew bool) {
	low, high := b.low[:len(point)], b.high[:len(point)]
	for a, rank := range point {
		if rank < low[a] || rank > high[a] {
			low[a], high[a], grew = min(low[a], rank), max(high[a], rank), true
		}
	}
	return grew
}

// enclose fits the box to these rows alone.
func (b *box) enclose(rows []int32) {
	b.empty()
	for _, row := range rows {
		b.extend(b.space.point(row))
	}
}

// width is what each row in the box loses, added up over the axes.
func (b *box) width() (sum float64) {
	for a := range b.low {
		positions := b.space.axes[a].positions
		sum += positions[b.high[a]] - positions[b.low[a]]
	}
	return sum
}
