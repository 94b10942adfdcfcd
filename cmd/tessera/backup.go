package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func backupCommand() *cobra.Command {
	var server remote
	command := &cobra.Command{
		Use:   "backup [FILE]",
		Short: "Save a server's documents and the hashes of its tokens, to a file or to standard output",
		Args:  arguments(0, 1),
		RunE: func(command *cobra.Command, args []string) error {
			content, err := server.fetch(command.Context(), http.MethodGet, "/v1/backup", nil, nil)
			if err != nil {
				return err
			}
			var backup struct {
				Revision  string
				Documents []struct{}
			}
			if err := json.Unmarshal(content, &backup); err != nil || backup.Revision == "" {
				return errors.New("the server's answer is no whole backup")
			}
			if len(args) == 0 || args[0] == "-" {
				_, err = os.Stdout.Write(content)
			} else {
				err = replaceFile(args[0], content)
			}
			if err == nil {
				printf(os.Stderr, "saved %s at revision %s\n", count(len(backup.Documents), "document"), backup.Revision)
			}
			return err
		},
	}
	server.add(command.Flags(), "http://"+defaultListen)
	return command
}

// replaceFile leaves the old file as it is unless the new one is whole.
func replaceFile(name string, content []byte) error {
	temporary := name + "." + rand.Text()[:8]
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary) }()
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, name)
}

func restoreCommand() *cobra.Command {
	var server remote
	var replace bool
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Make a server's market what a backup says",
		Args:  arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			file, err := openData(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
			content, err := server.fetch(command.Context(), http.MethodPost, "/v1/restore?replace="+strconv.FormatBool(replace), nil, file)
			if err != nil {
				return err
			}
			var receipt engine.Receipt
			if err = json.Unmarshal(content, &receipt); err == nil {
				printf(os.Stdout, "restored at revision %s\n", receipt.Revision)
			}
			return err
		},
	}
	server.add(command.Flags(), "http://"+defaultListen)
	command.Flags().BoolVar(&replace, "replace", false, "restore over a market that has documents, and lose them and its tokens")
	return command
}
