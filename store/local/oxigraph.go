// Package local runs Tessera's own Oxigraph, installing it if need be.
package local

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"example.com/tessera/store/internal/child"
)

const (
	portAttempts = 5
	// The Oxigraph of a Tessera that was just killed may still be dying.
	lockPatience = 2 * time.Second

	shortestPause = 50 * time.Millisecond
	longestPause  = 5 * time.Second
)

// Options configure Start. The zero value is a silent store in memory.
type Options struct {
	// Dir holds the data, and is created for its owner alone if it is missing.
	// If it is empty, the data is in memory and a restart loses it.
	Dir string
	// Log is told of an installation and of restarts. It may be nil.
	Log *slog.Logger
}

// Oxigraph is a running store on a loopback port, open to every local user.
// It is restarted at the same URL if it dies, and ends when this process does.
type Oxigraph struct {
	server      server
	log         *slog.Logger
	releasePort func()
	stop        context.CancelFunc
	stopped     chan struct{}
}

// Start runs the Oxigraph that TESSERA_OXIGRAPH names, else the one on PATH,
// else one that it installs with pip into the user's cache, once. It returns
// when the store listens. The context limits only the start.
func Start(ctx context.Context, options Options) (*Oxigraph, error) {
	return start(ctx, options, child.ReservePort)
}

// URL returns the store's address, for store.New.
func (o *Oxigraph) URL() string { return o.server.url() }

// Close stops the store and waits until it is gone. It may be called again.
func (o *Oxigraph) Close() error {
	o.stop()
	<-o.stopped
	return nil
}

type portPicker func() (port int, release func(), err error)

func start(ctx context.Context, options Options, pickPort portPicker) (*Oxigraph, error) {
	o := &Oxigraph{log: options.Log, stopped: make(chan struct{})}
	if o.log == nil {
		o.log = slog.New(slog.DiscardHandler)
	}
	var err error
	if o.server.program, err = findProgram(ctx, o.log); err != nil {
		return nil, err
	}
	if o.server.dir, err = prepareDir(options.Dir); err != nil {
		return nil, fmt.Errorf("creating the data folder: %w", err)
	}
	process, err := o.launchOnFreePort(ctx, pickPort)
	if err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	o.stop = stop
	go o.supervise(life, process)
	return o, nil
}

// prepareDir returns an absolute path, so that a restart finds the same data
// after a change of the working folder.
func prepareDir(dir string) (string, error) {
	if dir == "" {
		return "", nil
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

func (o *Oxigraph) launchOnFreePort(ctx context.Context, pickPort portPicker) (*child.Process, error) {
	lockDeadline := time.Now().Add(lockPatience)
	for portsLost := 0; ; {
		var err error
		if o.server.port, o.releasePort, err = pickPort(); err != nil {
			return nil, err
		}
		process, err := o.server.launch(ctx)
		if err == nil {
			return process, nil
		}
		o.releasePort()
		switch {
		case errors.Is(err, errPortTaken) && portsLost < portAttempts:
			portsLost++
		case errors.Is(err, errDirInUse) && time.Now().Before(lockDeadline):
			if !sleep(ctx, 4*shortestPause) {
				return nil, ctx.Err()
			}
		default:
			return nil, err
		}
	}
}

// supervise keeps the store running until the context ends.
func (o *Oxigraph) supervise(ctx context.Context, process *child.Process) {
	defer close(o.stopped)
	defer o.releasePort()
	var pause time.Duration
	for process != nil {
		since := time.Now()
		select {
		case <-ctx.Done():
			process.Kill()
			return
		case <-process.Done():
		}
		o.log.Warn("Oxigraph stopped and is being restarted", "cause", process.Failure(), "data_lost", o.server.dir == "")
		// Only a store that keeps dying is made to wait.
		if time.Since(since) > longestPause {
			pause = 0
		}
		process, pause = o.relaunch(ctx, pause)
	}
}

// relaunch tries until it succeeds, or returns nil when the context ends. It
// also returns the pause to make before the next try.
func (o *Oxigraph) relaunch(ctx context.Context, pause time.Duration) (*child.Process, time.Duration) {
	for sleep(ctx, pause) {
		pause = min(max(2*pause, shortestPause), longestPause)
		process, err := o.server.launch(ctx)
		if err == nil {
			o.log.Info("Oxigraph is running again", "url", o.URL())
			return process, pause
		}
		if ctx.Err() == nil {
			o.log.Error("Oxigraph did not restart", "cause", err, "next_try_in", pause)
		}
	}
	return nil, pause
}

// sleep reports whether the context is still alive afterwards.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
	return ctx.Err() == nil
}
