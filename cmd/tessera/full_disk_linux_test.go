package main

import (
	"crypto/rand"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAFullDiskGivesNoWrongDecisionAndIsRecoveredFrom(t *testing.T) {
	for _, audit := range []string{"on", "off"} {
		t.Run("audit "+audit, func(t *testing.T) {
			dir := t.TempDir()
			if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=200m"); err != nil {
				t.Skipf("a small disk cannot be mounted here: %v", err)
			}
			t.Cleanup(func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) })
			t.Setenv("TESSERA_AUDIT", map[string]string{"on": filepath.Join(dir, "audit.jsonl"), "off": "off"}[audit])
			fillDisk(newServed(t, dir))
		})
	}
}

func fillDisk(s *served) {
	const request = `{"subject": "anonymous", "object": "D", "operation": "read", "purpose": "Any"}`
	s.await("PUT /v1/documents/d.ttl", "<urn:x:D> a <http://www.w3.org/ns/dcat#Dataset> .")
	filler := filepath.Join(s.dir, "filler")
	if os.WriteFile(filler, make([]byte, 200<<20), 0o600) == nil {
		s.Fatal("the disk is not full")
	}
	// The files that are open still have some room.
	for i, status := 0, http.StatusOK; status != http.StatusServiceUnavailable; i++ {
		if status, _ = s.send("PUT /v1/documents/noise.rules", strings.NewReader("# "+noise(1<<20))); i > 300 {
			s.Fatalf("a write to a full disk is a %d", status)
		}
	}
	if status, answer := s.send("PUT /v1/documents/open.rules", strings.NewReader("⟨Any, D, read, Any, +⟩")); status != http.StatusServiceUnavailable {
		s.Fatalf("a write to a full disk: %d %s", status, answer)
	}
	for range 50 {
		if status, answer := s.send("POST /v1/decisions", strings.NewReader(request)); status != http.StatusServiceUnavailable && !strings.Contains(answer, `"denied"`) {
			s.Fatalf("a decision on a full disk: %d %s", status, answer)
		}
	}
	if err := os.Remove(filler); err != nil {
		s.Fatal(err)
	}
	s.await("PUT /v1/documents/open.rules", "⟨Any, D, read, Any, +⟩")
	if answer := s.await("POST /v1/decisions", request); !strings.Contains(answer, `"granted"`) {
		s.Errorf("after there is room again: %s", answer)
	}
}

// noise is text that does not compress.
func noise(length int) string {
	var text strings.Builder
	for text.Len() < length {
		text.WriteString(rand.Text())
	}
	return text.String()
}
