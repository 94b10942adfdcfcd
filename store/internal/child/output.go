package child

import (
	"bytes"
	"strings"
	"sync"
)

const keptBytes = 2048

// output keeps the end of what a process prints, and watches it for a text.
type output struct {
	ready chan struct{}

	mutex   sync.Mutex
	awaited []byte
	tail    []byte
}

func newOutput(awaited string) *output {
	return &output{ready: make(chan struct{}), awaited: []byte(awaited)}
}

func (o *output) Write(data []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.tail = append(o.tail, data...)
	if len(o.awaited) > 0 && bytes.Contains(o.tail, o.awaited) {
		// A greeting and what led up to it explain no later failure.
		_, o.tail, _ = bytes.Cut(o.tail, o.awaited)
		o.awaited = nil
		close(o.ready)
	}
	if excess := len(o.tail) - keptBytes; excess > 0 {
		o.tail = o.tail[:copy(o.tail, o.tail[excess:])]
	}
	return len(data), nil
}

func (o *output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(string(o.tail), ""))
}
