package mondrian

import (
	"context"
	"math"
)

const (
	// A cut is lopsided if its smaller part has less than one point in lopsidedRatio.
	lopsidedRatio = 8
	// A point that has been on the larger side of maxLopsided such cuts gets even
	// ones from then on. Skewed data could otherwise be peeled k rows at a time, in quadratic time.
	maxLopsided = 16
)

// partitioner cuts regions in two. A region is a stretch of places, and points
// change places with each cut, so that a region stays together in the processor's cache.
type partitioner struct {
	space         *space
	k, dimensions int
	sensitive     diversity
	// points and coordinates say what is at each place.
	points      []weightedPoint
	coordinates []int64
	// sorted has, for each axis, the places of each region in the order of that axis.
	sorted  [][]int32
	classes [][]int32

	// The rest is scratch space.
	bounds           box
	lossBefore       []float64
	newPlace         []int32
	sparePlaces      []int32
	sparePoints      []weightedPoint
	spareCoordinates []int64
}

type weightedPoint struct{ index, rows int32 }

// partition gives the points of each class.
func partition(ctx context.Context, s *space, k int, sensitive diversity) ([][]int32, error) {
	n := len(s.members)
	p := &partitioner{
		space: s, k: k, dimensions: len(s.axes), sensitive: sensitive,
		points: make([]weightedPoint, n), coordinates: s.coordinates(),
		bounds: make(box, len(s.axes)), lossBefore: make([]float64, n), newPlace: make([]int32, n),
		sparePlaces: make([]int32, n), sparePoints: make([]weightedPoint, n), spareCoordinates: make([]int64, len(s.ranks)),
	}
	for i, rows := range s.members {
		p.points[i] = weightedPoint{int32(i), int32(len(rows))}
	}
	for a := range s.axes {
		p.sorted = append(p.sorted, s.sortedBy(a))
	}
	err := p.divide(ctx, 0, n, 0)
	return p.classes, err
}

func (p *partitioner) at(place int32) []int64 {
	return p.coordinates[int(place)*p.dimensions:][:p.dimensions]
}

func (p *partitioner) divide(ctx context.Context, from, to, lopsidedCuts int) error {
	better := losesLess
	if lopsidedCuts >= maxLopsided {
		better = isMoreEven
	}
	best := cut{loss: math.Inf(1)}
	for a, places := range p.sorted {
		if err := ctx.Err(); err != nil {
			return err
		}
		best = p.improve(best, a, places[from:to], better)
	}
	if best.first == 0 {
		class := make([]int32, to-from)
		for i, point := range p.points[from:to] {
			class[i] = point.index
		}
		p.classes = append(p.classes, class)
		return nil
	}
	p.apply(best, from, to)
	middle := from + best.first
	for _, part := range [][2]int{{from, middle}, {middle, to}} {
		lopsided := lopsidedCuts
		if rest := (to - from) - (part[1] - part[0]); rest*lopsidedRatio < to-from {
			lopsided++
		}
		if err := p.divide(ctx, part[0], part[1], lopsided); err != nil {
			return err
		}
	}
	return nil
}

// apply moves the first part of a cut to the front of the region, keeping each part sorted on every axis.
func (p *partitioner) apply(c cut, from, to int) {
	for i, place := range p.sorted[c.axis][from:to] {
		p.newPlace[place] = int32(from + i)
		p.sparePoints[i] = p.points[place]
		copy(p.spareCoordinates[i*p.dimensions:], p.at(place))
	}
	copy(p.points[from:to], p.sparePoints)
	copy(p.coordinates[from*p.dimensions:to*p.dimensions], p.spareCoordinates)

	middle := int32(from + c.first)
	for _, places := range p.sorted {
		first, second := places[from:from], p.sparePlaces[:0]
		for _, place := range places[from:to] {
			if place = p.newPlace[place]; place < middle {
				first = append(first, place)
			} else {
				second = append(second, place)
			}
		}
		copy(places[middle:to], second)
	}
}
