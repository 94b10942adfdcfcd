package sql

import (
	"fmt"

	"example.com/tessera/engine/internal/scalar"
)

// SQLite is the dialect of SQLite 3.39 and later.
//
// Its own conversions will not do: CAST reads 'abc' as 0 and rounds long
// numbers, and its date functions accept 'now' and 2023-02-30. Each of those
// could release a row that the decision withholds. So the cell is taken apart
// as package scalar does it.
var SQLite = &Dialect{
	Title:      "SQLite",
	storedText: template(sqliteText),
	isoText:    template(sqliteText),
	comparable: template(`nullif(CELL, '')`),
	numberKey:  template(sqliteNumberKey),
	timeKey:    template(sqliteTimeKey),
	quoteText:  singleQuoted,
}

const sqliteText = `CAST(CELL AS TEXT) COLLATE BINARY`

// v is the text, m its mantissa without the sign, and k the key's magnitude. GLOB stops at a NUL.
var sqliteNumberKey = fmt.Sprintf(`
	(SELECT CASE WHEN m NOT GLOB '*[1-9]*' THEN '0' WHEN v GLOB '-*' THEN '-' || %s || 'z' ELSE '1' || k END
	FROM (SELECT v, m,
			(%d + length(ltrim(replace(m, '.', ''), '0')) - length(substr(m, instr(m || '.', '.') + 1))
				+ CAST(substr(v, instr(v || 'e', 'e') + 1) AS INTEGER)) || trim(replace(m, '.', ''), '0') AS k
		FROM (SELECT v, ltrim(substr(v, 1, instr(v || 'e', 'e') - 1), '+-') AS m
			FROM (SELECT lower(trim(CELL)) AS v) WHERE instr(v, char(0)) = 0))
	WHERE m GLOB '*[0-9]*' AND length(v) <= %d AND NOT (v GLOB '*[^0-9.e+-]*' OR v GLOB '*[^e][+-]*' OR v GLOB '*.*.*'
		OR v GLOB '*e*[e.]*' OR v GLOB '*[e+-]' OR v GLOB '*e*[0-9][0-9][0-9][0-9]'))`,
	mirrored("k"), scalar.ExponentBias, scalar.MaxNumberLength)

// v is the text, d its date, c its clock with the T, and z its zone.
const sqliteTimeKey = `
	(SELECT strftime('%Y-%m-%dT%H:%M:%S', d || substr(c, 1, 9) || z) || rtrim(rtrim(substr(c, 10), '0'), '.')
	FROM (SELECT substr(v, 1, 10) AS d, coalesce(nullif(substr(v, 11, length(v) - 10 - length(z)), ''), 'T00:00') AS c, z
		FROM (SELECT v, CASE WHEN v GLOB '*Z' THEN 'Z'
				WHEN substr(v, 11) GLOB '*[+-][01][0-9]:[0-5][0-9]' THEN substr(v, -6) ELSE '' END AS z
			FROM (SELECT trim(CELL) AS v) WHERE instr(v, char(0)) = 0))
	WHERE d GLOB '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]' AND d >= '0001' AND date(d, '+0 days') = d
		AND substr(c, 2, 2) < '24' AND (c GLOB '[T ][0-9][0-9]:[0-5][0-9]' OR c GLOB '[T ][0-9][0-9]:[0-5][0-9]:[0-5][0-9]'
			OR (c GLOB '[T ][0-9][0-9]:[0-5][0-9]:[0-5][0-9].[0-9]*' AND substr(c, 11) NOT GLOB '*[^0-9]*')))`

func mirrored(digits string) string {
	for digit := '0'; digit <= '9'; digit++ {
		digits = fmt.Sprintf("replace(%s,'%c','%c')", digits, digit, scalar.MirrorDigit(digit))
	}
	return digits
}
