package storetest

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"sync"
	"testing"
)

// Fault is a way in which a Proxy fails.
type Fault int

// The faults. Under CutShort, ErrorTail and DropAnswer the store still gets
// the request, so an update lands although its sender sees a failure.
const (
	// None forwards faithfully.
	None Fault = iota
	// Down drops the connection without forwarding the request.
	Down
	// Hang forwards nothing and says nothing, until the client gives up.
	Hang
	// CutShort sends a 200 and half of the answer, then drops the connection.
	CutShort
	// ErrorTail sends a well-framed 200 whose body breaks off into an error
	// message, as a store does when a query times out.
	ErrorTail
	// ErrorDocument answers 200 and {"error": …} without forwarding the request.
	ErrorDocument
	// DropAnswer forwards the request and then drops the connection.
	DropAnswer
)

var faultNames = [...]string{"None", "Down", "Hang", "CutShort", "ErrorTail", "ErrorDocument", "DropAnswer"}

// String returns the name of the constant.
func (f Fault) String() string {
	if f < 0 || int(f) >= len(faultNames) {
		return "Fault(" + strconv.Itoa(int(f)) + ")"
	}
	return faultNames[f]
}

// Proxy stands before a real store and fails on demand. It is safe for
// concurrent use.
type Proxy struct {
	address   string
	target    *url.URL
	transport *http.Transport

	mutex  sync.Mutex
	fault  Fault
	before func(body string)
}

// NewProxy starts a proxy for a store, which lasts until the test ends.
func NewProxy(t testing.TB, address string) *Proxy {
	t.Helper()
	target, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	// A stale connection to the store would be a fault that nobody asked for.
	p := &Proxy{target: target, transport: &http.Transport{DisableKeepAlives: true}}
	life, end := context.WithCancel(context.Background())
	server := httptest.NewUnstartedServer(http.HandlerFunc(p.serve))
	server.Config.BaseContext = func(net.Listener) context.Context { return life }
	server.Start()
	t.Cleanup(func() {
		end()
		server.Close()
	})
	front := *target
	front.Scheme, front.Host = "http", server.Listener.Addr().String()
	p.address = front.String()
	return p
}

// URL returns the address to use in place of the store's.
func (p *Proxy) URL() string { return p.address }

// Set chooses the fault of the requests from now on.
func (p *Proxy) Set(fault Fault) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.fault = fault
}

// Before sets a hook that is called with the SPARQL text of each request that
// is about to be forwarded; nil removes it. Hooks of concurrent requests run
// concurrently. A hook may call Before and Set, and a fault that it sets
// applies to its own request too.
func (p *Proxy) Before(hook func(body string)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.before = hook
}

func (p *Proxy) settings() (Fault, func(string)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.fault, p.before
}

func (p *Proxy) serve(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		dropConnection()
	}
	fault, hook := p.settings()
	if hook != nil && fault != Down && fault != Hang && fault != ErrorDocument {
		hook(string(body))
		fault, _ = p.settings()
	}
	switch fault {
	case Down:
		dropConnection()
	case Hang:
		<-r.Context().Done()
		dropConnection()
	case ErrorDocument:
		w.Header().Set("Content-Type", "application/sparql-results+json")
		_, _ = io.WriteString(w, `{"error": "the store is overloaded"}`)
	default:
		p.forward(w, r, body, fault)
	}
}

func (p *Proxy) forward(w http.ResponseWriter, r *http.Request, body []byte, fault Fault) {
	request := r.Clone(r.Context())
	request.URL.Scheme, request.URL.Host, request.Host = p.target.Scheme, p.target.Host, ""
	request.Body = io.NopCloser(bytes.NewReader(body))
	response, err := p.transport.RoundTrip(request)
	if err != nil {
		dropConnection()
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || fault == DropAnswer {
		dropConnection()
	}

	// A failed write means that the client has left, which is its right.
	w.Header().Set("Content-Type", response.Header.Get("Content-Type"))
	switch fault {
	case CutShort:
		w.Header().Set("Content-Length", strconv.Itoa(max(len(answer), 1)))
		_, _ = w.Write(answer[:len(answer)/2])
		_ = http.NewResponseController(w).Flush()
		dropConnection()
	case ErrorTail:
		// Every row is kept, as a lenient reader would be fooled most by that.
		_, _ = w.Write(bytes.TrimRight(answer, "]} \r\n"))
		_, _ = io.WriteString(w, "The SPARQL operation has been cancelled")
	default:
		w.WriteHeader(response.StatusCode)
		_, _ = w.Write(answer)
	}
}

// dropConnection does not return.
func dropConnection() { panic(http.ErrAbortHandler) }
