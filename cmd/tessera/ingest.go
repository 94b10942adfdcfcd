package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

type ingestFlags struct {
	marketFlags
	engine.IngestRequest
	engine.IngestOptions
	context      contextValues
	plan, asJSON bool
	format, out  string
}

func ingestCommand() *cobra.Command {
	var f ingestFlags
	command := &cobra.Command{
		Use:   "ingest SUBJECT DATASET (--plan | --data FILE.csv --out DIR | --virtual)",
		Short: "Protect a dataset's rows as its ingestion rules say, or show the plan",
		Example: `  tessera ingest dataprocessor InsurancePlan --purpose statistical --load examples/uc3/market --plan
  tessera ingest dataprocessor InsurancePlan --purpose statistical --load examples/uc3/market --data examples/uc3/InsurancePlan.csv --out out`,
		Args: arguments(2, 2),
		RunE: func(command *cobra.Command, args []string) (err error) {
			f.Subject, f.Object = args[0], args[1]
			if f.Context, err = f.context.read(); err != nil {
				return err
			}
			return f.run(command.Context())
		},
	}
	flags := command.Flags()
	f.add(flags)
	f.addKeys(flags)
	f.context.add(flags)
	flags.StringVar(&f.Purpose, "purpose", "", "the `purpose` (default the dataset's own, else Any)")
	flags.StringVar(&f.Output, "output", "", "make only the output of this `name`")
	flags.BoolVar(&f.plan, "plan", false, "show the plan, and change nothing")
	flags.StringVar(&f.format, "format", "", "with --plan, `dataprocessor` gives that program's input")
	flags.StringVar(&f.Name, "data", "", "the dataset's CSV `file`, or - for standard input")
	flags.StringVar(&f.out, "out", "", "the `folder` for the outputs and their catalog entries")
	flags.BoolVar(&f.Virtual, "virtual", false, "read no rows, and declare the outputs as virtual datasets")
	flags.BoolVar(&f.Raw, "raw", false, "leave cells that a spreadsheet would run as formulas as they are")
	flags.BoolVar(&f.asJSON, "json", false, "print what the route answers")
	return command
}

func (f *ingestFlags) run(ctx context.Context) error {
	switch {
	case f.format != "" && (f.format != "dataprocessor" || !f.plan):
		return errors.New("--format takes dataprocessor, and goes with --plan")
	case f.plan && (f.Virtual || f.Name != ""), f.Virtual && f.Name != "":
		return errors.New("give only one of --plan, --data and --virtual")
	case f.plan:
		return f.with(ctx, func(m market) error { return f.showPlan(ctx, m) })
	case f.out == "" && (!f.Virtual || f.remote.address == ""):
		return errors.New("give --plan, or name a folder for the outputs with --out")
	}
	var data io.Reader
	if !f.Virtual {
		file, err := openData(f.Name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		data, f.Name = withProgress(file), file.Name()
	}
	folder, err := openFolder(f.out)
	if err != nil {
		return err
	}
	defer folder.close()
	// A throwaway store would forget what earlier runs have spent.
	f.entries = filepath.Join(f.out, engine.EntryFolder, "spent")
	return f.with(ctx, func(m market) error { return f.ingest(ctx, m, data, folder) })
}

func (f *ingestFlags) showPlan(ctx context.Context, m market) error {
	plan, err := m.Plan(ctx, f.IngestRequest)
	switch {
	case err != nil:
	case f.format != "" && plan.Decision != policy.Denied:
		dataset, err := m.Metadata(ctx, policy.Request{Object: f.Object})
		if err != nil {
			return err
		}
		input, err := plan.Dataprocessor(dataset)
		return printJSONUnless(err, input)
	case f.asJSON:
		err = printJSON(os.Stdout, plan)
	default:
		printPlan(os.Stdout, plan)
	}
	if err == nil && plan.Decision == policy.Denied {
		return errDenied
	}
	return err
}

func (f *ingestFlags) ingest(ctx context.Context, m market, data io.Reader, folder *outputFolder) error {
	ingestion, err := m.Ingest(ctx, f.IngestRequest, data, f.IngestOptions)
	if bar, isBar := data.(io.Closer); isBar {
		_ = bar.Close()
	}
	if err != nil {
		return err
	}
	defer func() { _ = ingestion.Close() }()
	if err = folder.write(ingestion); err != nil {
		return err
	}
	if f.asJSON {
		err = printJSON(os.Stdout, ingestion)
	} else {
		printIngestion(os.Stdout, ingestion, f.out)
	}
	if err == nil && ingestion.Decision == policy.Denied {
		return errDenied
	}
	return err
}

// progress shows how much of a file has been read. It leaves the file open.
type progress struct {
	io.Reader
	bar *progressbar.ProgressBar
}

func (p progress) Close() error { return p.bar.Finish() }

func withProgress(file *os.File) io.Reader {
	size := int64(-1)
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		size = info.Size()
	}
	bar := progressbar.NewOptions64(size, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))),
		progressbar.OptionSetDescription("reading"), progressbar.OptionShowBytes(true), progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(100*time.Millisecond))
	return progress{counted{file, bar}, bar}
}

type counted struct {
	file *os.File
	bar  *progressbar.ProgressBar
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.file.Read(p)
	_ = c.bar.Add(n) // a file that grows only overruns the bar
	return n, err
}
