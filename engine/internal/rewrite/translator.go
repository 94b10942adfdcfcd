package rewrite

import (
	"strings"

	"example.com/tessera/engine/internal/sql"
	"example.com/tessera/vocab"
)

// translator walks a tree once. The one step that writes a column also marks it
// as touched, so what is decided and what is read cannot differ.
type translator struct {
	report
	catalog Catalog
	// dialect is nil while only names are resolved, when what either database has is allowed.
	dialect *sql.Dialect

	tables   []*usedTable
	cteNames nameSet
	// resultNames holds the name that a column reference or a subquery gives to a column of the result.
	resultNames map[*node]string
	work        int
}

func newTranslator(text string, catalog Catalog, dialect *sql.Dialect) *translator {
	t := &translator{report: report{text: text}, catalog: Catalog{}, dialect: dialect, cteNames: nameSet{}, resultNames: map[*node]string{}}
	for name, table := range catalog {
		t.catalog[vocab.Fold(name)] = table
		// No common table expression may hide a real table.
		t.cteNames[vocab.Fold(table.Name)] = 1
	}
	return t
}

func (t *translator) onSQLite() bool { return t.dialect == sql.SQLite }

// needs refuses a construct that only one database has, if the query is for the other. Nil stands for both.
func (t *translator) needs(dialect *sql.Dialect, at *node, construct string) {
	if dialect != nil && t.dialect != nil && t.dialect != dialect {
		t.refuse(at, CodeDialect, "%s cannot be written for %s", construct, t.dialect.Title)
	}
}

// commaList writes each node, with commas between.
func commaList(nodes []*node, write func(*node) string) string {
	written := make([]string, len(nodes))
	for i, n := range nodes {
		written[i] = write(n)
	}
	return strings.Join(written, ", ")
}

// clause puts a keyword before a body, unless the body is empty.
func clause(keyword, body string) string {
	if body == "" {
		return ""
	}
	return " " + keyword + " " + body
}

// keywords turns a constant of the parser, such as SORTBY_NULLS_FIRST, into its SQL.
func keywords(constant, prefix string) string {
	return strings.ReplaceAll(strings.TrimPrefix(constant, prefix), "_", " ")
}
