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
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	connections = 8
	warmUp      = 2 * time.Second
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

func (l *load) warmAndRun() (rate, error) {
	if _, err := l.run(warmUp); err != nil {
		return rate{}, err
	}
	return l.run(l.duration)
}

func (l *load) run(duration time.Duration) (rate, error) {
	wire := l.wire[l.sent:]
	granted, took := make([]bool, len(wire)), make([]time.Duration, len(wire))
	// The sender's garbage can wait.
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
		return rate{}, fmt.Errorf("%s: %w", l.who, err)
	}
	slices.Sort(took[:count])
	l.sent += count
	return rate{float64(count) / elapsed.Seconds(), took[count*99/100]}, l.verify(l.who, l.requests[l.sent-count:], granted[:count])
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
