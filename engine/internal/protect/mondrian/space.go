package mondrian

import (
	"context"
	"encoding/binary"
	"iter"
	"slices"
)

// space has an axis for each quasi-identifier, and a point for each
// combination of values. No cut parts equal rows, so they are handled as one.
type space struct {
	axes []axis
	// ranks has the points one after another, and members the rows of each.
	ranks   []int32
	members [][]int32
}

func newSpace(ctx context.Context, rows [][]string, columns []int) (*space, error) {
	s := &space{axes: make([]axis, len(columns))}
	ranksByRow := make([]int32, len(rows)*len(columns))
	for a, column := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values, numbers := numberValues(rows, column)
		var ranks []int32
		s.axes[a], ranks = newAxis(values)
		for row, number := range numbers {
			ranksByRow[row*len(columns)+a] = ranks[number]
		}
	}
	s.addPoints(ranksByRow)
	return s, nil
}

func (s *space) addPoints(ranksByRow []int32) {
	known := map[string]int{}
	var key []byte
	var row int32
	for ranks := range slices.Chunk(ranksByRow, len(s.axes)) {
		key = key[:0]
		for _, rank := range ranks {
			key = binary.AppendUvarint(key, uint64(rank))
		}
		point, found := known[string(key)]
		if !found {
			point = len(s.members)
			known[string(key)] = point
			s.ranks, s.members = append(s.ranks, ranks...), append(s.members, nil)
		}
		s.members[point] = append(s.members[point], row)
		row++
	}
}

func (s *space) rank(point int32, a int) int32 { return s.ranks[int(point)*len(s.axes)+a] }

func (s *space) membersOf(points []int32) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for _, point := range points {
			if !yield(s.members[point]) {
				return
			}
		}
	}
}

// coordinates gives the points with each position as an integer, whose sums are
// exact. Adding the rank keeps apart values that are too close to differ in position.
func (s *space) coordinates() []int64 {
	const axisLength = 1 << 46
	coordinates := make([]int64, 0, len(s.ranks))
	for ranks := range slices.Chunk(s.ranks, len(s.axes)) {
		for a, rank := range ranks {
			coordinates = append(coordinates, int64(s.axes[a].positions[rank]*axisLength)+int64(rank))
		}
	}
	return coordinates
}

// sortedBy gives all points in the order of an axis.
func (s *space) sortedBy(a int) []int32 {
	starts := make([]int32, len(s.axes[a].values)+1)
	for point := range int32(len(s.members)) {
		starts[s.rank(point, a)+1]++
	}
	for rank := 1; rank < len(starts); rank++ {
		starts[rank] += starts[rank-1]
	}
	sorted := make([]int32, len(s.members))
	for point := range int32(len(s.members)) {
		rank := s.rank(point, a)
		sorted[starts[rank]] = point
		starts[rank]++
	}
	return sorted
}

// generalize gives the cells that stand for a class of points, and the share of information that its rows lose.
func (s *space) generalize(class []int32) (cells []string, loss float64) {
	cells = make([]string, len(s.axes))
	ranks := make([]int32, len(class))
	for a, axis := range s.axes {
		for i, point := range class {
			ranks[i] = s.rank(point, a)
		}
		slices.Sort(ranks)
		loss += axis.positions[ranks[len(ranks)-1]] - axis.positions[ranks[0]]
		cells[a] = axis.describe(slices.Compact(ranks))
	}
	return cells, loss / float64(len(s.axes))
}
