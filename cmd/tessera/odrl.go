package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func odrlCommand() *cobra.Command {
	var values contextValues
	var contexts contextFiles
	var asJSON, explain bool
	command := &cobra.Command{
		Use:     "odrl POLICY REQUEST [STATE]",
		Short:   "Evaluate an ODRL policy that has no market",
		Long:    "Evaluate an ODRL policy that has no market, and say for each rule and constraint whether it was met.",
		Example: "  tessera odrl examples/odrl/agreement.jsonld examples/odrl/request.ttl examples/odrl/state.ttl",
		Args:    arguments(2, 3),
		RunE: func(command *cobra.Command, args []string) (err error) {
			files := make([]engine.Document, len(args))
			for i, path := range args {
				if files[i], err = readFile(path); err != nil {
					return err
				}
			}
			c, options := engine.ODRLCase{Policy: files[0], Request: files[1]}, engine.Options{Log: notices()}
			if len(files) > 2 {
				c.State = &files[2]
			}
			if c.Context, err = values.read(); err != nil {
				return err
			}
			if options.Contexts, err = contexts.read(); err != nil {
				return err
			}
			report, err := engine.EvaluateODRL(command.Context(), c, options)
			if err != nil {
				return err
			}
			if !explain {
				report.Explanation.Queries = []string{}
			}
			if printProblems(os.Stderr, "warning", report.Warnings); asJSON {
				err = printJSON(os.Stdout, report)
			} else {
				printDecision(os.Stdout, report.Decision)
			}
			return cmp.Or(err, verdict(report.Decision))
		},
	}
	values.add(command.Flags())
	contexts.add(command.Flags())
	command.Flags().BoolVar(&explain, "explain", false, "also show the SPARQL that ran")
	command.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	return command
}
