package local

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestNamedProgramMustExist(t *testing.T) {
	t.Setenv("TESSERA_OXIGRAPH", filepath.Join(t.TempDir(), "missing"))
	if _, err := Start(t.Context(), Options{}); err == nil || !strings.Contains(err.Error(), "TESSERA_OXIGRAPH") {
		t.Errorf("got %v", err)
	}
}

// bareMachine has nothing on PATH and nothing in its cache. It returns the PATH.
func bareMachine(t *testing.T) string {
	t.Setenv("TESSERA_OXIGRAPH", "")
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	return bin
}

func wantAdvice(t *testing.T, cause string) {
	t.Helper()
	_, err := Start(t.Context(), Options{})
	if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), howToGetOne) {
		t.Errorf("got %v, want %q and advice", err, cause)
	}
}

func TestWithoutPythonTheErrorSaysWhatToDo(t *testing.T) {
	bareMachine(t)
	wantAdvice(t, "no Python")
}
