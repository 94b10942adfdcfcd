package main

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/tessera/engine/policy"
)

// requestFlags are those of every command that makes a request.
type requestFlags struct {
	marketFlags
	context contextValues
}

func (f *requestFlags) add(flags *pflag.FlagSet) {
	f.marketFlags.add(flags)
	f.context.add(flags)
}

func (f *requestFlags) request(args []string) (policy.Request, error) {
	context, err := f.context.read()
	return policy.Request{Subject: args[0], Object: args[1], Operation: args[2], Purpose: args[3], Context: context}, err
}

func decideCommand() *cobra.Command {
	var flags requestFlags
	var explain, asJSON bool
	command := &cobra.Command{
		Use:     "decide SUBJECT OBJECT OPERATION PURPOSE",
		Short:   "Decide a request",
		Long:    "Decide a request. OBJECT is a dataset, a view 'Name.{a,b}' or 'META(Name)'.",
		Example: "  tessera decide Anna 'InsurancePlan.{name,dob}' read StatAnalysis --load examples/market",
		Args:    arguments(4, 4),
		RunE: func(command *cobra.Command, args []string) error {
			request, err := flags.request(args)
			if request.Explain = explain; err != nil {
				return err
			}
			return flags.with(command.Context(), func(m market) error {
				decision, err := m.Decide(command.Context(), request)
				if err != nil {
					return err
				}
				if asJSON {
					err = printJSON(os.Stdout, decision)
				} else {
					printDecision(os.Stdout, withHint(command.Context(), m, request, decision))
				}
				return cmp.Or(err, verdict(decision))
			})
		},
	}
	flags.add(command.Flags())
	command.Flags().BoolVar(&explain, "explain", false, "show how each rule fared, and the SPARQL that ran")
	command.Flags().BoolVar(&asJSON, "json", false, "print what POST /v1/decisions answers")
	return command
}

func verdict(decision policy.Decision) error {
	if decision.Outcome == policy.Denied {
		return errDenied
	}
	return nil
}

// withHint adds the near matches of an unknown name, which only an explained request gets.
func withHint(ctx context.Context, m market, request policy.Request, decision policy.Decision) policy.Decision {
	if decision.Detail != "" && decision.Outcome == policy.Denied && !request.Explain {
		request.Explain = true
		if explained, err := m.Decide(ctx, request); err == nil && explained.Reason == decision.Reason {
			decision.Detail = explained.Detail
		}
	}
	return decision
}
