package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/benchmarket"
)

// figures are all that is measured at one size.
type figures struct {
	rules                           int
	tessera, writing, uncached, opa rate
	// opaBeside is OPA's rate by turns with uncached.
	opaBeside                                rate
	inProcess, cedar                         time.Duration
	start, write, slowestWrite               time.Duration
	who, what, check                         time.Duration
	tesseraMemory, followerMemory, opaMemory memory
	checked                                  int
}

// trial is one market, with requests and their right answers.
type trial struct {
	settings
	*figures
	*benchmarket.Market
	dir      string
	requests []benchmarket.Request
	oracle   func(benchmarket.Request) bool
	// peer is nil if OPA is not measured.
	peer     *process
	peerLoad *load
}

// maxAnalysed is the largest market on which who, what and check are timed.
const maxAnalysed = 10_000

// requestsPerSecond is more than any server here answers.
const requestsPerSecond = 40_000

func (s settings) measure(ctx context.Context, rules int) (figures, error) {
	t := trial{settings: s, figures: &figures{rules: rules}, Market: benchmarket.New(rules), dir: filepath.Join(s.scratch, strconv.Itoa(rules))}
	t.requests, t.oracle = t.Requests(int((2*(s.duration+turn)).Seconds()*requestsPerSecond)), t.Oracle()
	err := errors.Join(os.MkdirAll(filepath.Join(t.dir, "market"), 0o755),
		os.WriteFile(filepath.Join(t.dir, "market", "market.ttl"), t.Turtle(), 0o644), os.WriteFile(filepath.Join(t.dir, "market", "market.rules"), t.Notation(), 0o644))
	if s.withPeers && err == nil {
		if t.peer, err = t.startOPA(ctx); err == nil {
			defer t.peer.stop()
			t.peerLoad = t.newLoad(t.peer, opaProtocol)
		}
	}
	steps := []func(context.Context) error{t.served, t.servedUncached, t.followed, t.embedded}
	if s.withPeers {
		steps = append(steps, t.embeddedCedar)
	}
	for i := 0; i < len(steps) && err == nil; i++ {
		log.Printf("%d rules: step %d of %d", rules, i+1, len(steps))
		runtime.GC()
		err = steps[i](ctx)
	}
	return *t.figures, errors.Join(err, os.RemoveAll(t.dir))
}

// verify holds answers against the oracle.
func (t trial) verify(who string, requests []benchmarket.Request, granted []bool) error {
	for i, answer := range granted {
		if t.checked++; answer != t.oracle(requests[i]) {
			return fmt.Errorf("%s is wrong on %+v", who, requests[i])
		}
	}
	return nil
}

