// Package corpus finds the public test data that is kept outside the repository.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path joins parts to the folder that TESSERA_CORPUS names. It skips the test
// when that variable is unset.
func Path(t testing.TB, parts ...string) string {
	t.Helper()
	root := os.Getenv("TESSERA_CORPUS")
	if root == "" {
		t.Skip("TESSERA_CORPUS is not set: point it at the folder of public test data to run this test")
	}
	return filepath.Join(append([]string{root}, parts...)...)
}
