package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
	"example.com/tessera/server"
)

const (
	defaultListen  = "127.0.0.1:8080"
	defaultDataDir = "tessera-data"
	// storePatience lets Tessera and its store be started at the same moment.
	storePatience    = 30 * time.Second
	warmPatience     = 40 * time.Second
	shutdownPatience = 30 * time.Second
)

type serveFlags struct {
	engine.Options
	load                   []string
	listen                 string
	audit, tlsCert, tlsKey string
	webhooks               webhooks
	api                    server.Options
	logFormat              string
	cache                  bool
	contexts               contextFiles
}

func serveCommand() *cobra.Command {
	var f serveFlags
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Serve the HTTP API",
		Example: "  tessera serve --load examples/market",
		Args:    arguments(0, 0),
		RunE:    func(command *cobra.Command, _ []string) error { return f.serve(command.Context()) },
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.load, "load", nil, "a `file` or folder of documents to store at the start (repeatable)")
	flags.StringVar(&f.listen, "listen", defaultListen, "the `address` to listen on")
	flags.StringVar(&f.DataDir, "data-dir", "", "the `folder` for Tessera's own Oxigraph (default \""+defaultDataDir+"\")")
	flags.StringVar(&f.Store, "store", "", "the `URL` of an Oxigraph or a Fuseki to use instead")
	flags.BoolVar(&f.cache, "cache", true, "remember the answers of queries")
	flags.IntVar(&f.CacheRows, "cache-rows", 4_000_000, "how many `rows` of answers the cache may hold")
	flags.DurationVar(&f.MaxStaleness, "max-staleness", time.Second, "how long the cache serves after the store last confirmed it")
	flags.IntVar(&f.api.RateLimit, "rate-limit", server.DefaultRateLimit, "how many `requests` a second one token may make")
	flags.StringVar(&f.api.PublicURL, "public-url", "", "the `URL` that clients reach this server at, for AuthZEN's metadata")
	flags.StringVar(&f.logFormat, "log-format", "text", "text or json")
	flags.BoolVar(&f.ReadOnly, "read-only", false, "follow a store that another Tessera writes to")
	flags.DurationVar(&f.Timeout, "store-timeout", 5*time.Second, "how long the store may take over one decision")
	flags.StringVar(&f.api.AdminToken, "admin-token", "", "the admin's `token`; TESSERA_ADMIN_TOKEN keeps it out of the process list")
	flags.StringVar(&f.tlsCert, "tls-cert", "", "the PEM `file` of a certificate, to speak TLS")
	flags.StringVar(&f.tlsKey, "tls-key", "", "the PEM `file` of its key")
	flags.StringVar(&f.audit, "audit", "", "the `file` of the audit log, - for standard output, or off (default audit.jsonl in the data folder)")
	flags.DurationVar(&f.CatalogTimeout, "catalog-timeout", 5*time.Second, "how long a SPARQL query of the catalog may take")
	flags.DurationVar(&f.PredicateTimeout, "predicate-timeout", time.Second, "how long webhooks may take over one decision")
	flags.StringVar(&f.Keys, "keys", "", keysUsage)
	f.webhooks.add(flags)
	f.contexts.add(flags)
	return command
}

// complete fills in the engine's options from the other flags.
func (f *serveFlags) complete() (err error) {
	if f.ReadOnly && len(f.load) > 0 {
		return errors.New("--load writes to the store, so it cannot go with --read-only")
	}
	if f.Store == "" && f.DataDir == "" {
		f.DataDir = defaultDataDir
	}
	handler := map[string]slog.Handler{"text": slog.NewTextHandler(os.Stderr, nil), "json": slog.NewJSONHandler(os.Stderr, nil)}[f.logFormat]
	switch {
	case handler == nil:
		return errors.New("--log-format is text or json")
	case f.CacheRows <= 0 || f.api.RateLimit <= 0 || f.MaxStaleness <= 0:
		return errors.New("--cache-rows, --rate-limit and --max-staleness are more than 0")
	}
	f.NoCache, f.Log = !f.cache, slog.New(handler)
	slog.SetDefault(f.Log)
	if f.Contexts, err = f.contexts.read(); err != nil {
		return err
	}
	if f.Predicates, err = f.webhooks.read(); err != nil {
		return err
	}
	f.Audit, err = f.openAudit()
	return err
}

