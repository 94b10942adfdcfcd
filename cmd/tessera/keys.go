package main

import (
	"errors"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

const keysUsage = "the `folder` of the keys that ingestion rules name"

var errNoKeys = errors.New("name the folder of the keys with --keys")

func keysCommand() *cobra.Command {
	var keys engine.Keys
	change := func(use, short, done string, do func(engine.Keys, string) error) *cobra.Command {
		return &cobra.Command{Use: use + " [NAME]", Short: short, Args: arguments(0, 1), RunE: func(_ *cobra.Command, args []string) error {
			name := append(args, "default")[0]
			if keys == "" {
				return errNoKeys
			}
			if err := do(keys, name); err != nil {
				return err
			}
			printf(os.Stdout, done, name)
			return nil
		}}
	}
	list := &cobra.Command{Use: "list", Short: "List the keys", Args: arguments(0, 0), RunE: func(*cobra.Command, []string) error {
		if keys == "" {
			return errNoKeys
		}
		infos, err := keys.List()
		if err != nil {
			return err
		}
		rows := [][]string{{"NAME", "VERSIONS"}}
		for _, info := range infos {
			rows = append(rows, []string{info.Name, strconv.Itoa(info.Versions)})
		}
		return printTable(os.Stdout, rows)
	}}
	command := group("keys", "Create, rotate and list the keys of ingestion rules", list,
		change("create", `Make a key; without a name, the one called "default"`, "created the key %s; back it up, since wrapped data are lost without it\n", engine.Keys.Create),
		change("rotate", "Give a key a new version", "rotated the key %s; older files still unwrap, and their tokens do not join with new ones\n", engine.Keys.Rotate))
	command.PersistentFlags().StringVar((*string)(&keys), "keys", "", keysUsage)
	return command
}

func unwrapCommand() *cobra.Command {
	var keys engine.Keys
	var options engine.ReadOptions
	command := &cobra.Command{
		Use:   "unwrap FILE.csv --keys DIR",
		Short: "Print a wrapped file with its encryption and tokens reversed",
		Args:  arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			if keys == "" {
				return errNoKeys
			}
			data, err := openData(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = data.Close() }()
			options.Name = data.Name()
			_, err = keys.Unwrap(command.Context(), data, os.Stdout, options)
			return err
		},
	}
	command.Flags().StringVar((*string)(&keys), "keys", "", keysUsage)
	command.Flags().BoolVar(&options.Raw, "raw", false, "leave cells that a spreadsheet would run as formulas as they are")
	return command
}
