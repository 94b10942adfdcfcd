package main

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"os"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func sqlCommand() *cobra.Command {
	var flags requestFlags
	var request engine.SQLRequest
	var asJSON bool
	command := &cobra.Command{
		Use:     "sql SUBJECT PURPOSE 'SELECT ...'",
		Short:   "Rewrite a query so that it reads only what is released",
		Long:    "Rewrite a query so that it reads only what is released. The query - is read from standard input. The decisions go to standard error.",
		Example: "  tessera sql Anna Research 'SELECT name FROM InsurancePlan' --load examples/market",
		Args:    arguments(3, 3),
		RunE: func(command *cobra.Command, args []string) (err error) {
			request.Subject, request.Purpose, request.Query = args[0], args[1], args[2]
			if request.Query == "-" {
				text, readErr := io.ReadAll(io.LimitReader(os.Stdin, 1<<20))
				request.Query, err = string(text), readErr
			}
			context, contextErr := flags.context.read()
			if request.Context = context; cmp.Or(err, contextErr) != nil {
				return cmp.Or(err, contextErr)
			}
			return flags.with(command.Context(), func(m market) error {
				result, err := m.SQL(command.Context(), request)
				if err != nil || asJSON {
					return cmp.Or(printJSONUnless(err, result), verdict(policy.Decision{Outcome: result.Decision}))
				}
				for _, table := range result.Tables {
					printf(os.Stderr, "%s: ", table.Table)
					printDecision(os.Stderr, table.Decision)
				}
				if result.Decision == policy.Denied {
					return errDenied
				}
				// Escaping would change the query's literals.
				_, err = os.Stdout.WriteString(result.Query + "\n")
				return err
			})
		},
	}
	flags.add(command.Flags())
	command.Flags().StringVar(&request.Operation, "operation", "read", "the `operation`")
	command.Flags().StringVar(&request.Dialect, "dialect", "sqlite", "sqlite or postgresql")
	command.Flags().BoolVar(&asJSON, "json", false, "print what POST /v1/sql answers")
	return command
}

func (r *remote) SQL(ctx context.Context, request engine.SQLRequest) (result engine.SQLDecision, err error) {
	if err = r.call(ctx, http.MethodPost, "/v1/sql", request, &result); err == nil && !isDecision(policy.Decision{Outcome: result.Decision}) {
		err = errNoDecision
	}
	return result, err
}
