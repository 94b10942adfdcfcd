package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

var mediaTypeOfFormat = map[string]string{
	"rules": engine.Rules, "jsonld": engine.JSONLD, "json-ld": engine.JSONLD, "turtle": engine.Turtle, "ttl": engine.Turtle,
}

func convertCommand() *cobra.Command {
	var flags marketFlags
	var format string
	command := &cobra.Command{
		Use:     "convert FILE --to rules|jsonld|turtle",
		Short:   "Write a policy in another format",
		Long:    "Write a policy in another format. With a market, its names become IRIs; without one, they stay as they are.",
		Example: "  tessera convert examples/market/policy.rules --to jsonld --load examples/market",
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			mediaType := mediaTypeOfFormat[strings.ToLower(format)]
			if mediaType == "" {
				return errors.New("say what to write: --to rules, --to jsonld or --to turtle")
			}
			document, err := readFile(args[0])
			if err != nil {
				return err
			}
			var options engine.ConvertOptions
			if options.Market, err = flags.documents(command.Context()); err != nil {
				return err
			}
			if options.Contexts, err = flags.contexts.read(); err != nil {
				return err
			}
			converted, err := engine.Convert(document, mediaType, options)
			if err != nil {
				return err
			}
			printProblems(os.Stderr, "warning", converted.Warnings)
			_, err = os.Stdout.Write(converted.Content)
			return err
		},
	}
	flags.add(command.Flags())
	command.Flags().StringVar(&format, "to", "", "the `format` to write: rules, jsonld or turtle")
	return command
}

func readFile(path string) (engine.Document, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return engine.Document{}, errors.New(path + " is a folder, and a file is needed")
	}
	documents, err := engine.ReadFiles(path)
	if err != nil {
		return engine.Document{}, err
	}
	return documents[0], nil
}
