package local

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"example.com/tessera/store"
	"example.com/tessera/store/internal/child"
)

func mustStart(t *testing.T, options Options) (*Oxigraph, *store.Client) {
	t.Helper()
	server, err := Start(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	client, err := store.New(server.URL(), store.Options{Timeout: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return server, client
}

func writeTriple(t *testing.T, client *store.Client) {
	t.Helper()
	if err := client.Update(t.Context(), `INSERT DATA { <urn:a> <urn:b> <urn:c> }`); err != nil {
		t.Fatal(err)
	}
}

func wantTriple(t *testing.T, client *store.Client) {
	t.Helper()
	if found, err := client.Ask(t.Context(), `ASK { <urn:a> <urn:b> <urn:c> }`); !found {
		t.Errorf("the triple is gone (%v)", err)
	}
}

func TestDataOutlastsClose(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "data")
	server, client := mustStart(t, Options{Dir: dir})
	writeTriple(t, client)
	server.Close()
	if _, err := client.Ask(t.Context(), `ASK {}`); !errors.Is(err, store.ErrUnavailable) {
		t.Errorf("after Close: %v", err)
	}
	if info, err := os.Stat(dir); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o700 {
		t.Errorf("the folder is %v, %v", info, err)
	}
	_, client = mustStart(t, Options{Dir: dir})
	wantTriple(t, client)
}

func TestStoreOutlivesTheContextOfStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	server, err := Start(ctx, Options{})
	cancel()
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	client, err := store.New(server.URL(), store.Options{Timeout: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	writeTriple(t, client)
	wantTriple(t, client)
	if _, err := Start(ctx, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Start with an ended context: %v", err)
	}
}

func TestFolderInUse(t *testing.T) {
	dir := t.TempDir()
	first, client := mustStart(t, Options{Dir: dir})
	writeTriple(t, client)
	if _, err := Start(t.Context(), Options{Dir: dir}); !errors.Is(err, errDirInUse) || !strings.Contains(err.Error(), dir) {
		t.Fatalf("got %v", err)
	}
	wantTriple(t, client)

	// A port is picked for each try, so the first store ends after one has failed.
	tries := 0
	second, err := start(t.Context(), Options{Dir: dir}, func() (int, func(), error) {
		if tries++; tries == 2 {
			first.Close()
		}
		return child.ReservePort()
	})
	if err != nil {
		t.Fatalf("did not wait for the folder: %v", err)
	}
	second.Close()
}

func TestLostPortIsNotMistakenForOurs(t *testing.T) {
	rival := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		t.Error("another program's server was contacted")
	}))
	defer rival.Close()
	losses := 2
	server, err := start(t.Context(), Options{}, func() (int, func(), error) {
		if losses--; losses >= 0 {
			return rival.Listener.Addr().(*net.TCPAddr).Port, func() {}, nil
		}
		return child.ReservePort()
	})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	if server.URL() == rival.URL {
		t.Error("the URL is the other program's")
	}
}
