package rewrite

import (
	"testing"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/engine/policy"
)

func BenchmarkRewrite(b *testing.B) {
	const query = `SELECT dept, avg(grade) FROM person p JOIN exam e ON p.id = e.personid WHERE age > 20 GROUP BY dept ORDER BY 2 DESC`
	filters := map[string]policy.Condition{"Person": cellIs("Dept", policy.OpEqual, policy.KindText, "law")}
	if _, err := Parse(query); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := rewritten(query, sql.PostgreSQL, filters); err != nil {
			b.Fatal(err)
		}
	}
}
