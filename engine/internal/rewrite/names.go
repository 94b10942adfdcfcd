package rewrite

import (
	"strconv"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// nameSet holds names that are taken, folded, each with the last number that was put after it.
type nameSet map[string]int

// take returns a free name that is as near to the wanted one as can be, and marks it.
func (s nameSet) take(wanted string) string {
	return s.takeUnless(wanted, func(string) bool { return false })
}

func (s nameSet) takeUnless(wanted string, takenElsewhere func(key string) bool) string {
	const roomForNumber = 8
	name := sql.Shorten(wanted, sql.MaxNameLength)
	base := vocab.Fold(name)
	for key := base; s[key] > 0 || takenElsewhere(key); key = vocab.Fold(name) {
		s[base] = max(s[base], 1) + 1
		name = sql.Shorten(wanted, sql.MaxNameLength-roomForNumber) + "_" + strconv.Itoa(s[base])
	}
	s[vocab.Fold(name)] = 1
	return name
}

// distinctNames gives the columns of a subquery names that no database takes for the same.
func distinctNames(names []string) []string {
	// SQLite renames a subquery's column that is called true or false.
	taken := nameSet{"true": 1, "false": 1}
	distinct := make([]string, len(names))
	for i, name := range names {
		distinct[i] = taken.take(name)
	}
	return distinct
}
