//go:build unix

package child

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

var tethers = map[string]func(*exec.Cmd) (func(), error){"native": startTethered, "watcher": startWatched}

// TestMain plays the parent that TestChildEndsWithKilledParent kills.
func TestMain(m *testing.M) {
	start := tethers[os.Getenv("TESSERA_TEST_TETHER")]
	if start == nil {
		os.Exit(m.Run())
	}
	command := exec.Command("sleep", "120")
	command.Stdout = os.Stdout
	release, err := start(command)
	if err != nil {
		panic(err)
	}
	fmt.Println("started")
	_ = command.Wait()
	release()
}

func TestChildEndsWithKilledParent(t *testing.T) {
	for name := range tethers {
		t.Run(name, func(t *testing.T) {
			// The pipe reads to its end once parent and child are both gone.
			reader, writer, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer reader.Close()
			parent := exec.Command(os.Args[0])
			parent.Env = append(os.Environ(), "TESSERA_TEST_TETHER="+name)
			parent.Stdout = writer
			if err := errors.Join(parent.Start(), writer.Close(), reader.SetReadDeadline(time.Now().Add(time.Minute))); err != nil {
				t.Fatal(err)
			}
			if line, err := bufio.NewReader(reader).ReadString('\n'); line != "started\n" {
				t.Errorf("the parent said %q, %v", line, err)
			}
			_ = parent.Process.Kill()
			_ = parent.Wait()
			if _, err := io.ReadAll(reader); err != nil {
				t.Errorf("the child lives on: %v", err)
			}
		})
	}
}

func TestChildIsOutOfReachOfCtrlC(t *testing.T) {
	process, err := Start(exec.Command("sleep", "120"), "")
	if err != nil {
		t.Fatal(err)
	}
	defer process.Kill()
	if group, err := syscall.Getpgid(process.command.Process.Pid); err != nil || group == syscall.Getpgrp() {
		t.Errorf("the child is in our process group: %v", err)
	}
}

func TestFailureHoldsTheLastWords(t *testing.T) {
	err := Run(t.Context(), exec.Command("sh", "-c", "seq 5000; echo no space >&2; exit 3"))
	if err == nil || !strings.HasPrefix(err.Error(), "exit status 3") || !strings.HasSuffix(err.Error(), "no space") || len(err.Error()) > 2*keptBytes {
		t.Errorf("got %v", err)
	}
}
