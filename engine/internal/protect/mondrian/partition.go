package mondrian

import (
	"context"
	"math"
	"slices"
)

const (
	// A cut is lopsided if its smaller part has less than one row in lopsidedRatio.
	lopsidedRatio = 8
	// maxLopsided bounds how many such cuts a row may go through on the larger
	// side. Skewed data could otherwise be peeled k rows at a time, in quadratic time.
	maxLopsided = 16
)

// partitioner cuts regions. A region is the same stretch of each list in sorted.
type partitioner struct {
	*space
	k         int
	sensitive diversity
	// sorted has, for each axis, the rows of each region in the order of that axis.
	sorted  [][]int32
	classes [][]int32

	// These are scratch space, as long as the table.
	bounds     *box
	lossBefore []float64
	goesFirst  []bool
	spare      []int32
}

// cut parts a region after its first rows in the order of an axis.
type cut struct {
	axis, first int
	// smaller is the size of the smaller part, and loss is that of both.
	smaller int
	loss    float64
}

// partition gives the rows of each class.
func partition(ctx context.Context, s *space, k int, sensitive diversity) ([][]int32, error) {
	p := &partitioner{
		space: s, k: k, sensitive: sensitive, bounds: s.newBox(),
		lossBefore: make([]float64, s.rows), goesFirst: make([]bool, s.rows), spare: make([]int32, s.rows),
	}
	for a := range s.axes {
		p.sorted = append(p.sorted, s.sortedBy(a))
	}
	err := p.divide(ctx, 0, s.rows, maxLopsided)
	return p.classes, err
}

func (p *partitioner) divide(ctx context.Context, from, to, lopsidedLeft int) error {
	better := losesLess
	if lopsidedLeft <= 0 {
		better = isMoreEven
	}
	best := cut{loss: math.Inf(1)}
	for a := range p.axes {
		if err := ctx.Err(); err != nil {
			return err
		}
		best = p.improve(best, a, p.sorted[a][from:to], better)
	}
	if best.first == 0 {
		p.classes = append(p.classes, p.sorted[0][from:to])
		return nil
	}
	p.apply(best, from, to)
	middle := from + best.first
	for _, part := range [][2]int{{from, middle}, {middle, to}} {
		left := lopsidedLeft
		if rest := (to - from) - (part[1] - part[0]); rest*lopsidedRatio < to-from {
			left--
		}
		if err := p.divide(ctx, part[0], part[1], left); err != nil {
			return err
		}
	}
	return nil
}

func losesLess(c, other cut) bool {
	return c.loss < other.loss || c.loss == other.loss && c.smaller > other.smaller
}

func isMoreEven(c, other cut) bool {
	return c.smaller > other.smaller || c.smaller == other.smaller && c.loss < other.loss
}

// improve gives the best among a cut and those along an axis, in whose order rows are.
// A cut falls between two different values, and leaves both parts meeting k and l.
func (p *partitioner) improve(best cut, a int, rows []int32, better func(c, other cut) bool) cut {
	n := len(rows)
	if n < 2*p.k {
		return best
	}
	earliest := max(p.k, p.sensitive.shortestRun(slices.All(rows)))
	latest := n - max(p.k, p.sensitive.shortestRun(slices.Backward(rows)))
	if earliest > latest || p.point(rows[earliest-1])[a] == p.point(rows[latest])[a] {
		return best
	}

	var width float64
	p.bounds.empty()
	for i, row := range rows[:latest] {
		if p.bounds.extend(p.point(row)) {
			width = p.bounds.width()
		}
		p.lossBefore[i+1] = float64(i+1) * width
	}
	p.bounds.empty()
	for i := n - 1; i >= earliest; i-- {
		point := p.point(rows[i])
		if p.bounds.extend(point) {
			width = p.bounds.width()
		}
		if i <= latest && point[a] != p.point(rows[i-1])[a] {
			c := cut{axis: a, first: i, smaller: min(i, n-i), loss: p.lossBefore[i] + float64(n-i)*width}
			if better(c, best) {
				best = c
			}
		}
	}
	return best
}

// apply moves the first part of a cut to the front of the region in every list, keeping each in order.
func (p *partitioner) apply(c cut, from, to int) {
	for i, row := range p.sorted[c.axis][from:to] {
		p.goesFirst[row] = i < c.first
	}
	for _, list := range p.sorted {
		first, second := list[from:from], p.spare[:0]
		for _, row := range list[from:to] {
			if p.goesFirst[row] {
				first = append(first, row)
			} else {
				second = append(second, row)
			}
		}
		copy(list[from+len(first):to], second)
	}
}
