package pgtest

import (
	"bytes"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

const startTimeout = time.Minute

// server listens on no port, only on a socket in a folder that is closed to other users.
type server struct {
	folder  string
	process *os.Process
	exited  chan struct{}
	log     bytes.Buffer
	db      *sql.DB
}

func start(programs string) (*server, error) {
	// TMPDIR may be too long for a socket's path, or closed to the server's user.
	folder, err := os.MkdirTemp("/tmp", "tessera-postgres-")
	if err != nil {
		return nil, err
	}
	s := &server{folder: folder, exited: make(chan struct{})}
	if err := s.launch(programs); err != nil {
		s.stop()
		return nil, fmt.Errorf("%w\n%s", err, &s.log)
	}
	return s, nil
}

func (s *server) launch(programs string) error {
	attributes, err := processAttributes(s.folder)
	if err != nil {
		return err
	}
	command := func(program string, args ...string) *exec.Cmd {
		c := exec.Command(filepath.Join(programs, program), append(args, "-D", "data")...)
		c.Dir, c.SysProcAttr, c.Stdout, c.Stderr = s.folder, attributes, &s.log, &s.log
		// A developer's PGPORT and the like are meant for another server.
		c.Env = []string{"LC_ALL=C", "PATH=" + os.Getenv("PATH")}
		return c
	}
	if err := command("initdb", "--no-sync", "--auth=trust", "--username=tessera", "--encoding=UTF8", "--locale=C").Run(); err != nil {
		return err
	}
	if err := s.run(command("postgres", "-k", s.folder, "-c", "listen_addresses=", "-c", "fsync=off", "-c", "jit=off",
		"-c", "shared_buffers=16MB", "-c", "timezone=UTC", "-c", "log_min_messages=fatal")); err != nil {
		return err
	}
	return s.connect()
}

func (s *server) run(command *exec.Cmd) error {
	started := make(chan error)
	go func() {
		// The server is told to quit when the thread that started it ends.
		runtime.LockOSThread()
		err := command.Start()
		started <- err
		if err == nil {
			_ = command.Wait()
		}
		close(s.exited)
	}()
	err := <-started
	s.process = command.Process
	return err
}

func (s *server) connect() (err error) {
	settings := []string{"host=" + s.folder, "port=5432", "user=tessera", "dbname=postgres", "sslmode=disable",
		// A cached statement would outlive a SET or a table that a test makes anew.
		"default_query_exec_mode=describe_exec"}
	if s.db, err = sql.Open("pgx", strings.Join(settings, " ")); err != nil {
		return err
	}
	s.db.SetMaxOpenConns(1)
	timeout := time.After(startTimeout)
	for {
		if err = s.db.Ping(); err == nil {
			return nil
		}
		select {
		case <-s.exited:
			return fmt.Errorf("the server ended: %w", err)
		case <-timeout:
			return fmt.Errorf("no answer in %v: %w", startTimeout, err)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (s *server) stop() {
	if s.db != nil {
		_ = s.db.Close()
	}
	if s.process != nil {
		// SIGQUIT ends the server's children too, and writes no checkpoint.
		if err := s.process.Signal(syscall.SIGQUIT); err != nil {
			_ = s.process.Kill()
		}
		<-s.exited
	}
	_ = os.RemoveAll(s.folder)
}
