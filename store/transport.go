package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	maxAnswerBytes  = 1 << 30
	maxRefusalBytes = 64 << 10
	excerptEndBytes = 120

	// Oxigraph gives each open connection a thread, idle or not, and makes
	// new connections wait once it has too many.
	maxConnections = 64
	// Shorter than the time after which either store hangs up: Oxigraph's is its --timeout-s.
	idleTimeout = 10 * time.Second
)

// errNoAnswer marks a failure that came before the head of any answer.
var errNoAnswer = errors.New("no answer")

// newTransport is used without an http.Client, which is what follows redirects.
func newTransport() *http.Transport {
	return &http.Transport{
		DialContext:         (&net.Dialer{}).DialContext,
		TLSHandshakeTimeout: 10 * time.Second,
		MaxConnsPerHost:     maxConnections,
		MaxIdleConnsPerHost: maxConnections,
		IdleConnTimeout:     idleTimeout,
		DisableCompression:  true,
	}
}

// postQuery tries once more if a kept-alive connection turns out to be dead.
func (c *Client) postQuery(ctx context.Context, endpoint, query string) ([]byte, error) {
	const mediaType = "application/sparql-query"
	var reused atomic.Bool
	traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(connection httptrace.GotConnInfo) { reused.Store(connection.Reused) },
	})
	body, err := c.post(traced, c.queries, endpoint, mediaType, query)
	if errors.Is(err, errNoAnswer) && reused.Load() && ctx.Err() == nil {
		// Whatever ended this connection has probably ended the others.
		c.queries.CloseIdleConnections()
		return c.post(ctx, c.queries, endpoint, mediaType, query)
	}
	return body, err
}

// post returns the whole body of a successful answer.
func (c *Client) post(ctx context.Context, transport *http.Transport, endpoint, mediaType, text string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.address.base+endpoint, strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", mediaType)
	request.Header.Set("Accept", c.accept)
	if c.address.authorization != "" {
		request.Header.Set("Authorization", c.address.authorization)
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errNoAnswer, err)
	}
	defer response.Body.Close()

	// A 202 promises an update for later, and a 206 is a part.
	if code := response.StatusCode; code != http.StatusOK && code != http.StatusCreated && code != http.StatusNoContent {
		return nil, c.refusal(response)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, c.maxAnswer+1))
	if err != nil {
		return nil, fmt.Errorf("the answer was cut short: %w: %s", err, c.excerpt(body))
	}
	if int64(len(body)) > c.maxAnswer {
		return nil, fmt.Errorf("%w than %d bytes", ErrTooLong, c.maxAnswer)
	}
	return body, nil
}

func (c *Client) refusal(response *http.Response) error {
	message := fmt.Sprintf("it answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	switch code := response.StatusCode; {
	case code/100 == 3:
		message += " (redirects are not followed: give the final address)"
	case code == http.StatusUnauthorized:
		message += " (check the user and password in the address)"
	case code == http.StatusNotFound || code == http.StatusMethodNotAllowed:
		message += " (check the path: Fuseki's ends in the name of a dataset that allows updates)"
	}
	// The status is the failure, so as much of the body as arrives will do.
	body, _ := io.ReadAll(io.LimitReader(response.Body, maxRefusalBytes))
	if len(body) > 0 {
		message += ": " + c.excerpt(body)
	}
	if response.StatusCode == http.StatusBadRequest {
		return rejection{errors.New(message), c.excerpt(body)}
	}
	return errors.New(message)
}

// excerpt quotes both ends of a body, since a store that fails while answering
// says why at the end.
func (c *Client) excerpt(body []byte) string {
	for _, secret := range c.address.secrets {
		if bytes.Contains(body, []byte(secret)) {
			body = bytes.ReplaceAll(body, []byte(secret), []byte("***"))
		}
	}
	if len(body) > 2*excerptEndBytes {
		body = fmt.Appendf(nil, "%s … %s", body[:excerptEndBytes], body[len(body)-excerptEndBytes:])
	}
	return strconv.Quote(strings.Join(strings.Fields(strings.ToValidUTF8(string(body), "")), " "))
}
