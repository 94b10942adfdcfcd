package ledger

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
)

const backupKind = "tessera-backup"

// backup is the file. Every later release must read it.
type backup struct {
	Kind      string           `json:"kind"`
	Format    string           `json:"format"`
	Revision  Revision         `json:"revision"`
	Documents []backupDocument `json:"documents"`
	Tokens    []backupToken    `json:"tokens"`
	// Digest is that of the documents and tokens as JSON, since a lost binding or author could widen a rule.
	Digest string `json:"digest"`
}

type backupDocument struct {
	About
	Meaning
	Content []byte `json:"content"`
}

type backupToken struct {
	Token
	Hash string `json:"hash"`
}

// WriteBackup writes the contents as JSON.
func (c Contents) WriteBackup(out io.Writer) error {
	file := backup{Kind: backupKind, Format: schema.FormatVersion, Revision: c.Revision, Documents: []backupDocument{}, Tokens: []backupToken{}}
	for _, record := range c.Records {
		file.Documents = append(file.Documents, backupDocument{record.About, record.Meaning, record.Content})
	}
	for _, token := range c.Tokens {
		file.Tokens = append(file.Tokens, backupToken{token, token.Hash})
	}
	file.Digest = file.digest()
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", " ")
	return encoder.Encode(file)
}

func (b backup) digest() string {
	text, _ := json.Marshal([]any{b.Documents, b.Tokens}) // plain data, which always marshal
	return digest(text)
}

// ReadBackup refuses a file that is not whole.
func ReadBackup(content []byte) (Contents, error) {
	text, err := source.Decode(content)
	if err != nil {
		return Contents{}, err
	}
	var file backup
	decoder := json.NewDecoder(strings.NewReader(text))
	switch err := decoder.Decode(&file); {
	case err != nil:
		return Contents{}, fmt.Errorf("this is not a whole backup: %w", err)
	case file.Kind != backupKind || decoder.More():
		return Contents{}, errors.New("this is not a backup of Tessera's")
	case file.Format != schema.FormatVersion:
		return Contents{}, fmt.Errorf("the backup has the format version %.20q, and this release knows only version %s", file.Format, schema.FormatVersion)
	case file.Digest != file.digest():
		return Contents{}, errors.New("the backup does not match its digest: it was changed or damaged")
	}
	var contents Contents
	for _, d := range file.Documents {
		contents.Records = append(contents.Records, &Record{d.About, d.Content, d.Meaning})
	}
	for _, token := range file.Tokens {
		token.Token.Hash = token.Hash
		contents.Tokens = append(contents.Tokens, token.Token)
	}
	return contents, nil
}