func (f *serveFlags) serve(ctx context.Context) error {
	documents, err := engine.ReadFiles(f.load...)
	if err != nil {
		return err
	}
	security, err := tlsConfig(f.tlsCert, f.tlsKey)
	if err != nil {
		return err
	}
	if err := f.complete(); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", f.listen)
	if err != nil {
		return err
	}
	scheme, listener := "http", net.Listener(impatientListener{listener})
	if security != nil {
		scheme, listener = "https", tls.NewListener(listener, security)
	}
	var handler atomic.Pointer[http.Handler]
	handler.Store(new(server.Starting()))
	httpServer := &http.Server{
		Handler:           http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*handler.Load()).ServeHTTP(w, r) }),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(f.Log.Handler(), slog.LevelWarn),
	}
	stopped := make(chan error, 1)
	go func() { stopped <- httpServer.Serve(listener) }()
	defer func() { _ = httpServer.Close() }()

	go tuneCollector(ctx)
	e, err := f.open(ctx)
	if err != nil {
		return err
	}
	api, err := f.prepare(ctx, e, documents)
	if err == nil {
		handler.Store(&api)
		f.say("Tessera is listening on %s://%s", scheme, listener.Addr().String())
		err = waitAndShutDown(ctx, httpServer, stopped)
	}
	return errors.Join(err, e.Close())
}

func (f *serveFlags) open(ctx context.Context) (*engine.Engine, error) {
	giveUp := time.Now().Add(storePatience)
	for waited := false; ; waited = true {
		e, err := engine.Open(ctx, f.Options)
		var network *net.OpError
		if f.Store == "" || !errors.As(err, &network) || time.Now().After(giveUp) {
			return e, err
		}
		if !waited {
			f.Log.Warn("waiting for the store", "for", storePatience, "cause", err.Error())
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// prepare stores the documents of --load and returns the API.
func (f *serveFlags) prepare(ctx context.Context, e *engine.Engine, documents []engine.Document) (http.Handler, error) {
	if len(documents) > 0 {
		others, err := otherDocuments(ctx, e, documents)
		if err != nil {
			return nil, err
		}
		receipt, err := e.Put(ctx, documents...)
		if err != nil {
			return nil, err
		}
		for _, warning := range receipt.Warnings {
			f.say("%s: warning: %s", warning.Position.String(), warning.Message)
		}
		f.say("Loaded %s at revision %s", count(len(documents), "document"), receipt.Revision)
		// Whoever has removed a file from the folder must learn that its rules still hold.
		if len(others) > 0 {
			f.say("Also in force: %s stored earlier, such as %s", count(len(others), "document"), others[0])
		}
	}
	if f.DataDir != "" {
		f.say("The market is kept in %s", f.DataDir)
	}
	// After this long the cache goes on filling in the background, and so it does for a follower of an empty store.
	warming, cancel := context.WithTimeout(ctx, warmPatience)
	defer cancel()
	if err := e.Warm(warming); err != nil {
		f.Log.Info("the cache is not full yet", "cause", err.Error())
	}
	var err error
	if f.api.AdminToken, err = f.adminToken(); err != nil {
		return nil, err
	}
	f.api.Log = f.Log
	return server.New(e, f.api)
}

// say tells the operator something: as a plain line, unless a program reads the log.
func (f *serveFlags) say(format string, args ...any) {
	if f.logFormat == "json" {
		f.Log.Info(fmt.Sprintf(format, args...))
	} else {
		printf(os.Stderr, format+"\n", args...)
	}
}

// otherDocuments returns the names of the admin's stored documents that are not among those to load.
func otherDocuments(ctx context.Context, e *engine.Engine, loading []engine.Document) (others []string, err error) {
	stored, err := e.Documents(ctx)
	for _, info := range stored {
		switch replaced := slices.ContainsFunc(loading, func(d engine.Document) bool { return d.Name == info.Name }); {
		case replaced && info.Role == engine.Owner:
			return nil, fmt.Errorf("%s is the name of a document of the owner %s; rename the file", info.Name, info.Author)
		case !replaced && info.Role == engine.Admin:
			others = append(others, info.Name)
		}
	}
	return others, err
}

func waitAndShutDown(ctx context.Context, httpServer *http.Server, stopped <-chan error) error {
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownPatience)
	defer cancel()
	return httpServer.Shutdown(ctx)
}