func (t trial) served(ctx context.Context) (err error) {
	began := time.Now()
	server, err := t.startTessera(ctx, "--load", filepath.Join(t.dir, "market"))
	if err != nil {
		return err
	}
	defer server.stop()
	t.start = time.Since(began)
	load := t.newLoad(server, tesseraProtocol)
	rates, err := t.byTurns(load, t.peerLoad)
	if t.figures.tessera, t.figures.opa = rates[0], rates[1]; err != nil {
		return err
	}
	if t.peer != nil {
		t.opaMemory = t.peer.memory()
	}
	stop, written := make(chan struct{}), make(chan error)
	go func() { written <- t.writeEachSecond(ctx, server, stop) }()
	rates, err = t.byTurns(load)
	t.writing = rates[0]
	close(stop)
	if err = cmp.Or(err, <-written); err != nil {
		return err
	}
	t.tesseraMemory = server.memory()
	var times []time.Duration
	for i := 0; i < 21 && err == nil; i++ {
		began := time.Now()
		err = t.writeAndSee(ctx, server, 1000+i)
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	t.write, t.slowestWrite = times[len(times)/2], times[len(times)-1]
	if t.rules > maxAnalysed {
		return err
	}
	for _, question := range []struct {
		path, body string
		took       *time.Duration
	}{{"/v1/who", `{"object": "d7"}`, &t.who}, {"/v1/what", `{"subject": "u7"}`, &t.what}, {"/v1/check", `{}`, &t.check}} {
		began := time.Now()
		_, askErr := server.send(ctx, "POST", question.path, question.body)
		*question.took, err = time.Since(began), cmp.Or(err, askErr)
	}
	return err
}

func (t trial) writeEachSecond(ctx context.Context, server *process, stop <-chan struct{}) error {
	for i, ticks := 0, time.Tick(time.Second); ; i++ {
		if err := t.writeAndSee(ctx, server, i); err != nil {
			return err
		}
		select {
		case <-stop:
			return nil
		case <-ticks:
		}
	}
}

// writeAndSee stores a rule on a category that many requests are under, and asks until it counts, which must be at once.
// Its operation is one that no timed request has.
func (t trial) writeAndSee(ctx context.Context, server *process, i int) error {
	dataset, subject := t.Datasets[i%len(t.Datasets)], t.Subjects[i%len(t.Subjects)]
	rule := fmt.Sprintf("⟨%s, %s, print, Any, context.n = %d, +⟩", subject, t.Parents[dataset][0], i)
	if _, err := server.send(ctx, "PUT", "/v1/documents/small.rules", rule); err != nil {
		return err
	}
	answer, err := server.send(ctx, "POST", "/v1/decisions",
		fmt.Sprintf(`{"subject": %q, "object": %q, "operation": "print", "purpose": "P59", "context": {"n": %d}}`, subject, dataset, i))
	// A prohibition on any operation may outrank it.
	if err == nil && !strings.Contains(answer, "small.rules") && !strings.Contains(answer, "prohibited") {
		return fmt.Errorf("an acknowledged write is not in force: %s", answer)
	}
	return err
}

func (t trial) servedUncached(ctx context.Context) error {
	server, err := t.startTessera(ctx, "--cache=false", "--read-only")
	if err != nil {
		return err
	}
	defer server.stop()
	rates, err := t.byTurns(t.newLoad(server, tesseraProtocol), t.peerLoad)
	t.uncached, t.opaBeside = rates[0], rates[1]
	return err
}

// followed takes the memory of a server that has no index for checking writes.
func (t trial) followed(ctx context.Context) error {
	server, err := t.startTessera(ctx, "--read-only")
	if err != nil {
		return err
	}
	defer server.stop()
	err = t.newLoad(server, tesseraProtocol).run(t.duration)
	t.followerMemory = server.memory()
	return err
}

func (t trial) embedded(ctx context.Context) error {
	options := engine.Options{Store: t.store, ReadOnly: true}
	if t.store == "" {
		options.DataDir = filepath.Join(t.dir, "data")
	}
	e, err := engine.Open(ctx, options)
	if err != nil {
		return err
	}
	defer func() { _ = e.Close() }()
	if err := e.Warm(ctx); err != nil {
		return err
	}
	t.inProcess, err = t.inOneGoroutine("the engine", func(r benchmarket.Request) (bool, error) {
		d, err := e.Decide(ctx, policy.Request{Subject: r.Subject, Object: r.Object, Attributes: r.Attributes, Operation: r.Operation, Purpose: r.Purpose})
		return d.Outcome == policy.Granted, err
	})
	return err
}

// inOneGoroutine returns the mean time of a decision, after some that do not count.
func (t trial) inOneGoroutine(who string, decide func(benchmarket.Request) (bool, error)) (time.Duration, error) {
	const warm = 2000
	granted := make([]bool, 0, len(t.requests))
	runtime.GC()
	began := time.Now()
	for i, r := range t.requests {
		if i == warm {
			began = time.Now()
		} else if i > warm && i%100 == 0 && time.Since(began) > t.duration/2 {
			break
		}
		answer, err := decide(r)
		if granted = append(granted, answer); err != nil {
			return 0, err
		}
	}
	return time.Since(began) / time.Duration(len(granted)-warm), t.verify(who, t.requests, granted)
}
