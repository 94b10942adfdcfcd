package pgtest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

var errNotInstalled = errors.New("PostgreSQL is not installed (apt-get install postgresql)")

// findPrograms returns the folder that holds initdb and postgres.
func findPrograms() (string, error) {
	if folder := os.Getenv("TESSERA_POSTGRES_BIN"); folder != "" {
		if _, err := exec.LookPath(filepath.Join(folder, "initdb")); err != nil {
			return "", fmt.Errorf("%w: TESSERA_POSTGRES_BIN has no initdb", errNotInstalled)
		}
		return folder, nil
	}
	if initdb, err := exec.LookPath("initdb"); err == nil {
		initdb, err = filepath.EvalSymlinks(initdb)
		return filepath.Dir(initdb), err
	}
	versions, err := filepath.Glob("/usr/lib/postgresql/[1-9][0-9]/bin/initdb")
	if err != nil || len(versions) == 0 {
		return "", errNotInstalled
	}
	return filepath.Dir(slices.Max(versions)), nil
}
