package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	connections = 8
	// A turn is how long a server is under load at a stretch. Its first does not count.
	turn = 2 * time.Second
	// pause lets a server end its collection of garbage before another's turn.
	pause = 500 * time.Millisecond
)

// protocol is how a server is asked, and what its yes has.
type protocol struct{ who, path, envelope, yes string }

var (
	tesseraProtocol = protocol{"Tessera", "/v1/decisions", "%s", `"decision":"granted"`}
	opaProtocol     = protocol{"OPA", "/v1/data/market/allow", `{"input":%s}`, `"result":true`}
)

type rate struct {
	perSecond float64
	p99       time.Duration
}

// load sends each request once. They are made beforehand, since the sender shares the machine with the server.
type load struct {
	trial
	protocol
	address string
	wire    [][]byte
	sent    int
	// took and elapsed are those of the runs that count.
	took    []time.Duration
	elapsed time.Duration
}

func (t trial) newLoad(server *process, p protocol) *load {
	l := &load{trial: t, protocol: p, address: server.address}
	for _, r := range t.requests {
		request, _ := json.Marshal(r) // plain data, which always marshal
		body := fmt.Sprintf(p.envelope, request)
		l.wire = append(l.wire, fmt.Appendf(nil, "POST %s HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
			p.path, server.address, server.token, len(body), body))
	}
	return l
}

// byTurns measures loads side by side, so that a machine whose speed drifts treats them alike. A nil load has the rate 0.
func (t trial) byTurns(loads ...*load) ([]rate, error) {
	rates := make([]rate, len(loads))
	for round := 0; time.Duration(round)*turn <= t.duration; round++ {
		for i, l := range loads {
			if l == nil {
				continue
			}
			if round <= 1 {
				l.took, l.elapsed = nil, 0
			}
			if err := l.run(turn); err != nil {
				return rates, err
			}
			slices.Sort(l.took)
			rates[i] = rate{float64(len(l.took)) / l.elapsed.Seconds(), l.took[len(l.took)*99/100]}
			time.Sleep(pause)
		}
	}
	return rates, nil
}

func (l *load) run(duration time.Duration) error {
	wire := l.wire[l.sent:]
	granted, took := make([]bool, len(wire)), make([]time.Duration, len(wire))
	// The sender leaves the server all that it can: its garbage waits, and it has one thread.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	var next atomic.Int64
	var senders sync.WaitGroup
	var failures [connections]error
	began := time.Now()
	for c := range connections {
		senders.Go(func() {
			connection, err := net.Dial("tcp", l.address)
			if failures[c] = err; err != nil {
				return
			}
			defer func() { _ = connection.Close() }()
			answers, body := bufio.NewReader(connection), new(bytes.Buffer)
			for start := time.Now(); start.Sub(began) < duration && failures[c] == nil; start = time.Now() {
				i := int(next.Add(1)) - 1
				if i >= len(wire) {
					failures[c] = errors.New("the requests ran out; raise requestsPerSecond")
					return
				}
				failures[c] = exchange(connection, answers, wire[i], body)
				granted[i], took[i] = bytes.Contains(body.Bytes(), []byte(l.yes)), time.Since(start)
			}
		})
	}
	senders.Wait()
	elapsed, count := time.Since(began), int(next.Load())
	if err := cmp.Or(failures[:]...); err != nil {
		return fmt.Errorf("%s: %w", l.who, err)
	}
	l.sent, l.took, l.elapsed = l.sent+count, append(l.took, took[:count]...), l.elapsed+elapsed
	return l.verify(l.who, l.requests[l.sent-count:], granted[:count])
}

func exchange(connection net.Conn, answers *bufio.Reader, request []byte, body *bytes.Buffer) error {
	if _, err := connection.Write(request); err != nil {
		return err
	}
	response, err := http.ReadResponse(answers, nil)
	if err != nil {
		return err
	}
	body.Reset()
	_, err = io.Copy(body, response.Body)
	if err = cmp.Or(err, response.Body.Close()); err == nil && response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", response.Status, body)
	}
	return err
}
