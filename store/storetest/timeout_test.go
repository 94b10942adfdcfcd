package storetest

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// The client normally gives up first. Here the store does, in mid-answer and
// after a 200. Oxigraph's side of this is in package local.
func TestFusekisOwnTimeoutIsAnError(t *testing.T) {
	dataset, err := url.Parse(fusekiDataset(t))
	if err != nil {
		t.Fatal(err)
	}
	impatient := httptest.NewServer(&httputil.ReverseProxy{
		Transport: &http.Transport{DisableKeepAlives: true},
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(dataset)
			if r.In.URL.Query().Has("timeout") {
				r.Out.URL.RawQuery = "timeout=1"
			}
		},
	})
	defer impatient.Close()
	s := newTrial(t, impatient.URL)
	s.update("INSERT DATA " + numbered(":g", slices.Repeat([]vocab.Term{vocab.Text("x")}, 100)))
	rows, err := s.client.Select(t.Context(), s.prefixed(endlessQuery))
	if rows != nil || !errors.Is(err, store.ErrUnavailable) || !strings.Contains(err.Error(), "Incomplete results") && !strings.Contains(err.Error(), "503") {
		t.Errorf("got %d rows and the error %v", len(rows), err)
	}
}
