package main

import (
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/tessera/store/storetest"
)

var crashRounds = flag.Int("rounds", 6, "how often TestCrashes kills Tessera or its store")

type served struct {
	*testing.T
	address, dir string
	process      *exec.Cmd
}

func newServed(t *testing.T, dir string) *served {
	storetest.Oxigraph(t)
	s := &served{T: t, address: freeAddress(t), dir: dir}
	s.start()
	t.Cleanup(s.kill)
	return s
}

func (s *served) start() {
	s.process = exec.Command("tessera", "serve", "--listen", s.address, "--data-dir", s.dir, "--admin-token", "x", "--log-format", "json")
	if err := s.process.Start(); err != nil {
		s.Fatal(err)
	}
	s.await("GET /readyz", "")
}

func (s *served) kill() {
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
}

func (s *served) killStore() {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", s.process.Process.Pid))
	for _, list := range lists {
		content, _ := os.ReadFile(list)
		if child, err := strconv.Atoi(strings.TrimSpace(string(content))); err == nil {
			_ = syscall.Kill(child, syscall.SIGKILL)
			return
		}
	}
	s.Error("Tessera has no child")
}

// send returns the status 0 if there is no whole answer.
func (s *served) send(route string, body io.Reader) (status int, answer string) {
	method, path, _ := strings.Cut(route, " ")
	request, _ := http.NewRequest(method, "http://"+s.address+path, body)
	request.Header.Set("Authorization", "Bearer x")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, ""
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, ""
	}
	return response.StatusCode, string(content)
}

// await asks until there is an answer other than 503.
func (s *served) await(route, body string) string {
	for range 3000 {
		if status, answer := s.send(route, strings.NewReader(body)); status != 0 && status != http.StatusServiceUnavailable {
			return answer
		}
		time.Sleep(20 * time.Millisecond)
	}
	s.Fatalf("%s: Tessera did not recover", route)
	return ""
}

// Write number n puts a subject and a rule for it, as two documents that take one of a few places.
func TestCrashes(t *testing.T) {
	const places = 20
	s, rng := newServed(t, t.TempDir()), rand.New(rand.NewPCG(1, 2))
	s.await("PUT /v1/documents/d.ttl", "<urn:x:D> a <http://www.w3.org/ns/dcat#Dataset> .")
	var acknowledged [places]int
	n, total := 0, 0
	for round := range *crashRounds {
		killed := make(chan struct{})
		time.AfterFunc(time.Duration(20+rng.IntN(150))*time.Millisecond, func() {
			[]func(){s.kill, s.killStore}[round%2]()
			close(killed)
		})
		for status := http.StatusOK; status == http.StatusOK; {
			n++
			if status, _ = s.send("POST /v1/documents", strings.NewReader(fmt.Sprintf(`{"put": [{"name": "%d.ttl", "content": "<urn:x:s%d> a <urn:tessera:Subject> ."},
				{"name": "%[1]d.rules", "content": "⟨s%[2]d, D, read, Any, +⟩"}]}`, n%places, n))); status == http.StatusOK {
				acknowledged[n%places], total = n, total+1
			}
			select {
			case <-killed:
				status = 0
			default:
			}
		}
		if <-killed; round%2 == 0 {
			s.start()
		}
		for place, last := range acknowledged {
			subjects, rules := s.await(fmt.Sprintf("GET /v1/documents/%d.ttl", place), ""), s.await(fmt.Sprintf("GET /v1/documents/%d.rules", place), "")
			var stored, ruled int
			_, _ = fmt.Sscanf(subjects, "<urn:x:s%d>", &stored)
			_, _ = fmt.Sscanf(rules, "⟨s%d,", &ruled)
			decision := s.await("POST /v1/decisions", fmt.Sprintf(`{"subject": "s%d", "object": "D", "operation": "read", "purpose": "Any"}`, stored))
			if stored != ruled || (stored != last && stored != n) || (stored > 0 && !strings.Contains(decision, `"granted"`)) {
				t.Fatalf("round %d: write %d was acknowledged, and there are %q and %q: %s", round, last, subjects, rules, decision)
			}
			acknowledged[place] = stored
		}
	}
	if t.Logf("%d writes were acknowledged", total); total == 0 {
		t.Error("that proves nothing")
	}
}

func TestAShutdownFinishesTheRequestsInFlight(t *testing.T) {
	s := newServed(t, t.TempDir())
	body, writer := io.Pipe()
	done := make(chan int)
	go func() { status, _ := s.send("PUT /v1/documents/d.ttl", body); done <- status }()
	// This is more than the sockets hold, so the server has begun to read it.
	_, _ = io.WriteString(writer, "#"+strings.Repeat(" ", 16<<20)+"\n")
	_ = s.process.Process.Signal(syscall.SIGTERM)
	for status := 1; status != 0; status, _ = s.send("GET /healthz", nil) {
		time.Sleep(10 * time.Millisecond)
	}
	_, _ = io.WriteString(writer, "<urn:x:D> a <http://www.w3.org/ns/dcat#Dataset> .")
	_ = writer.Close()
	if status, err := <-done, s.process.Wait(); status != http.StatusOK || err != nil {
		t.Error(status, err)
	}
}
