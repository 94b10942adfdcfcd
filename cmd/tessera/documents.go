package main

import (
	"context"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/tessera/engine"
)

// serverFlags are those of a command that works only on a server.
type serverFlags struct {
	server remote
	asJSON bool
}

func (f *serverFlags) add(flags *pflag.FlagSet) {
	f.server.add(flags, "http://"+defaultListen)
	flags.BoolVar(&f.asJSON, "json", false, "print what the route answers")
}

func (f *serverFlags) write(ctx context.Context, write engine.Write, done string, names []string) error {
	receipt, err := post[engine.Receipt](ctx, &f.server, "/v1/documents", writeBody(write))
	if err != nil || f.asJSON {
		return printJSONUnless(err, receipt)
	}
	printProblems(os.Stderr, "warning", receipt.Warnings)
	printf(os.Stdout, "%s %s at revision %s\n", done, count(len(names), "document"), receipt.Revision)
	for _, name := range names {
		printf(os.Stdout, "  %s\n", name)
	}
	return nil
}

func putCommand() *cobra.Command {
	var f serverFlags
	var files documentFiles
	command := &cobra.Command{
		Use:     "put PATH...",
		Short:   "Store documents on a server, as one write",
		Long:    "Store documents on a server, as one write. Each takes the place of any stored under its name: the file's name, or its path within a folder.",
		Example: "  TESSERA_TOKEN=... tessera put examples/market --server http://" + defaultListen,
		Args:    arguments(1, -1),
		RunE: func(command *cobra.Command, paths []string) error {
			documents, err := files.read(paths)
			if err != nil {
				return err
			}
			var names []string
			for _, document := range documents {
				names = append(names, document.Name)
			}
			return f.write(command.Context(), engine.Write{Put: documents}, "stored", names)
		},
	}
	f.add(command.Flags())
	files.add(command.Flags())
	return command
}

func deleteCommand() *cobra.Command {
	var f serverFlags
	command := &cobra.Command{
		Use: "delete NAME...", Short: "Delete documents from a server, as one write", Args: arguments(1, -1),
		RunE: func(command *cobra.Command, names []string) error {
			names = slices.Compact(slices.Sorted(slices.Values(names)))
			return f.write(command.Context(), engine.Write{Delete: names}, "deleted", names)
		},
	}
	f.add(command.Flags())
	return command
}

func documentsCommand() *cobra.Command {
	var f serverFlags
	command := &cobra.Command{
		Use: "documents [NAME]", Short: "List your documents on a server, or print one", Args: arguments(0, 1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 1 {
				content, err := f.server.document(command.Context(), args[0])
				if err == nil {
					_, err = os.Stdout.Write(content)
				}
				return err
			}
			list, err := f.server.listDocuments(command.Context())
			if err != nil || f.asJSON {
				return printJSONUnless(err, list)
			}
			rows := [][]string{{"NAME", "BYTES", "ROLE", "AUTHOR"}}
			for _, info := range list.Documents {
				rows = append(rows, []string{info.Name, strconv.Itoa(info.Size), string(info.Role), info.Author})
			}
			return printTable(os.Stdout, rows)
		},
	}
	f.add(command.Flags())
	return command
}

type documentList struct {
	Documents []engine.DocumentInfo `json:"documents"`
}

func (r *remote) listDocuments(ctx context.Context) (list documentList, err error) {
	err = r.call(ctx, http.MethodGet, "/v1/documents", nil, &list)
	return list, err
}

func (r *remote) document(ctx context.Context, name string) ([]byte, error) {
	return r.fetch(ctx, http.MethodGet, "/v1/documents/"+url.PathEscape(name), nil, nil)
}

func (r *remote) documents(ctx context.Context) ([]engine.Document, error) {
	list, err := r.listDocuments(ctx)
	documents := make([]engine.Document, len(list.Documents))
	for i := 0; i < len(documents) && err == nil; i++ {
		documents[i] = engine.Document{Name: list.Documents[i].Name, MediaType: list.Documents[i].MediaType}
		documents[i].Content, err = r.document(ctx, documents[i].Name)
	}
	return documents, err
}
