// Package mondrian makes a table k-anonymous and l-diverse. It cuts the rows
// in two for as long as both parts meet k and l, each time where the cut saves
// most information, and gives the rows of each final class the same cells.
package mondrian

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// ErrImpossible says that the table falls short of k or l even as one class.
var ErrImpossible = errors.New("the table has too few rows or too few distinct sensitive values")

// Options names columns by their index in a row.
type Options struct {
	QuasiIdentifiers []int
	Sensitive        []int
	// K is the least number of rows in a class.
	K int
	// L is the least number of distinct values of each sensitive column in a class.
	L int
}

// Result describes the classes that were made.
type Result struct {
	// K and L are the least that any class has. L is 0 without sensitive columns.
	K, L int
	// NCP is the normalized certainty penalty: the mean, over rows and
	// quasi-identifiers, of the class's range over the column's range.
	// Categories are numbered in order of first appearance.
	NCP float64
}

// Anonymize rewrites the quasi-identifiers in place, to lo..hi for numbers and
// dates and to a|b for other values, in which | and \ are escaped with \. The
// rows keep their order. After an error they are as they were.
func Anonymize(ctx context.Context, rows [][]string, options Options) (Result, error) {
	if err := options.check(rows); err != nil {
		return Result{}, err
	}
	sensitive := newDiversity(rows, options.Sensitive, options.L)
	if len(rows) < options.K || !sensitive.isPossible() {
		return Result{}, ErrImpossible
	}
	s, err := newSpace(ctx, rows, options.QuasiIdentifiers)
	if err != nil {
		return Result{}, err
	}
	classes, err := partition(ctx, s, options.K, sensitive)
	if err != nil {
		return Result{}, err
	}

	result := Result{K: len(rows), L: len(rows)}
	cellsOf := make([][]string, len(rows))
	for _, class := range classes {
		cells, loss := s.generalize(class)
		size := 0
		for members := range s.membersOf(class) {
			size += len(members)
			for _, row := range members {
				cellsOf[row] = cells
			}
		}
		result.K = min(result.K, size)
		result.L = min(result.L, sensitive.least(s.membersOf(class)))
		result.NCP += loss * float64(size)
	}
	result.NCP /= float64(len(rows))
	for i, row := range rows {
		for a, column := range options.QuasiIdentifiers {
			row[column] = cellsOf[i][a]
		}
	}
	return result, nil
}

func (o Options) check(rows [][]string) error {
	if o.K < 1 || len(o.QuasiIdentifiers) == 0 {
		return errors.New("a k of at least 1 and a quasi-identifier are needed")
	}
	if o.L > 1 && len(o.Sensitive) == 0 {
		return errors.New("l needs a sensitive column")
	}
	columns := slices.Concat(o.QuasiIdentifiers, o.Sensitive)
	slices.Sort(columns)
	first, last := columns[0], columns[len(columns)-1]
	if first < 0 || len(slices.Compact(columns)) < len(columns) {
		return errors.New("the index of a column is negative or given twice")
	}
	if short := slices.IndexFunc(rows, func(row []string) bool { return len(row) <= last }); short >= 0 {
		return fmt.Errorf("row %d has fewer than %d cells", short+1, last+1)
	}
	return nil
}
