package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"example.com/tessera/engine"
)

// contextValues is the flag --context.
type contextValues []string

func (f *contextValues) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(f), "context", nil, "a `key=value` of the request's context (repeatable)")
}

func (f contextValues) read() (map[string]any, error) {
	context := map[string]any{}
	for _, pair := range f {
		key, value, found := strings.Cut(pair, "=")
		if key = strings.TrimPrefix(strings.TrimSpace(key), "context."); !found || key == "" {
			return nil, fmt.Errorf("--context takes key=value, not %q", pair)
		}
		values, _ := context[key].([]string)
		context[key] = append(values, value)
	}
	return context, nil
}

// contextFiles is the flag --jsonld-context.
type contextFiles []string

func (f *contextFiles) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(f), "jsonld-context", nil, "the file that stands for a JSON-LD context, as `URL=FILE` (repeatable)")
}

func (f contextFiles) read() (contexts map[string][]byte, err error) {
	contexts = map[string][]byte{}
	for _, pair := range f {
		cut := strings.LastIndexByte(pair, '=')
		if cut <= 0 {
			return nil, fmt.Errorf("--jsonld-context takes URL=FILE, not %q", pair)
		}
		if contexts[pair[:cut]], err = os.ReadFile(pair[cut+1:]); err != nil {
			return nil, err
		}
	}
	return contexts, nil
}

// documentFiles is the flag --prefix.
type documentFiles struct{ prefix string }

func (f *documentFiles) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.prefix, "prefix", "", "a `folder` such as olga to start the documents' names with, since a server's are shared")
}

func (f documentFiles) read(paths []string) ([]engine.Document, error) {
	documents, err := engine.ReadFiles(paths...)
	for i := 0; i < len(documents) && f.prefix != ""; i++ {
		documents[i].Name = strings.TrimSuffix(f.prefix, "/") + "/" + documents[i].Name
	}
	return documents, err
}

func addPage(flags *pflag.FlagSet, page *engine.Page) {
	flags.IntVar(&page.Offset, "offset", 0, "how many items of the list to skip")
	flags.IntVar(&page.Limit, "limit", 100, "how many items to show, at most 1000")
}
