package browsertest

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/tessera/engine"
	"example.com/tessera/server"
	"example.com/tessera/store/storetest"
)

func TestMain(m *testing.M) { os.Exit(storetest.Main(m)) }

const (
	adminToken = "the-admin"
	examples   = "../../../examples/"
	patience   = time.Minute
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// tab is a browser on a server of its own. Any error in the browser's log fails the test.
type tab struct {
	*engine.Engine
	t   *testing.T
	ctx context.Context
	url string
	// refusals are the statuses that the test provokes, which the browser logs as errors.
	refusals chan int
}

func findBrowser(t *testing.T) string {
	for _, name := range []string{os.Getenv("TESSERA_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("there is no Chromium")
	}
	t.Skip("*** CHROMIUM WAS SKIPPED: it is not on the PATH, and TESSERA_CHROMIUM names none. The console was not tested. ***")
	return ""
}

func open(t *testing.T, paths ...string) tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findBrowser(t)), chromedp.DisableGPU, chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	e := must(engine.Open(t.Context(), engine.Options{Timeout: patience}))
	t.Cleanup(func() { _ = e.Close() })
	if len(paths) > 0 {
		must(e.Put(t.Context(), must(engine.ReadFiles(paths...))...))
	}
	listening := httptest.NewServer(must(server.New(e, server.Options{AdminToken: adminToken})))
	t.Cleanup(listening.Close)
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	t.Cleanup(func() { _ = chromedp.Cancel(ctx); stop() })
	b := tab{e, t, ctx, listening.URL, make(chan int, 10)}
	if err := chromedp.Listen(ctx, b.watchLog); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.EmulateViewport(1200, 800), chromedp.Navigate(b.url))
	return b
}

func (b tab) watchLog(event any) {
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		b.t.Errorf("the page threw: %+v", event.ExceptionDetails.Exception)
	case *runtime.EventConsoleAPICalled:
		b.t.Errorf("the page logged: %+v", event.Args[0])
	case *log.EventEntryAdded:
		if event.Entry.Level == "verbose" || (len(b.refusals) > 0 && strings.Contains(event.Entry.Text, fmt.Sprint("status of ", <-b.refusals))) {
			return
		}
		b.t.Errorf("the browser logged: %s %s", event.Entry.Text, event.Entry.URL)
	}
}

func run[T any](b tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
		b.t.Fatalf("%v, on a page that says:\n%s", err, text)
	}
	return value
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(steps...))
}

// until waits for a JavaScript expression to be true, on a page that has nothing left to load.
func (b tab) until(format string, args ...any) {
	b.t.Helper()
	expression := fmt.Sprintf(format, args...)
	run(b, chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		// chromedp's own polling does not outlast a reload.
		for ; ; time.Sleep(20 * time.Millisecond) {
			if holds, err := chromedp.Evaluate[bool]("!document.querySelector('[aria-busy]') && !!("+expression+")")(ctx, target); holds {
				return nil
			} else if ctx.Err() != nil {
				return fmt.Errorf("waiting for %s: %w", expression, err)
			}
		}
	}))
}

func (b tab) sees(texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		b.until("document.body.innerText.includes(%q)", text)
	}
}

func (b tab) lacks(text string) {
	b.t.Helper()
	b.until("!document.body.innerText.includes(%q)", text)
}

func (b tab) has(selector string, count int) {
	b.t.Helper()
	b.until("document.querySelectorAll(%q).length === %d", selector, count)
}

func (b tab) keys(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// press works a control by its label, with the keyboard.
func (b tab) press(label string) {
	b.t.Helper()
	control := fmt.Sprintf(`[...document.querySelectorAll('main :is(button, a, summary)'), ...document.querySelectorAll('header :is(button, a)')].find(e => e.textContent.startsWith(%q))`, label)
	b.until("(%s?.focus(), document.activeElement === %[1]s)", control)
	b.keys(kb.Enter)
}

// write types over what a field has.
func (b tab) write(name, keys string) {
	b.t.Helper()
	b.until(`(field => (field?.focus(), field?.select(), field))(document.querySelector('[name=%s]'))`, name)
	b.keys(keys)
}

func (b tab) upload(name, path string) {
	b.t.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[name="+name+"]"), []string{must(filepath.Abs(path))}))
}

func (b tab) visit(address string) {
	b.t.Helper()
	b.until("document.querySelector('nav')")
	run(b, chromedp.Evaluate[bool](fmt.Sprintf("new Promise(done => { addEventListener('hashchange', () => done(true), {once: true}); location.hash = %q; })", address), chromedp.EvalAwaitPromise))
}

func (b tab) signIn(token string) {
	b.t.Helper()
	b.write("token", token+kb.Enter)
	b.sees("Sign out")
}

func (b tab) put(name, content string) {
	must(b.Put(b.t.Context(), engine.Document{Name: name, Content: []byte(content)}))
}

// inspect holds the page against what every page must be, and takes its pictures.
func (b tab) inspect(name string) {
	b.t.Helper()
	const unlabelled = `[...document.querySelectorAll('input, select, textarea')].filter(e => !e.labels.length && !e.ariaLabel).map(e => e.outerHTML).join()`
	if fields := run(b, chromedp.Evaluate[string](unlabelled)); fields != "" {
		b.t.Errorf("%s: no label on %s", name, fields)
	}
	for _, look := range []struct {
		scheme string
		width  int64
	}{{"dark", 380}, {"dark", 1200}, {"light", 1200}} {
		must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}}}))
		b.do(chromedp.EmulateViewport(look.width, 800))
		b.until("(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] < 128) === %v", look.scheme == "dark")
		if excess := run(b, chromedp.Evaluate[int]("document.documentElement.scrollWidth - document.documentElement.clientWidth")); excess > 0 {
			b.t.Errorf("%s is %d pixels wider than a window of %d", name, excess, look.width)
		}
		if folder := os.Getenv("TESSERA_SCREENSHOTS"); folder != "" {
			if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%s-%d.png", name, look.scheme, look.width)), run(b, chromedp.FullScreenshot(100)), 0o644); err != nil {
				b.t.Fatal(err)
			}
		}
	}
}

// draw writes the page as vectors, for the README.
func (b tab) draw(name string) {
	if folder := os.Getenv("TESSERA_SCREENSHOTS"); folder != "" {
		picture := run(b, chromedp.Evaluate[string](string(must(os.ReadFile("testdata/draw.js")))))
		if err := os.WriteFile(filepath.Join(folder, name), []byte(picture), 0o644); err != nil {
			b.t.Fatal(err)
		}
	}
}
