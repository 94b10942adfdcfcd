package storetest

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/tessera/store"
)

func TestEveryFaultIsAnError(t *testing.T) {
	Each(t, func(t *testing.T, address string) {
		proxy := NewProxy(t, address)
		direct, s := newTrial(t, address), newTrial(t, proxy.URL())
		s.update(`INSERT DATA { GRAPH :g { :a :p :b , :c } }`)
		for fault := Down; fault <= DropAnswer; fault++ {
			proxy.Set(fault)
			patience := suiteTimeout
			if fault == Hang {
				patience = 50 * time.Millisecond
			}
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			rows, selectErr := s.client.Select(ctx, s.prefixed(`SELECT * { GRAPH :g { ?s ?p ?o } }`))
			yes, askErr := s.client.Ask(ctx, `ASK {}`)
			updateErr := s.client.Update(ctx, s.prefixed(`INSERT DATA { GRAPH :g { :landed :under :`+fault.String()+` } }`))
			cancel()
			for _, err := range []error{selectErr, askErr, updateErr} {
				if !errors.Is(err, store.ErrUnavailable) || rows != nil || yes {
					t.Errorf("%v: got %v, %v and the error %v", fault, rows, yes, err)
				}
			}
			proxy.Set(None)
			s.wantValues(`GRAPH :g { :a :p ?x }`, "b", "c")
		}
		direct.wantValues(`GRAPH :g { :landed :under ?x }`, "CutShort", "DropAnswer", "ErrorTail")
	})
}

func TestHookRunsBeforeTheStoreSeesTheRequest(t *testing.T) {
	address := Oxigraph(t)
	proxy := NewProxy(t, address)
	direct, s := newTrial(t, address), newTrial(t, proxy.URL())
	proxy.Before(func(body string) {
		proxy.Before(nil)
		if err := direct.tryUpdate(`INSERT DATA { GRAPH :g { :a :p :hooked } }`); err != nil || !strings.Contains(body, "SELECT") {
			t.Errorf("the hook got %q and %v", body, err)
		}
	})
	s.wantValues(`GRAPH :g { :a :p ?x }`, "hooked")

	proxy.Before(func(string) { proxy.Set(Down) })
	if s.tryUpdate(`CLEAR GRAPH :g`) == nil || !slices.Equal(direct.values(`GRAPH :g { :a :p ?x }`), []string{"hooked"}) {
		t.Error("a fault set by the hook did not stop its request")
	}
}
