package local

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"example.com/tessera/store/internal/child"
)

const (
	// Without a limit, Oxigraph goes on with a query after its client has left.
	queryLimitSeconds = "15"
	// After a crash, Oxigraph replays its log before it listens.
	startLimit = 2 * time.Minute
)

var (
	errPortTaken = errors.New("another program took Oxigraph's port")
	errDirInUse  = errors.New("is in use by another Tessera or Oxigraph")
)

// server is all that is needed to start the same Oxigraph again.
type server struct {
	program string
	dir     string
	port    int
}

func (s server) hostPort() string { return "127.0.0.1:" + strconv.Itoa(s.port) }

func (s server) url() string { return "http://" + s.hostPort() }

// launch waits for the child itself to say that it listens. An answer from the
// port would prove nothing, since another process may have won it.
func (s server) launch(ctx context.Context) (*child.Process, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	command := exec.Command(s.program, "serve", "--bind", s.hostPort(), "--timeout-s", queryLimitSeconds)
	if s.dir != "" {
		command.Args = append(command.Args, "--location", s.dir)
	}
	// A backtrace would bury the one line that says what went wrong.
	command.Env = append(os.Environ(), "RUST_BACKTRACE=0", "RUST_LIB_BACKTRACE=0")
	process, err := child.Start(command, "Listening for requests at "+s.url())
	if err != nil {
		return nil, fmt.Errorf("starting Oxigraph: %w\n%s", err, howToGetOne)
	}
	select {
	case <-process.Ready():
		return process, nil
	case <-process.Done():
		return nil, s.explain(process.Failure())
	case <-time.After(startLimit):
		process.Kill()
		return nil, fmt.Errorf("%s was not listening after %v: %w", s.program, startLimit, process.Failure())
	case <-ctx.Done():
		process.Kill()
		return nil, ctx.Err()
	}
}

func (s server) explain(failure error) error {
	mentions := func(text string) bool { return strings.Contains(failure.Error(), text) }
	switch {
	case mentions("Address already in use"), mentions("Address in use"), mentions("os error 10048"):
		return fmt.Errorf("%w, %d", errPortTaken, s.port)
	case mentions("lock file"):
		return fmt.Errorf("the data folder %s %w: stop that one, or choose another folder", s.dir, errDirInUse)
	case mentions("unexpected argument"), mentions("unrecognized subcommand"):
		return fmt.Errorf("%s is not an Oxigraph 0.5: %w\n%s", s.program, failure, howToGetOne)
	}
	return fmt.Errorf("%s did not start: %w", s.program, failure)
}
