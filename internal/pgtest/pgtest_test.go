package pgtest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestPostgreSQLStarts(t *testing.T) {
	var folder, addresses string
	db := Open(t, "CREATE TABLE t AS SELECT current_setting('unix_socket_directories'), current_setting('listen_addresses') AS a")
	if err := db.QueryRow("SELECT * FROM t").Scan(&folder, &addresses); err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(folder)
	if err != nil {
		t.Fatal(err)
	}
	if addresses != "" || info.Mode().Perm() != 0o700 {
		t.Errorf("the server listens on %q and in a folder of mode %v", addresses, info.Mode())
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	var folder string
	t.Run("server", func(t *testing.T) {
		if err := Open(t).QueryRow("SHOW unix_socket_directories").Scan(&folder); err != nil {
			t.Fatal(err)
		}
	})
	if _, err := os.Stat(folder); !os.IsNotExist(err) {
		t.Errorf("%s is still there: %v", folder, err)
	}
}

func TestWithoutPostgreSQL(t *testing.T) {
	for _, test := range []struct {
		ci, want string
		fails    bool
	}{
		{"", "POSTGRESQL WAS SKIPPED", false},
		{"true", "PostgreSQL is not installed", true},
	} {
		command := exec.Command(os.Args[0], "-test.v", "-test.run=^TestPostgreSQLStarts$")
		command.Env = append(os.Environ(), "TESSERA_POSTGRES_BIN="+t.TempDir(), "CI="+test.ci)
		printed, err := command.CombinedOutput()
		if (err != nil) != test.fails || !strings.Contains(string(printed), test.want) {
			t.Errorf("CI=%q: %v\n%s", test.ci, err, printed)
		}
	}
}
