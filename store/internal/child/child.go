// Package child runs programs that must not outlive this one.
package child

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"time"
)

// Process is a program that ends when this one does, even by SIGKILL. It is in
// a process group of its own, so a terminal's Ctrl-C does not reach it.
type Process struct {
	command *exec.Cmd
	output  *output
	done    chan struct{}
	err     error
}

// Start starts a command and collects what it prints. Ready is closed once it
// has printed readyText, and never if that is empty.
func Start(command *exec.Cmd, readyText string) (*Process, error) {
	p := &Process{command: command, output: newOutput(readyText), done: make(chan struct{})}
	command.Stdout, command.Stderr = p.output, p.output
	// A grandchild may hold the pipe open.
	command.WaitDelay = time.Second

	started := make(chan error)
	go func() {
		// Linux signals the child when the thread that started it ends, and
		// Go may end any thread that this goroutine does not hold.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		release, err := startTethered(command)
		started <- err
		if err != nil {
			return
		}
		p.err = command.Wait()
		release()
		close(p.done)
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return p, nil
}

// Run runs a command to its end, or until the context ends. The error of a
// failed command holds the last that it printed.
func Run(ctx context.Context, command *exec.Cmd) error {
	p, err := Start(command, "")
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		p.Kill()
		return ctx.Err()
	case <-p.done:
	}
	if p.err != nil {
		return p.Failure()
	}
	return nil
}

// Ready is closed when the process has printed the text given to Start.
func (p *Process) Ready() <-chan struct{} { return p.output.ready }

// Done is closed when the process has ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Failure waits for the process to end, and says how it did and what it
// printed last.
func (p *Process) Failure() error {
	<-p.done
	if printed := p.output.String(); printed != "" {
		return fmt.Errorf("%v: %s", p.command.ProcessState, printed)
	}
	return fmt.Errorf("%v", p.command.ProcessState)
}

// Kill ends the process and waits until it is gone.
func (p *Process) Kill() {
	select {
	case <-p.done:
	default:
		kill(p.command.Process)
		<-p.done
	}
}
