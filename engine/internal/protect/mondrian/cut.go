package mondrian

// cut parts a region after its first points in the order of an axis.
type cut struct {
	axis, first int
	// smaller is the number of points in the smaller part, and loss is that of both.
	smaller int
	loss    float64
}

func losesLess(c, other cut) bool {
	return c.loss < other.loss || c.loss == other.loss && c.smaller > other.smaller
}

func isMoreEven(c, other cut) bool {
	return c.smaller > other.smaller || c.smaller == other.smaller && c.loss < other.loss
}

// improve gives the best among a cut and those along an axis, by which places are
// sorted. A cut falls between two different values, and leaves both parts meeting k and l.
func (p *partitioner) improve(best cut, a int, places []int32, better func(c, other cut) bool) cut {
	n := len(places)
	earliest, latest := p.shortestPart(places, 0, +1), n-p.shortestPart(places, n-1, -1)
	if earliest > latest || p.at(places[earliest-1])[a] == p.at(places[latest])[a] {
		return best
	}

	var rows, width int64
	bounds := p.bounds.around(p.at(places[0]))
	for i, place := range places[:latest] {
		rows += int64(p.points[place].rows)
		width += bounds.extend(p.at(place))
		p.lossBefore[i+1] = float64(rows) * float64(width)
	}
	point := p.at(places[n-1])
	rows, width, bounds = 0, 0, bounds.around(point)
	for i := n - 1; i >= earliest; i-- {
		rows += int64(p.points[places[i]].rows)
		width += bounds.extend(point)
		previous := p.at(places[i-1])
		if previous[a] != point[a] && i <= latest {
			c := cut{axis: a, first: i, smaller: min(i, n-i), loss: p.lossBefore[i] + float64(rows)*float64(width)}
			if better(c, best) {
				best = c
			}
		}
		point = previous
	}
	return best
}

// shortestPart gives how many places, from one end on, it takes to meet k and l. A whole region always meets them.
func (p *partitioner) shortestPart(places []int32, start, step int) (length int) {
	for rows := 0; rows < p.k; length++ {
		rows += int(p.points[places[start+length*step]].rows)
	}
	if len(p.sensitive.columns) == 0 {
		return length
	}
	return max(length, p.sensitive.shortestRun(func(yield func([]int32) bool) {
		for i := range places {
			if !yield(p.space.members[p.points[places[start+i*step]].index]) {
				return
			}
		}
	}))
}

// box bounds some points. Its width, the sum of its sides, is what each row in it loses.
type box []struct{ low, side int64 }

// around shrinks the box to one point.
func (b box) around(point []int64) box {
	for a, x := range point {
		b[a].low, b[a].side = x, 0
	}
	return b
}

// extend makes room for a point, and gives the width that this adds.
func (b box) extend(point []int64) (added int64) {
	for a, x := range point[:len(b)] {
		// As an unsigned number, an offset below the box is beyond it too.
		if offset := x - b[a].low; uint64(offset) > uint64(b[a].side) {
			growth := max(-offset, offset-b[a].side)
			b[a].low += min(offset, 0)
			b[a].side += growth
			added += growth
		}
	}
	return added
}
