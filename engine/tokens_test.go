package engine_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"example.com/tessera/engine"
	"example.com/tessera/store/storetest"
)

func TestTokens(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		m := open(t, engine.Options{Store: address})
		m.load(exampleMarket)
		token, err := m.CreateToken(t.Context(), engine.Token{Subject: "Anna", Role: engine.Consumer})
		if err != nil {
			t.Fatal(err)
		}
		if rows, err := connect(t, address).Select(t.Context(), "SELECT * { GRAPH ?g { ?s ?p ?o } }"); err != nil || strings.Contains(fmt.Sprint(rows), token.Secret[4:]) {
			t.Errorf("the store has the token itself (%v)", err)
		}
		_ = m.Close()
		m = open(t, engine.Options{Store: address})
		caller, err := m.Authenticate(t.Context(), token.Secret)
		if err != nil || caller.Subject != "Anna" || caller.Role != engine.Consumer {
			t.Fatal(caller, err)
		}
		if listed, err := m.Tokens(t.Context()); err != nil || len(listed) != 1 || listed[0].ID != token.ID || listed[0].Secret != "" {
			t.Error(listed, err)
		}
		if _, err := m.RevokeToken(t.Context(), token.ID); err != nil {
			t.Fatal(err)
		}
		_, err = m.Authenticate(t.Context(), token.Secret)
		wantError(t, err, engine.ErrUnauthenticated)
		_, err = m.RevokeToken(t.Context(), token.ID)
		wantError(t, err, engine.ErrNotFound)
		_, err = m.CreateToken(t.Context(), engine.Token{Role: "root", Expires: time.Now().Add(-time.Hour)})
		wantError(t, err, engine.ErrInvalid, "$.subject", "$.role", "$.expires_at")
	})
}

func TestATokenExpires(t *testing.T) {
	m := open(t, engine.Options{})
	token, err := m.CreateToken(t.Context(), engine.Token{Subject: "gate", Role: engine.Enforcer, Expires: time.Now().Add(time.Second)})
	if err != nil {
		t.Fatal(err)
	}
	_, _ = m.Authenticate(t.Context(), token.Secret) // into the cache
	time.Sleep(time.Until(token.Expires))
	_, err = m.Authenticate(t.Context(), token.Secret)
	wantError(t, err, engine.ErrUnauthenticated)
}

func TestATokenDoesNotPassToWhoeverTakesItsSubjectsName(t *testing.T) {
	m := open(t, engine.Options{})
	m.put(doc("m.ttl", "ex:Ann a t:Subject . ex:D a dcat:Dataset ."))
	token, _ := m.CreateToken(t.Context(), engine.Token{Subject: "Ann", Role: engine.Consumer})
	m.put(doc("m.ttl", "<http://other.example/Ann> a t:Subject . ex:D a dcat:Dataset ."))
	caller, _ := m.Authenticate(t.Context(), token.Secret)
	_, err := m.Decide(engine.WithCaller(t.Context(), caller), request("Ann D read Any"))
	wantError(t, err, engine.ErrForbidden)
}

type failingWriter struct {
	bytes.Buffer
	err error
}

func (w *failingWriter) Write(p []byte) (int, error) {
	if w.err != nil {
		return 0, w.err
	}
	return w.Buffer.Write(p)
}

func TestAudit(t *testing.T) {
	var log failingWriter
	m := open(t, engine.Options{Audit: &log})
	revision := m.load(exampleMarket).Revision
	gate := m.as(engine.Enforcer, "gate")
	_, _ = m.Read(gate, request(annasRequest+" key=hush"), strings.NewReader(plans), io.Discard, engine.ReadOptions{})
	_, _ = m.Decide(m.as(engine.Consumer, "Billy\n{}"), request(annasRequest))
	_, _ = m.Put(gate, doc("x.rules", "hush"))
	token, _ := m.CreateToken(t.Context(), engine.Token{Subject: "Anna", Role: engine.Consumer})
	_, _ = m.RevokeToken(t.Context(), token.Secret)

	var got []string
	for line := range strings.Lines(log.String()) {
		var entry struct {
			Time                     time.Time
			Who                      engine.Caller
			Event, Outcome, Revision string
			Put, Rules               []string
		}
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Time.IsZero() {
			t.Errorf("%s: %v", line, err)
		}
		got = append(got, fmt.Sprint(entry.Who.Role, " ", entry.Event, " ", entry.Outcome, " ", entry.Put, entry.Rules, entry.Revision == revision))
	}
	if want := `admin write stored [market.ttl policy.rules] [] true
enforcer read conditional [] [urn:tessera:rule:policy.rules#nz-marketing] true
consumer decision refused [] [] false
enforcer write refused [x.rules] [] false
admin token-create stored [] [] false
admin token-revoke refused [] [] false`; strings.Join(got, "\n") != want {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	for _, secret := range []string{"hush", "Alice", token.Secret} {
		if strings.Contains(log.String(), secret) {
			t.Errorf("the log has %s", secret)
		}
	}
	log.err = errors.New("the disk is full")
	m.wantUnavailable("an audit log that fails")
}
