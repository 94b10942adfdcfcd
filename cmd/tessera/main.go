// Command tessera is a policy engine for data markets and data spaces.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/tessera/engine/policy"
)

const (
	exitDenied = 1
	exitError  = 2
)

// errDenied ends a command that has already printed its denial.
var errDenied = errors.New("denied")

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal ends the program at once.
	context.AfterFunc(ctx, stop)

	err := rootCommand().ExecuteContext(ctx)
	var problems policy.Problems
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errDenied):
		return exitDenied
	case errors.As(err, &problems):
		printProblems(os.Stderr, "error", problems)
	default:
		printf(os.Stderr, "error: %s\n", lines(err.Error()))
	}
	return exitError
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tessera",
		Short: "Tessera decides who may use which rows and columns of which data, and for what",
		Long: `Tessera decides who may use which rows and columns of which data, and for what.

Every flag has an environment variable: --data-dir is TESSERA_DATA_DIR.
The exit status is 0 for done or granted, 1 for denied or findings, and 2 for an error.`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error { return applyEnvironment(command.Flags()) },
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	root.AddCommand(serveCommand(), decideCommand(), readCommand(), putCommand(), deleteCommand(), documentsCommand(),
		ingestCommand(), keysCommand(), unwrapCommand(), detectCommand(), produceCommand(),
		sqlCommand(), whoCommand(), whatCommand(), checkCommand(), testCommand(), diffCommand(), backupCommand(), restoreCommand(),
		catalogCommand(), tokenCommand(), convertCommand(), odrlCommand())
	return root
}

// arguments checks their number, and shows the usage if it is wrong. A most of -1 is no limit.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || (most >= 0 && len(args) > most) {
			return fmt.Errorf("got %s, but the usage is: %s", count(len(args), "argument"), command.UseLine())
		}
		return nil
	}
}

// group returns a command that only has others under it.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(command *cobra.Command, _ []string) error {
		return fmt.Errorf("say what to do; see %s --help", command.CommandPath())
	}}
	command.AddCommand(commands...)
	return command
}
