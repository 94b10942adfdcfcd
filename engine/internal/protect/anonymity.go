package protect

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/protect/mondrian"
)

// anonymizer is k-anonymity and l-diversity.
type anonymizer struct {
	*groups
	// before and after limit the rows as they come and as they leave.
	before, after budget
	random        random
	rows          [][]string
}

func (a *anonymizer) add(row []string) error {
	a.rows = append(a.rows, slices.Clone(row))
	return a.before.spend(row)
}

func (a *anonymizer) finish(ctx context.Context, report *Report) ([][]string, error) {
	var result mondrian.Result
	if len(a.by) > 0 && len(a.rows) >= a.k {
		options := mondrian.Options{QuasiIdentifiers: indexes(a.by), K: a.k}
		if len(a.sensitive) > 0 {
			options.Sensitive, options.L = indexes(a.sensitive), a.l
		}
		var err error
		result, err = mondrian.Anonymize(ctx, a.rows, options)
		// The rows then fail as a single group too, and verify says how.
		if errors.Is(err, mondrian.ErrImpossible) {
			whole := groups{method: a.method, sensitive: a.sensitive, k: a.k, l: a.l}
			if _, _, err := whole.verify(a.rows); err != nil {
				return nil, err
			}
			return nil, problem(CodeGuarantee, "%s cannot be met on these rows", a.method)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", a.method, err)
		}
	}
	// A large group of distinct values repeats them all in each of its rows.
	for _, row := range a.rows {
		if err := a.after.spend(row); err != nil {
			return nil, err
		}
	}
	if _, _, err := a.verify(a.rows); err != nil {
		return nil, err
	}
	a.random.Shuffle(len(a.rows), func(i, j int) { a.rows[i], a.rows[j] = a.rows[j], a.rows[i] })
	loss := result.NCP
	if earlier := report.InformationLoss; earlier != nil {
		loss = 1 - (1-*earlier)*(1-loss)
	}
	report.InformationLoss = &loss
	return a.rows, nil
}

// visible gives the groups as the reader of the final output sees them.
func (g groups) visible() groups {
	g.by, g.sensitive = filter(g.by, isVisible), filter(g.sensitive, isVisible)
	return g
}

// verify measures k and l from the cells alone, trusting nothing that made
// them, and fails if either falls short. Without sensitive slots, l is 0.
func (g groups) verify(rows [][]string) (k, l int, err error) {
	var key []byte
	var classes [][][]string
	numbers := map[string]int{}
	for _, row := range rows {
		key = appendKey(key[:0], row, g.by)
		n, found := numbers[string(key)]
		if !found {
			n, classes = len(classes), append(classes, nil)
			numbers[string(key)] = n
		}
		classes[n] = append(classes[n], row)
	}
	k = len(rows)
	for _, class := range classes {
		k = min(k, len(class))
	}
	if k < g.k {
		return 0, 0, problem(CodeGuarantee, "%s cannot be met: there are not %d rows for each group", g.method, g.k)
	}
	for _, s := range g.sensitive {
		for _, class := range classes {
			distinct := countDistinct(class, s.index)
			if distinct < g.l {
				return 0, 0, problem(CodeGuarantee, "%s cannot be met: there are not %d distinct values of %q for each group",
					lDiversity, g.l, s.name)
			}
			if l == 0 || distinct < l {
				l = distinct
			}
		}
	}
	return k, l, nil
}

func countDistinct(rows [][]string, column int) int {
	seen := map[string]bool{}
	for _, row := range rows {
		seen[row[column]] = true
	}
	return len(seen)
}
