package sql

import (
	"fmt"
	"strings"

	"example.com/tessera/engine/internal/scalar"
)

// PostgreSQL is the dialect of PostgreSQL 14 and later, in the encoding UTF8.
//
// A column's type is not known, so every cell is read from its text. A cast
// raises an error on text that it cannot read, and takes 'NaN' and 'today', so
// each stands behind a pattern. No pattern has a backslash, whose meaning
// depends on standard_conforming_strings.
var PostgreSQL = &Dialect{
	Title:      "PostgreSQL",
	storedText: template(`CAST(CELL AS text) COLLATE "C"`),
	isoText:    template(postgresISOText),
	comparable: template(`nullif(normalize(CELL), '')`),
	numberKey:  template(postgresNumberKey),
	timeKey:    template(postgresTimeKey),
	quoteText:  postgresLiteral,
}

// A cast to text follows the session's DateStyle and TimeZone; JSON follows
// only the zone. The coalesce turns a domain into its base type.
const postgresISOText = `
	CASE WHEN pg_typeof(coalesce(CELL, NULL)) = CAST('timestamptz' AS regtype)
			THEN (to_json(timezone('UTC', CAST(to_json(CELL) #>> '{}' AS timestamptz))) #>> '{}') || 'Z'
		WHEN pg_typeof(coalesce(CELL, NULL)) = ANY (CAST('{date,timestamp}' AS regtype[])) THEN to_json(CELL) #>> '{}'
		ELSE CAST(CELL AS text) END COLLATE "C"`

// Within these lengths, numeric holds every number exactly.
var postgresNumberKey = fmt.Sprintf(`
	(SELECT CAST(v AS numeric) FROM (SELECT btrim(CELL) AS v OFFSET 0) AS cell
	WHERE length(v) <= %d AND v ~ '^[+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]{1,3})?$')`, scalar.MaxNumberLength)

// v is the text, d its date, which runs into the next month if there is no such day, and t the instant.
// OFFSET 0 keeps the planner from moving a cast ahead of the pattern.
const postgresTimeKey = `
	(SELECT CASE WHEN t < '0001-01-01' THEN '0000' ELSE to_char(t, 'YYYY') END
		|| to_char(t, '-MM-DD"T"HH24:MI:SS') || coalesce(substring(v, '[.][0-9]*[1-9]'), '')
	FROM (SELECT v, d, d + CAST(coalesce(substring(v, '[T ]([0-9:]+)'), '0') AS interval)
			- CAST(coalesce(substring(v, '[+-][0-9]{2}:[0-9]{2}$'), '0') AS interval) AS t
		FROM (SELECT v, make_date(CAST(substr(v, 1, 4) AS integer), CAST(substr(v, 6, 2) AS integer), 1)
				+ (CAST(substr(v, 9, 2) AS integer) - 1) AS d
			FROM (SELECT btrim(CELL) AS v OFFSET 0) AS cell
			WHERE v >= '0001' AND v ~ '^[0-9]{4}-(?:0[1-9]|1[0-2])-[0-3][0-9]` + clockPattern + zonePattern + `$'
			OFFSET 0) AS dated
		OFFSET 0) AS timed
	WHERE date_part('day', d) = CAST(substr(v, 9, 2) AS integer) AND t < '10000-01-01')`

const (
	clockPattern = `(?:[T ](?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:[.][0-9]+)?)?)?`
	zonePattern  = `(?:Z|[+-](?:0[0-9]|1[0-4]):[0-5][0-9])?`
)

// postgresLiteral means the same whether standard_conforming_strings is on or off.
func postgresLiteral(text string) string {
	if strings.Contains(text, `\`) {
		return "E" + singleQuoted(strings.ReplaceAll(text, `\`, `\\`))
	}
	return singleQuoted(text)
}
