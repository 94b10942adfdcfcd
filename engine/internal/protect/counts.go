package protect

import (
	"context"
	"encoding/binary"
	"math/big"
)

// counter is differential privacy. It holds a row for each combination, not the table.
type counter struct {
	operation
	budget budget
	random random

	key     []byte
	tallies map[string]*tally
	// seen keeps the tallies in a fixed order, so that a seed fixes the result.
	seen []*tally
}

type tally struct {
	row   []string
	count int64
}

func (c *counter) add(row []string) error {
	c.key = appendKey(c.key[:0], row, c.groups.by)
	t := c.tallies[string(c.key)]
	if t == nil {
		key := string(c.key)
		t = &tally{row: make([]string, len(row))}
		// The cells point into the key: those of row may keep the whole line that they were read from alive.
		rest := key
		for _, s := range c.groups.by {
			end := keyLengthSize + len(row[s.index])
			t.row[s.index], rest = rest[keyLengthSize:end], rest[end:]
		}
		if err := c.budget.spend(t.row); err != nil {
			return err
		}
		c.tallies[key] = t
		c.seen = append(c.seen, t)
	}
	t.count++
	return nil
}

func (c *counter) finish(ctx context.Context, _ *Report) ([][]string, error) {
	epsilon := c.rational("epsilon")
	least := big.NewInt(threshold(epsilon, c.rational("delta")))
	var rows [][]string
	for _, t := range c.seen {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		noisy := c.random.laplace(epsilon)
		if noisy.Add(noisy, big.NewInt(t.count)).Cmp(least) >= 0 {
			t.row[c.target.index] = noisy.String()
			rows = append(rows, t.row)
		}
	}
	// The noise does not hide which combination came first, and a later step could depend on that.
	sortRows(rows, c.groups.by)
	return rows, nil
}

const keyLengthSize = 4

// appendKey adds bytes that are equal for two rows only if their cells in these slots are.
func appendKey(key []byte, row []string, slots []*slot) []byte {
	for _, s := range slots {
		key = binary.BigEndian.AppendUint32(key, uint32(len(row[s.index])))
		key = append(key, row[s.index]...)
	}
	return key
}
