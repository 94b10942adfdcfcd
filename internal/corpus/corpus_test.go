package corpus

import (
	"path/filepath"
	"testing"
)

func TestPathJoinsTheFolder(t *testing.T) {
	t.Setenv("TESSERA_CORPUS", "data")
	if got, want := Path(t, "dpv", "purposes.ttl"), filepath.Join("data", "dpv", "purposes.ttl"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

type skipRecorder struct {
	testing.TB
	skipped bool
}

func (r *skipRecorder) Skip(...any) { r.skipped = true }

func TestPathSkipsWithoutAFolder(t *testing.T) {
	t.Setenv("TESSERA_CORPUS", "")
	recorder := &skipRecorder{TB: t}
	Path(recorder, "dpv")
	if !recorder.skipped {
		t.Error("the test was not skipped")
	}
}
