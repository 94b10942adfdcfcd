// Package pgtest gives a test a real, empty PostgreSQL of its own.
//
// The server's programs are looked for in the folder that TESSERA_POSTGRES_BIN
// names, or else on the PATH and where Debian keeps them. Without them the test
// is skipped with a notice; if the variable CI is set, that is a failure.
package pgtest

import (
	"database/sql"
	"errors"
	"os"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // The driver "pgx".
)

// Open starts a server that lasts until the test ends, and runs statements on
// it. The handle has one connection, so a SET holds for what follows.
func Open(t testing.TB, statements ...string) *sql.DB {
	t.Helper()
	programs, err := findPrograms()
	if errors.Is(err, errNotInstalled) && os.Getenv("CI") == "" {
		t.Skipf("*** POSTGRESQL WAS SKIPPED: %v. SQL was tested on SQLite alone. ***", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	server, err := start(programs)
	if err != nil {
		t.Fatalf("starting PostgreSQL: %v", err)
	}
	t.Cleanup(server.stop)
	for _, statement := range statements {
		if _, err := server.db.Exec(statement); err != nil {
			t.Fatalf("%v in %s", err, statement)
		}
	}
	return server.db
}
