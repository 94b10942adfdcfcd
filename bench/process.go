package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const opaVersion = "v1.22.4"

func (s *settings) build(ctx context.Context) error {
	goCommand := func(dir, bin string, args ...string) error {
		command := exec.CommandContext(ctx, "go", args...)
		command.Dir, command.Env, command.Stderr = dir, append(os.Environ(), "GOBIN="+bin), os.Stderr
		return command.Run()
	}
	s.tessera = filepath.Join(s.scratch, "tessera")
	if err := goCommand("..", s.scratch, "install", "./cmd/tessera"); err != nil || s.opa != "" || !s.withPeers {
		return err
	}
	cache, err := os.UserCacheDir()
	s.opa = filepath.Join(cache, "tessera", "opa-"+opaVersion, "opa")
	if _, missing := os.Stat(s.opa); err == nil && missing != nil {
		log.Printf("Building OPA %s, only this once.", opaVersion)
		err = goCommand(s.scratch, filepath.Dir(s.opa), "install", "github.com/open-policy-agent/opa@"+opaVersion)
	}
	return err
}

// process is a server that this program started.
type process struct {
	command        *exec.Cmd
	address, token string
	ended          chan struct{}
}

// start runs a server, with a free address in the place of ADDRESS, until it answers on a path.
func start(ctx context.Context, readyPath, program string, args ...string) (*process, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	p := &process{address: listener.Addr().String(), token: "bench", ended: make(chan struct{})}
	args[slices.Index(args, "ADDRESS")] = p.address
	var output bytes.Buffer
	p.command = exec.CommandContext(ctx, program, args...)
	p.command.Stderr = &output
	if err := cmp.Or(listener.Close(), p.command.Start()); err != nil {
		return nil, err
	}
	go func() { _ = p.command.Wait(); close(p.ended) }()
	for {
		select {
		case <-p.ended:
			return nil, fmt.Errorf("%s ended: %s", program, &output)
		case <-time.After(50 * time.Millisecond):
		}
		if _, err := p.send(ctx, "GET", readyPath, ""); err == nil {
			return p, nil
		}
	}
}

// startTessera leaves every other setting at its default, the audit log included.
func (t trial) startTessera(ctx context.Context, args ...string) (*process, error) {
	where := []string{"--data-dir", filepath.Join(t.dir, "data")}
	if t.store != "" {
		where = []string{"--store", t.store}
	}
	return start(ctx, "/readyz", t.settings.tessera, slices.Concat([]string{"serve", "--listen", "ADDRESS", "--admin-token", "bench"}, where, args)...)
}

func (p *process) stop() {
	_ = p.command.Process.Signal(os.Interrupt)
	<-p.ended
}

func (p *process) send(ctx context.Context, method, path, body string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+p.address+path, strings.NewReader(body))
	if err != nil {
		return "", err
	}
	request.Header.Set("Authorization", "Bearer "+p.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	answer, err := io.ReadAll(response.Body)
	if err = cmp.Or(err, response.Body.Close()); err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s %s: %s", method, path, answer)
	}
	return string(answer), err
}

// memory is a process's resident size in MB, now and at its peak. Both are 0 where there is no /proc.
type memory struct{ now, peak int }

func (p *process) memory() memory {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	read := func(field string) (kilobytes int) {
		_, rest, _ := strings.Cut(string(status), field)
		_, _ = fmt.Sscan(rest, &kilobytes)
		return kilobytes / 1000
	}
	return memory{read("VmRSS:"), read("VmHWM:")}
}
