package main

import (
	"net/http"
	"os"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func putCommand() *cobra.Command {
	var server remote
	var asJSON bool
	command := &cobra.Command{
		Use:     "put PATH...",
		Short:   "Store documents on a server, as one write",
		Long:    "Store documents on a server, as one write. Each takes the place of any stored under its name: the file's name, or its path within a folder.",
		Example: "  TESSERA_TOKEN=... tessera put examples/market --server http://" + defaultListen,
		Args:    arguments(1, -1),
		RunE: func(command *cobra.Command, paths []string) error {
			documents, err := engine.ReadFiles(paths...)
			if err != nil {
				return err
			}
			var receipt engine.Receipt
			if err := server.call(command.Context(), http.MethodPost, "/v1/documents", writeBody(engine.Write{Put: documents}), &receipt); err != nil {
				return err
			}
			if asJSON {
				return printJSON(os.Stdout, receipt)
			}
			printProblems(os.Stderr, "warning", receipt.Warnings)
			printf(os.Stdout, "stored %s at revision %s\n", count(len(documents), "document"), receipt.Revision)
			for _, document := range documents {
				printf(os.Stdout, "  %s\n", document.Name)
			}
			return nil
		},
	}
	server.add(command.Flags(), "http://"+defaultListen)
	command.Flags().BoolVar(&asJSON, "json", false, "print what POST /v1/documents answers")
	return command
}
