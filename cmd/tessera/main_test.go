package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/tessera/store/storetest"
)

// withStores runs the tests so that the stores which they start are stopped.
type withStores struct{ *testing.M }

func (m withStores) Run() int { return storetest.Main(m.M) }

func TestMain(m *testing.M) { testscript.Main(withStores{m}, map[string]func(){"tessera": main}) }

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

func runScripts(t *testing.T, params testscript.Params, variables ...string) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	params.Cmds = map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus, "ready": waitUntilReady, "certificate": writeCertificate}
	params.Setup = func(env *testscript.Env) error {
		// The scripts share the user's cache, where Oxigraph is installed.
		for _, name := range []string{"HOME", "XDG_CACHE_HOME", "TESSERA_OXIGRAPH"} {
			env.Setenv(name, os.Getenv(name))
		}
		env.Vars = append(append(env.Vars, variables...), "ADDRESS="+freeAddress(t))
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(examples))
	}
	testscript.Run(t, params)
}

// wantStatus is the script command "status N tessera ...".
func wantStatus(script *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit := (*exec.ExitError)(nil); errors.As(script.Exec(args[1], args[2:]...), &exit) {
		got = exit.ExitCode()
	}
	if fmt.Sprint(got) != args[0] {
		script.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// writeCertificate leaves httptest's certificate for 127.0.0.1 in cert.pem and key.pem.
func writeCertificate(script *testscript.TestScript, _ bool, _ []string) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	key, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	script.Check(err)
	script.Check(os.WriteFile(script.MkAbs("key.pem"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	script.Check(os.WriteFile(script.MkAbs("cert.pem"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600))
}

// waitUntilReady is the script command "ready [https]".
func waitUntilReady(script *testscript.TestScript, _ bool, args []string) {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	for range 1200 {
		if response, err := client.Get(append(args, "http")[0] + "://" + script.Getenv("ADDRESS") + "/readyz"); err == nil {
			if _ = response.Body.Close(); response.StatusCode == http.StatusOK {
				return
			}
		}
		time.Sleep(50 * time.Millisecond)
	}
	script.Fatalf("the server did not become ready")
}

func TestCommands(t *testing.T) {
	storetest.Oxigraph(t) // installs it, so that no script sees the notice
	runScripts(t, testscript.Params{Dir: "testdata"})
}

func TestServeOnEachStore(t *testing.T) {
	storetest.Each(t, func(t *testing.T, address string) {
		runScripts(t, testscript.Params{Dir: "testdata/store"}, "STORE="+address)
	})
}
