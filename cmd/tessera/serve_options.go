package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"example.com/tessera/engine"
)

// webhooks is the flag --predicate.
type webhooks []string

func (f *webhooks) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(f), "predicate", nil, "a condition that a webhook answers, as `NAME=URL` (repeatable)")
}

func (f webhooks) read() (predicates map[string]engine.Predicate, err error) {
	predicates = map[string]engine.Predicate{}
	for _, pair := range f {
		name, address, _ := strings.Cut(pair, "=")
		if predicates[name], err = engine.Webhook(address); err != nil {
			return nil, fmt.Errorf("--predicate takes NAME=URL: %w", err)
		}
	}
	return predicates, nil
}

// tlsConfig returns nil if neither file is named.
func tlsConfig(certificateFile, keyFile string) (*tls.Config, error) {
	switch {
	case certificateFile == "" && keyFile == "":
		return nil, nil
	case certificateFile == "" || keyFile == "":
		return nil, errors.New("--tls-cert and --tls-key go together")
	}
	certificate, err := tls.LoadX509KeyPair(certificateFile, keyFile)
	return &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}, err
}

// openAudit returns nil if there is to be no audit log.
func (f *serveFlags) openAudit() (io.Writer, error) {
	file, dataDir := f.audit, f.DataDir
	switch {
	case file == "-":
		return os.Stdout, nil
	case file == "off":
		return nil, nil
	case file == "" && dataDir == "":
		f.say("There is no audit log; --audit names a file for one")
		return nil, nil
	case file == "":
		file = filepath.Join(dataDir, "audit.jsonl")
		if err := os.MkdirAll(dataDir, 0o700); err != nil {
			return nil, err
		}
	}
	// It stays open for as long as the program runs.
	return os.OpenFile(file, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
}
