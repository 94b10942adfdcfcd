package ledger

import (
	"context"
	"encoding/json"
	"strconv"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

const (
	// loggedWrites is how many of the last writes the store lists, for the caches of those who follow it.
	loggedWrites = 256
	// maxLogged is how much one of them may have touched. A larger one clears those caches.
	maxLogged = 5_000
)

// change is what one write touched.
type change struct {
	Revision Revision       `json:"revision"`
	After    Revision       `json:"after"`
	Touched  []schema.Touch `json:"touched"`
}

func changeIRI(number uint64) vocab.Term {
	return vocab.IRI(vocab.Tessera + "change:" + strconv.FormatUint(number%loggedWrites, 10))
}

func (c Commit) logCall(next Revision) queries.Call {
	entry := change{next, c.After.Revision, c.Touched}
	if len(entry.Touched) > maxLogged {
		entry.Touched = nil
	}
	text, _ := json.Marshal(entry) // plain data, which always marshal
	return queries.Call{Name: "change_log", Args: queries.Args{"change": changeIRI(next.Number()), "about": vocab.Text(string(text))}}
}

// TouchedBetween returns what the writes from one revision to another touched, or nil if the log does not say.
func (l *Ledger) TouchedBetween(ctx context.Context, from, to Revision) (touched []schema.Touch, _ error) {
	if from == "" || to.Number()-from.Number() >= loggedWrites {
		return nil, nil
	}
	var wanted []vocab.Term
	for number := from.Number() + 1; number <= to.Number(); number++ {
		wanted = append(wanted, changeIRI(number))
	}
	answer, err := l.Select(ctx, "changes", queries.Args{"changes": wanted})
	changes := map[Revision]change{}
	for _, row := range answer.Rows {
		var c change
		if json.Unmarshal([]byte(row["about"].Value), &c) == nil && c.After.Number() < c.Revision.Number() {
			changes[c.Revision] = c
		}
	}
	for ; to != from; to = changes[to].After {
		if changes[to].Touched == nil {
			return nil, err
		}
		touched = append(touched, changes[to].Touched...)
	}
	return touched, err
}
