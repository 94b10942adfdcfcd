package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func detectCommand() *cobra.Command {
	var options engine.DetectOptions
	var asJSON bool
	command := &cobra.Command{
		Use:     "detect FILE.csv",
		Short:   "Propose a catalog entry with the type of each column",
		Example: "  tessera detect examples/uc2/Customer.csv --base http://example.org/ > customer.ttl",
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			data, err := openData(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = data.Close() }()
			options.File = data.Name()
			options.Name = cmp.Or(options.Name, strings.TrimSuffix(filepath.Base(options.File), filepath.Ext(options.File)))
			proposal, err := engine.Detect(command.Context(), data, options)
			if err != nil || asJSON {
				return printJSONUnless(err, proposal)
			}
			_, err = os.Stdout.WriteString(proposal.Turtle)
			return err
		},
	}
	command.Flags().StringVar(&options.Name, "name", "", "the dataset's `name` (default the file's)")
	command.Flags().StringVar(&options.Base, "base", "", "what the dataset's `IRI` starts with (default tessera://market/)")
	command.Flags().BoolVar(&asJSON, "json", false, "print the findings as JSON")
	return command
}

func produceCommand() *cobra.Command {
	var flags marketFlags
	var options engine.ProduceOptions
	command := &cobra.Command{
		Use:     "produce META.json DATASET --regulation NAME --subject SUBJECT",
		Short:   "Turn a meta-policy into the ingestion policies of a dataset",
		Example: "  tessera produce examples/uc2/meta-policy.json Customer --regulation GDPR --subject dataprocessor --load customer.ttl",
		Args:    arguments(2, 2),
		RunE: func(command *cobra.Command, args []string) error {
			content, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			if options.Regulation == "" || options.Subject == "" {
				return errors.New("give both --regulation and --subject")
			}
			return flags.with(command.Context(), func(m market) error {
				dataset, err := m.Metadata(command.Context(), policy.Request{Object: args[1]})
				if err != nil {
					return err
				}
				result, err := engine.Produce(engine.Document{Name: args[0], Content: content}, dataset, options)
				if printProblems(os.Stderr, "warning", result.Warnings); err == nil {
					_, err = os.Stdout.Write(result.Content)
				}
				return err
			})
		},
	}
	flags.add(command.Flags())
	command.Flags().StringVar(&options.Regulation, "regulation", "", "the `acronym` of the regulation to follow")
	command.Flags().StringVar(&options.Subject, "subject", "", "the `subject` who is to ingest")
	command.Flags().StringVar(&options.Purpose, "purpose", "Any", "the `purpose` of the rules")
	return command
}
