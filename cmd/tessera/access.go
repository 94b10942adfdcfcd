package main

import (
	"context"
	"net/http"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func whoCommand() *cobra.Command {
	return accessCommand("who OBJECT [OPERATION [PURPOSE]]", "List who may use a dataset, and how", "tessera who InsurancePlan read", market.Who,
		func(q *engine.Question) *string { return &q.Object }, "SUBJECT", func(a engine.Access) string { return a.Subject })
}

func whatCommand() *cobra.Command {
	return accessCommand("what SUBJECT [OPERATION [PURPOSE]]", "List what a subject may use, and how", "tessera what Anna", market.What,
		func(q *engine.Question) *string { return &q.Subject }, "DATASET", func(a engine.Access) string { return a.Object })
}

func accessCommand(use, short, example string, ask func(market, context.Context, engine.Question) (engine.List[engine.Access], error),
	given func(*engine.Question) *string, heading string, found func(engine.Access) string,
) *cobra.Command {
	var flags requestFlags
	var q engine.Question
	var asJSON bool
	command := &cobra.Command{
		Use: use, Short: short, Example: "  " + example + " --load examples/market", Args: arguments(1, 3),
		RunE: func(command *cobra.Command, args []string) (err error) {
			for i, arg := range args {
				*[]*string{given(&q), &q.Operation, &q.Purpose}[i] = arg
			}
			if q.Context, err = flags.context.read(); err != nil {
				return err
			}
			return flags.with(command.Context(), func(m market) error {
				list, err := ask(m, command.Context(), q)
				if err != nil || asJSON {
					return printJSONUnless(err, list)
				}
				rows := [][]string{{heading, "OPERATION", "PURPOSE", "ATTRIBUTES", "ONLY WHERE"}}
				for _, access := range list.Items {
					for _, use := range access.Uses {
						rows = append(rows, []string{found(access), use.Operation, use.Purpose, strings.Join(use.Attributes, ", "), use.Filter})
					}
				}
				defer printRest(list)
				return printTable(os.Stdout, rows)
			})
		},
	}
	flags.add(command.Flags())
	addPage(command.Flags(), &q.Page)
	command.Flags().StringVar(&q.Operation, "operation", "", "only this `operation`")
	command.Flags().StringVar(&q.Purpose, "purpose", "", "only this `purpose`")
	command.Flags().BoolVar(&q.AnyContext, "any-context", false, "also list what only some context allows, such as an origin")
	command.Flags().BoolVar(&asJSON, "json", false, "print what the route answers")
	return command
}

func post[T any](ctx context.Context, r *remote, path string, in any) (out T, err error) {
	err = r.call(ctx, http.MethodPost, path, in, &out)
	return out, err
}

func (r *remote) Who(ctx context.Context, q engine.Question) (engine.List[engine.Access], error) {
	return post[engine.List[engine.Access]](ctx, r, "/v1/who", q)
}

func (r *remote) What(ctx context.Context, q engine.Question) (engine.List[engine.Access], error) {
	return post[engine.List[engine.Access]](ctx, r, "/v1/what", q)
}
