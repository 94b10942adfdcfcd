package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func readCommand() *cobra.Command {
	var flags requestFlags
	var options engine.ReadOptions
	command := &cobra.Command{
		Use:     "read SUBJECT OBJECT OPERATION PURPOSE --data FILE.csv",
		Short:   "Print the rows and columns of a CSV file that a request may see",
		Long:    "Print the rows and columns of a CSV file that a request may see. The decision goes to standard error.",
		Example: "  tessera read Anna 'InsurancePlan.{name,dob}' read StatAnalysis --load examples/market --data examples/market/InsurancePlan.csv",
		Args:    arguments(4, 4),
		RunE: func(command *cobra.Command, args []string) error {
			request, err := flags.request(args)
			if err != nil {
				return err
			}
			data, err := openData(options.Name)
			if err != nil {
				return err
			}
			defer func() { _ = data.Close() }()
			options.Name = data.Name()
			options.BeforeOutput = func(release engine.Release) {
				printDecision(os.Stderr, release.Decision)
				printf(os.Stderr, "  released:   %s\n\n", count(release.Rows, "row"))
			}
			return flags.with(command.Context(), func(m market) error {
				release, err := m.Read(command.Context(), request, data, os.Stdout, options)
				if err != nil || release.Decision.Outcome != policy.Denied {
					return err
				}
				printDecision(os.Stderr, withHint(command.Context(), m, request, release.Decision))
				return errDenied
			})
		},
	}
	flags.add(command.Flags())
	flags.addKeys(command.Flags())
	command.Flags().StringVar(&options.Name, "data", "", "the dataset's CSV `file`, or - for standard input")
	command.Flags().BoolVar(&options.Raw, "raw", false, "leave cells that a spreadsheet would run as formulas as they are")
	return command
}

func openData(name string) (*os.File, error) {
	switch name {
	case "":
		return nil, errors.New("name the dataset's CSV file with --data")
	case "-":
		return os.Stdin, nil
	}
	return os.Open(name)
}
