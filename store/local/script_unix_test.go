//go:build unix

package local

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/tessera/store"
)

// These tests put a shell script in front of the real Oxigraph.

func realOxigraph(t *testing.T) string {
	t.Helper()
	program, err := findProgram(t.Context(), slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func script(t *testing.T, dir, name, body string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRestartsAtTheSameURL(t *testing.T) {
	scratch := t.TempDir()
	pidFile := filepath.Join(scratch, "pid")
	t.Setenv("TESSERA_OXIGRAPH", script(t, scratch, "oxigraph", fmt.Sprintf(`echo $$ > %q; exec %q "$@"`, pidFile, realOxigraph(t))))
	log := make(lines, 100)
	_, client := mustStart(t, Options{Dir: t.TempDir(), Log: slog.New(slog.NewTextHandler(log, nil))})
	writeTriple(t, client)
	for range 3 {
		content, _ := os.ReadFile(pidFile)
		pid, err := strconv.Atoi(strings.TrimSpace(string(content)))
		if err != nil {
			t.Fatal(err)
		}
		if err := syscall.Kill(pid, syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
		log.await(t, "signal: killed")
		log.await(t, "running again")
		wantTriple(t, client)
	}
}

type lines chan string

func (l lines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

func (l lines) await(t *testing.T, text string) {
	t.Helper()
	for tooLate := time.After(time.Minute); ; {
		select {
		case line := <-l:
			if strings.Contains(line, text) {
				return
			}
		case <-tooLate:
			t.Fatalf("the log never said %q", text)
		}
	}
}

// Oxigraph reports its own timeout at the end of a 200.
func TestOxigraphsOwnTimeoutIsAnError(t *testing.T) {
	t.Setenv("TESSERA_OXIGRAPH", script(t, t.TempDir(), "oxigraph",
		fmt.Sprintf(`[ "$4 $5" = "--timeout-s 15" ] && exec %q "$1" "$2" "$3" "$4" 1`, realOxigraph(t))))
	_, client := mustStart(t, Options{})
	var chain strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&chain, "<urn:n%d> <urn:p> <urn:hub> . <urn:hub> <urn:p> <urn:n%d> .\n", i, i)
	}
	if err := client.Update(t.Context(), "INSERT DATA {"+chain.String()+"}"); err != nil {
		t.Fatal(err)
	}
	rows, err := client.Select(t.Context(), `SELECT ?a { ?a <urn:p> ?b . ?c <urn:p> ?d
		FILTER NOT EXISTS { ?a <urn:p>+ ?z FILTER(STR(?z) = CONCAT(STR(?c), "!")) } }`)
	if rows != nil || !errors.Is(err, store.ErrUnavailable) || !strings.Contains(err.Error(), "cancelled") {
		t.Errorf("got %d rows and the error %v", len(rows), err)
	}
}

func TestProgramOnPathComesBeforeInstalling(t *testing.T) {
	program := realOxigraph(t)
	script(t, bareMachine(t), "oxigraph", fmt.Sprintf(`exec %q "$@"`, program))
	_, client := mustStart(t, Options{})
	writeTriple(t, client)
}

func TestInstallsOnceAndPastABrokenPython(t *testing.T) {
	program := realOxigraph(t)
	bin := bareMachine(t)
	script(t, bin, "python3", `echo "No module named pip" >&2; exit 1`)
	wantAdvice(t, "No module named pip")

	script(t, bin, "python", fmt.Sprintf(`PATH=/usr/bin:/bin
		until [ "$1" = --target ]; do shift; done
		[ "$3" = oxigraph==%s ] && mkdir "$2/bin" && cp %q "$2/bin/oxigraph"`, version, program))
	var log bytes.Buffer
	for range 2 {
		server, client := mustStart(t, Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
		writeTriple(t, client)
		server.Close()
	}
	if strings.Count(log.String(), "Installing Oxigraph") != 1 {
		t.Errorf("the log says %s", &log)
	}
}

func TestProgramThatFailsIsQuoted(t *testing.T) {
	script(t, bareMachine(t), "oxigraph", `echo "error: unexpected argument '--timeout-s' found" >&2; exit 2`)
	wantAdvice(t, "--timeout-s")
}
