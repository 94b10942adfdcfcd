package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"

	"github.com/spf13/pflag"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

// market is what commands need of an engine, be it in this process or behind a server.
type market interface {
	Decide(context.Context, policy.Request) (policy.Decision, error)
	Read(context.Context, policy.Request, io.Reader, io.Writer, engine.ReadOptions) (engine.Release, error)
	Plan(context.Context, engine.IngestRequest) (engine.Plan, error)
	Ingest(context.Context, engine.IngestRequest, io.Reader, engine.IngestOptions) (engine.Ingestion, error)
	Metadata(context.Context, policy.Request) (engine.Metadata, error)
	SQL(context.Context, engine.SQLRequest) (engine.SQLDecision, error)
	Who(context.Context, engine.Question) (engine.List[engine.Access], error)
	What(context.Context, engine.Question) (engine.List[engine.Access], error)
	Check(context.Context, engine.CheckOptions) (engine.List[engine.Finding], error)
	Validate(context.Context, engine.Write) (engine.Receipt, error)
	Test(context.Context, []engine.Case, engine.Page) (engine.TestReport, error)
	Diff(context.Context, engine.Write, engine.Page) (engine.Differences, error)
	Datasets(context.Context, engine.Search) (engine.List[engine.Dataset], error)
	query(ctx context.Context, sparql string, formats []string) ([]byte, error)
}

// local is a market in this process.
type local struct{ *engine.Engine }

// marketFlags say where a command finds its market.
type marketFlags struct {
	load     []string
	cache    bool
	contexts contextFiles
	webhooks webhooks
	remote   remote
	keys     string
	// entries is a folder of an earlier ingestion's documents. If it is there, it is loaded too.
	entries string
	given   *pflag.FlagSet
}

func (f *marketFlags) addKeys(flags *pflag.FlagSet) {
	flags.StringVar(&f.keys, "keys", "", keysUsage+"; a server has its own")
}

func (f *marketFlags) add(flags *pflag.FlagSet) {
	f.given = flags
	flags.StringArrayVar(&f.load, "load", nil, "a `file` or folder of documents to load into a throwaway store (repeatable)")
	flags.BoolVar(&f.cache, "cache", true, "remember the answers of queries")
	f.contexts.add(flags)
	f.webhooks.add(flags)
	f.remote.add(flags, "")
}

// with opens the market, runs use on it and closes it.
func (f *marketFlags) with(ctx context.Context, use func(market) error) error {
	switch {
	case (len(f.load) == 0) == (f.remote.address == ""):
		return errors.New("say where the market is, with either --load PATH or --server URL")
	case f.remote.address != "":
		for _, name := range []string{"keys", "predicate", "jsonld-context", "cache"} {
			if f.given.Changed(name) {
				return fmt.Errorf("--%s has no effect on a server; its operator gives that flag to tessera serve", name)
			}
		}
		return use(&f.remote)
	}
	documents, err := f.readFiles()
	if err != nil {
		return err
	}
	contexts, err := f.contexts.read()
	if err != nil {
		return err
	}
	predicates, err := f.webhooks.read()
	if err != nil {
		return err
	}
	e, err := engine.Open(ctx, engine.Options{NoCache: !f.cache, Keys: f.keys, Predicates: predicates, Contexts: contexts, Log: notices()})
	if err != nil {
		return err
	}
	if _, err = load(ctx, e, documents); err == nil {
		err = use(local{e})
	}
	return errors.Join(err, e.Close())
}

func (f *marketFlags) readFiles() ([]engine.Document, error) {
	documents, err := engine.ReadFiles(f.load...)
	if found, _ := os.ReadDir(f.entries); err != nil || len(found) == 0 {
		return documents, err
	}
	earlier, err := engine.ReadFiles(f.entries)
	for _, d := range earlier {
		d.Name = "earlier/" + d.Name
		documents = append(documents, d)
	}
	return documents, err
}

// documents returns those of the market, or none if no market is named.
func (f *marketFlags) documents(ctx context.Context) ([]engine.Document, error) {
	if f.remote.address != "" && len(f.load) == 0 {
		return f.remote.documents(ctx)
	}
	return engine.ReadFiles(f.load...)
}

func load(ctx context.Context, e *engine.Engine, documents []engine.Document) (engine.Receipt, error) {
	receipt, err := e.Put(ctx, documents...)
	printProblems(os.Stderr, "warning", receipt.Warnings)
	return receipt, err
}

// notices is the log of a command that a person is watching.
func notices() *slog.Logger {
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{ReplaceAttr: func(_ []string, attribute slog.Attr) slog.Attr {
		if attribute.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return attribute
	}}))
}
