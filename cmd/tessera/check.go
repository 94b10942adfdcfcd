package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

// changeFlags are those of a command that supposes a write.
type changeFlags struct {
	marketFlags
	engine.Page
	files  documentFiles
	delete []string
	asJSON bool
}

func (f *changeFlags) command(command *cobra.Command, run func(context.Context, market, engine.Write) error) *cobra.Command {
	command.RunE = func(command *cobra.Command, paths []string) error {
		documents, err := f.files.read(paths)
		if err != nil {
			return err
		}
		return f.with(command.Context(), func(m market) error { return run(command.Context(), m, engine.Write{Put: documents, Delete: f.delete}) })
	}
	f.add(command.Flags())
	f.files.add(command.Flags())
	addPage(command.Flags(), &f.Page)
	command.Flags().StringArrayVar(&f.delete, "delete", nil, "the whole `name` of a document to suppose deleted (repeatable)")
	command.Flags().BoolVar(&f.asJSON, "json", false, "print what the route answers")
	return command
}

func checkCommand() *cobra.Command {
	var f changeFlags
	return f.command(&cobra.Command{
		Use:     "check [PATH...]",
		Short:   "Find rules that never count, add nothing, or name what nothing has",
		Long:    "Find rules that never count, add nothing, or name what nothing has. The documents in any PATH are supposed stored.",
		Example: "  tessera check --load examples/market",
	}, func(ctx context.Context, m market, write engine.Write) error {
		list, err := m.Check(ctx, engine.CheckOptions{Pending: write, Page: f.Page})
		if err != nil || f.asJSON {
			return cmp.Or(printJSONUnless(err, list), findings(list.Total))
		}
		if len(write.Put)+len(write.Delete) > 0 {
			receipt, err := m.Validate(ctx, write)
			if printProblems(os.Stderr, "warning", receipt.Warnings); err != nil {
				return err
			}
		}
		for _, finding := range list.Items {
			printf(os.Stdout, "%s: %s: %s\n", finding.Position.String(), finding.Code, finding.Message)
			if finding.Example != nil {
				printf(os.Stdout, "  for example: %s\n", describeRequest(*finding.Example))
			}
		}
		printRest(list)
		printf(os.Stderr, "%s\n", count(list.Total, "finding"))
		return findings(list.Total)
	})
}

func diffCommand() *cobra.Command {
	var f changeFlags
	return f.command(&cobra.Command{
		Use:     "diff PATH...",
		Short:   "Show what access some documents would open or close, and store nothing",
		Long:    "Show what access some documents would open or close, and store nothing. Each takes the place of the stored one of its name.",
		Example: "  tessera diff draft/policy.rules --load examples/market",
	}, func(ctx context.Context, m market, write engine.Write) error {
		if len(write.Put)+len(write.Delete) == 0 {
			return errors.New("name the documents to put, or one to --delete")
		}
		result, err := m.Diff(ctx, write, f.Page)
		if err != nil {
			return err
		} else if f.asJSON {
			return cmp.Or(printJSON(os.Stdout, result), findings(result.Total), incomplete(result))
		}
		printProblems(os.Stderr, "warning", result.Warnings)
		for _, d := range result.Items {
			printf(os.Stdout, "%-7s %s\n        %s → %s\n", d.Effect, describeRequest(d.Request), describeAnswer(d.Before), describeAnswer(d.After))
		}
		printRest(result.List)
		printf(os.Stderr, "opens %d, closes %d, changes %d\n", result.Effects["opens"], result.Effects["closes"], result.Effects["changes"])
		return cmp.Or(incomplete(result), findings(result.Total))
	})
}

func incomplete(result engine.Differences) error {
	if result.Complete {
		return nil
	}
	printf(os.Stderr, "This is a sample: the change bears on more subjects and datasets than are compared.\n")
	return errDenied
}

// findings ends a command with the status of a denial if it found anything.
func findings(total int) error {
	if total > 0 {
		return errDenied
	}
	return nil
}

// describeRequest writes a request as the arguments of decide.
func describeRequest(r policy.Request) string {
	if len(r.Attributes) > 0 {
		spelt := func(name string) string { return policy.Operand{Kind: policy.KindText, Value: name}.String() }
		names := make([]string, len(r.Attributes))
		for i, name := range r.Attributes {
			names[i] = spelt(name)
		}
		if !strings.HasPrefix(r.Object, "META(") {
			r.Object = spelt(r.Object)
		}
		r.Object += ".{" + strings.Join(names, ",") + "}"
	}
	return strings.Join([]string{shellWord(r.Subject), shellWord(r.Object), shellWord(r.Operation), shellWord(r.Purpose)}, " ")
}

func shellWord(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:@", r)
	}) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func describeAnswer(a engine.Answer) string {
	text := string(a.Decision)
	if a.Filter != "" {
		text = "granted where " + a.Filter
	} else if a.Decision == policy.Denied {
		text += " (" + string(a.Reason) + ")"
	}
	if a.Steps != "" {
		text += " [" + a.Steps + "]"
	}
	for _, obligation := range a.Obligations {
		text += ", must " + describeDuty(obligation.Duty)
	}
	return text
}

func withPage(page engine.Page, body map[string]any) map[string]any {
	body["offset"], body["limit"] = page.Offset, page.Limit
	return body
}

func (r *remote) Check(ctx context.Context, options engine.CheckOptions) (engine.List[engine.Finding], error) {
	return post[engine.List[engine.Finding]](ctx, r, "/v1/check", withPage(options.Page, writeBody(options.Pending)))
}

func (r *remote) Diff(ctx context.Context, write engine.Write, page engine.Page) (engine.Differences, error) {
	return post[engine.Differences](ctx, r, "/v1/diff", withPage(page, writeBody(write)))
}

func (r *remote) Validate(ctx context.Context, write engine.Write) (engine.Receipt, error) {
	answer, err := post[struct{ Errors, Warnings policy.Problems }](ctx, r, "/v1/validate", writeBody(write))
	if err == nil && len(answer.Errors) > 0 {
		err = answer.Errors
	}
	return engine.Receipt{Warnings: answer.Warnings}, err
}

func writeBody(write engine.Write) map[string]any {
	put := []map[string]any{}
	for _, d := range write.Put {
		put = append(put, map[string]any{"name": d.Name, "content_base64": append([]byte{}, d.Content...)})
	}
	return map[string]any{"put": put, "delete": write.Delete}
}
