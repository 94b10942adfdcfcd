package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// These tests need answers that no sound store gives. Package storetest tries
// the client on real ones.

const yes = `{"head":{},"boolean":true}`

func clientOf(t *testing.T, options Options, handler http.HandlerFunc) *Client {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	client, err := New(strings.Replace(server.URL, "//", "//anna:s3%2Fcret@", 1), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

func wantUnavailable(t *testing.T, err error, mention string) {
	t.Helper()
	if !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), mention) {
		t.Fatalf("got %v, want ErrUnavailable with %q", err, mention)
	}
	if strings.Contains(err.Error(), "cret") || len(err.Error()) > 600 {
		t.Errorf("the error says too much: %v", err)
	}
}

func TestFailuresSayWhy(t *testing.T) {
	for _, test := range []struct {
		status        int
		body, mention string
	}{
		{500, "disk\n  full", `500 Internal Server Error: "disk full"`},
		{401, "", "user and password"},
		{404, "", "dataset"},
		{307, "", "redirects are not followed"},
		{202, "", "202"},
		{206, yes, "206"},
		{200, "<html>Sign in</html>", "Sign in"},
		{200, `{"error":"overloaded"}`, "overloaded"},
		{200, strings.Repeat("é ", 5000) + "cancelled", "cancelled"},
	} {
		t.Run(test.mention, func(t *testing.T) {
			client := clientOf(t, Options{}, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", "/elsewhere")
				w.WriteHeader(test.status)
				fmt.Fprint(w, test.body)
			})
			_, err := client.Ask(t.Context(), "ASK {}")
			wantUnavailable(t, err, test.mention)
			wantUnavailable(t, client.Update(t.Context(), "CLEAR DEFAULT"), test.mention)
		})
	}
}

func TestCredentialsAreSentAndNeverShown(t *testing.T) {
	client := clientOf(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		http.Error(w, user+" "+password+" "+r.Header.Get("Authorization"), http.StatusForbidden)
	})
	_, err := client.Ask(t.Context(), "ASK {}")
	wantUnavailable(t, err, "anna *** Basic ***")
}

func TestAnswerSizeIsBounded(t *testing.T) {
	client := clientOf(t, Options{}, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, yes) })
	client.maxAnswer = int64(len(yes))
	if _, err := client.Ask(t.Context(), "ASK {}"); err != nil {
		t.Fatal(err)
	}
	client.maxAnswer--
	_, err := client.Ask(t.Context(), "ASK {}")
	wantUnavailable(t, err, "longer than")
}

func TestLateAnswerIsAnError(t *testing.T) {
	client := clientOf(t, Options{Timeout: 10 * time.Millisecond}, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	_, err := client.Ask(t.Context(), "ASK {}")
	for _, err := range []error{err, client.Update(t.Context(), "CLEAR DEFAULT")} {
		if !errors.Is(err, ErrUnavailable) || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	}
}

func TestCallersDeadlineRules(t *testing.T) {
	client := clientOf(t, Options{Timeout: time.Nanosecond}, func(w http.ResponseWriter, r *http.Request) {
		seconds, _ := strconv.Atoi(r.URL.Query().Get("timeout"))
		fmt.Fprintf(w, `{"boolean":%t}`, seconds > 3000 && seconds <= 3601)
	})
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	if passedOn, err := client.Ask(ctx, "ASK {}"); err != nil || !passedOn {
		t.Errorf("the deadline reached the store: %t, %v", passedOn, err)
	}
}

func TestUpdateTimeoutGrowsWithSize(t *testing.T) {
	client := Client{timeout: defaultTimeout}
	if small, large := client.updateTimeout(100), client.updateTimeout(10_000_000); small != 5*time.Second || large != 205*time.Second {
		t.Errorf("got %v and %v", small, large)
	}
}

func TestOnlyAQueryOnAKeptConnectionIsRetried(t *testing.T) {
	var requests, drops atomic.Int32
	client := clientOf(t, Options{Timeout: time.Minute}, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		if drops.Add(-1) >= 0 {
			panic(http.ErrAbortHandler)
		}
		fmt.Fprint(w, yes)
	})
	ask := func() error { _, err := client.Ask(t.Context(), "ASK {}"); return err }
	update := func() error { return client.Update(t.Context(), "CLEAR DEFAULT") }
	for _, step := range []struct {
		name            string
		call            func() error
		drops, requests int32
	}{
		{"query on a new connection", ask, 1, 1},
		{"sound query", ask, 0, 1},
		{"query on a kept connection", ask, 1, 2},
		{"update", update, 1, 1},
		{"query that fails twice", ask, 9, 2},
	} {
		requests.Store(0)
		drops.Store(step.drops)
		if err := step.call(); requests.Load() != step.requests || (err == nil) != (step.requests > step.drops) {
			t.Errorf("%s: %d requests, %v", step.name, requests.Load(), err)
		}
	}
}
