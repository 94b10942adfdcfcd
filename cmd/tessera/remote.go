package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/spool"
)

// remote is a market behind a server.
type remote struct{ address, token string }

func (r *remote) add(flags *pflag.FlagSet, defaultAddress string) {
	flags.StringVar(&r.address, "server", defaultAddress, "the `URL` of a running Tessera")
	flags.StringVar(&r.token, "token", "", "the `token` for the server; TESSERA_TOKEN keeps it out of the process list")
}

// serverError is a problem document.
type serverError struct {
	Status int             `json:"status"`
	Detail string          `json:"detail"`
	Errors policy.Problems `json:"errors"`
	policy.Decision
}

func (e *serverError) Error() string {
	return fmt.Sprintf("the server answers %d: %s", e.Status, e.Detail)
}

func (e *serverError) Unwrap() error {
	if len(e.Errors) == 0 {
		return nil
	}
	return e.Errors
}

// send returns the response if it is a success; the caller closes its body.
func (r *remote) send(ctx context.Context, method, path string, header http.Header, body io.Reader) (*http.Response, error) {
	address := strings.TrimSuffix(r.address, "/")
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	request, err := http.NewRequestWithContext(ctx, method, address+path, body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+strings.TrimSpace(r.token))
	maps.Copy(request.Header, header)
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return nil, fmt.Errorf("no answer from the server at %s: %w", request.URL.Host, errors.Unwrap(err))
	}
	if response.StatusCode/100 == 2 {
		return response, nil
	}
	defer func() { _ = response.Body.Close() }()
	problem := &serverError{}
	if json.NewDecoder(response.Body).Decode(problem) != nil || problem.Detail == "" {
		return nil, fmt.Errorf("the server answers %s, and not as Tessera does", response.Status)
	}
	if response.StatusCode == http.StatusUnauthorized && strings.TrimSpace(r.token) == "" {
		return nil, errors.New("the server wants a token; set TESSERA_TOKEN")
	} else if response.StatusCode == http.StatusUnauthorized {
		return nil, errors.New("the server wants a valid token, and this one is wrong, expired or revoked")
	}
	return nil, problem
}

// fetch returns the whole body of a success.
func (r *remote) fetch(ctx context.Context, method, path string, header http.Header, body io.Reader) ([]byte, error) {
	response, err := r.send(ctx, method, path, header, body)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(response.Body)
	return content, errors.Join(err, response.Body.Close())
}

// call sends JSON, unless in is nil, and receives JSON.
func (r *remote) call(ctx context.Context, method, path string, in, out any) (err error) {
	var body []byte
	if in != nil {
		if body, err = json.Marshal(in); err != nil {
			return err
		}
	}
	content, err := r.fetch(ctx, method, path, http.Header{"Content-Type": {"application/json"}}, bytes.NewReader(body))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(content, out); err != nil {
		return fmt.Errorf("the server's answer cannot be read: %w", err)
	}
	return nil
}

var errNoDecision = errors.New("the server's answer holds no decision")

func isDecision(d policy.Decision) bool {
	return d.Outcome == policy.Granted || d.Outcome == policy.Conditional || d.Outcome == policy.Denied
}

func (r *remote) Decide(ctx context.Context, request policy.Request) (decision policy.Decision, err error) {
	if err = r.call(ctx, http.MethodPost, "/v1/decisions", request, &decision); err == nil && !isDecision(decision) {
		err = errNoDecision
	}
	return decision, err
}

func withContext(context map[string]any, query url.Values) url.Values {
	for key, values := range context {
		query["context."+key], _ = values.([]string)
	}
	return query
}

// sendTable posts a CSV file. It returns a response, a denial or an error.
func (r *remote) sendTable(ctx context.Context, path, accept string, in io.Reader, name string) (*http.Response, policy.Decision, error) {
	response, err := r.send(ctx, http.MethodPost, path, http.Header{"Content-Type": {"text/csv"}, "Accept": {accept}}, in)
	if problem := (*serverError)(nil); errors.As(err, &problem) {
		if problem.Outcome == policy.Denied {
			return nil, problem.Decision, nil
		}
		for i := range problem.Errors {
			if problem.Errors[i].Document == "body" {
				problem.Errors[i].Document = name
			}
		}
	}
	return response, policy.Decision{}, err
}

func (r *remote) Read(ctx context.Context, request policy.Request, in io.Reader, out io.Writer, options engine.ReadOptions) (release engine.Release, err error) {
	query := withContext(request.Context, url.Values{
		"subject": {request.Subject}, "object": {request.Object}, "operation": {request.Operation}, "purpose": {request.Purpose},
		"raw": {strconv.FormatBool(options.Raw)},
	})
	response, denial, err := r.sendTable(ctx, "/v1/read?"+query.Encode(), "text/csv", in, options.Name)
	if response == nil {
		return engine.Release{Decision: denial}, err
	}
	defer func() { _ = response.Body.Close() }()
	if json.Unmarshal([]byte(response.Header.Get("Tessera-Decision")), &release.Decision) != nil || !isDecision(release.Decision) {
		return release, errNoDecision
	}
	release.Rows, _ = strconv.Atoi(response.Header.Get("Tessera-Rows"))
	var held spool.Buffer
	defer func() { _ = held.Close() }()
	if _, err := io.Copy(&held, response.Body); err != nil {
		return release, fmt.Errorf("the server's answer broke off: %w", err)
	}
	options.BeforeOutput(release)
	_, err = held.WriteTo(out)
	return release, err
}
