package ledger

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

const (
	aboutProperty   = vocab.Tessera + "about"
	contentProperty = vocab.Tessera + "content"
	meaningProperty = vocab.Tessera + "meaning"
)

// About describes a stored document.
type About struct {
	Name      string `json:"name"`
	MediaType string `json:"media_type"`
	Size      int    `json:"size"`
	// Digest is the SHA-256 of the content, in hexadecimal.
	Digest string        `json:"digest"`
	Author schema.Author `json:"author,omitzero"`
}

// Record is a stored document. Its bytes are packed into one literal, so that no store can rewrite them.
type Record struct {
	About
	Content []byte
	Meaning
}

// Meaning is what a document's bytes were read with. It is kept so that they mean the same whenever they are read again.
type Meaning struct {
	// Bindings record what the names in its rules were resolved to.
	Bindings map[string]string `json:"bindings"`
	// Contexts are the operator's JSON-LD contexts that it names.
	Contexts map[string][]byte `json:"contexts,omitempty"`
}

// Equal reports whether storing one record in the place of the other would change nothing.
func (r *Record) Equal(other *Record) bool {
	return r.About == other.About && maps.Equal(r.Bindings, other.Bindings) && maps.EqualFunc(r.Contexts, other.Contexts, bytes.Equal)
}

// NewRecord returns the record of a document, without its Meaning.
func NewRecord(name, mediaType string, content []byte) Record {
	return Record{About: About{Name: name, MediaType: mediaType, Size: len(content), Digest: digest(content)}, Content: content}
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Documents lists the stored documents by name.
func (l *Ledger) Documents(ctx context.Context) ([]About, error) {
	answer, err := l.Select(ctx, "documents", nil)
	if err != nil {
		return nil, err
	}
	all := make([]About, len(answer.Rows))
	for i, row := range answer.Rows {
		if err := json.Unmarshal([]byte(row["about"].Value), &all[i]); err != nil {
			return nil, damaged(row["document"].Value, err)
		}
	}
	slices.SortFunc(all, func(a, b About) int { return strings.Compare(a.Name, b.Name) })
	return all, nil
}

// Document returns a stored document without its Meaning, or nil if there is none of that name.
func (l *Ledger) Document(ctx context.Context, name string) (*Record, error) {
	iri := schema.DocumentIRI(name)
	answer, err := l.Select(ctx, "document", queries.Args{"document": vocab.IRI(iri)})
	if err != nil || len(answer.Rows) == 0 {
		return nil, err
	}
	row := answer.Rows[0]
	return readRecord(iri, map[string]string{aboutProperty: row["about"].Value, contentProperty: row["content"].Value})
}

// Contents are all that a market follows from.
type Contents struct {
	State
	Records []*Record
	Tokens  []Token
}

// Contents returns all documents by name and all tokens by id, as of one revision.
func (l *Ledger) Contents(ctx context.Context) (Contents, error) {
	answer, err := l.Select(ctx, "all_documents", nil)
	if err != nil {
		return Contents{}, err
	}
	byIRI := map[string]map[string]string{}
	var tokens []store.Row
	for _, row := range answer.Rows {
		iri := row["document"].Value
		if iri == "" {
			tokens = append(tokens, row)
			continue
		}
		if byIRI[iri] == nil {
			byIRI[iri] = map[string]string{}
		}
		byIRI[iri][row["property"].Value] = row["value"].Value
	}
	contents := Contents{State: answer.State}
	for _, iri := range slices.Sorted(maps.Keys(byIRI)) {
		record, err := readRecord(iri, byIRI[iri])
		if err != nil {
			return Contents{}, err
		}
		meaning, err := unpack(byIRI[iri][meaningProperty])
		if err = errors.Join(err, json.Unmarshal(meaning, &record.Meaning)); err != nil {
			return Contents{}, damaged(iri, err)
		}
		contents.Records = append(contents.Records, record)
	}
	contents.Tokens, err = ReadTokens(tokens)
	slices.SortFunc(contents.Tokens, func(a, b Token) int { return strings.Compare(a.ID, b.ID) })
	return contents, err
}

func readRecord(iri string, properties map[string]string) (*Record, error) {
	content, err := unpack(properties[contentProperty])
	record := &Record{Content: content}
	if err = errors.Join(err, json.Unmarshal([]byte(properties[aboutProperty]), &record.About)); err != nil {
		return nil, damaged(iri, err)
	}
	if digest(content) != record.Digest {
		return nil, damaged(iri, errors.New("its content does not match its digest"))
	}
	return record, nil
}

func damaged(iri string, cause error) error {
	return fmt.Errorf("%w: the stored document %s is damaged: %w", store.ErrUnavailable, iri, cause)
}

func (r *Record) triples() []vocab.Triple {
	about, _ := json.Marshal(r.About) // plain data, which always marshal
	meaning, _ := json.Marshal(r.Meaning)
	triple := func(property, value string) vocab.Triple {
		return vocab.Triple{Subject: vocab.IRI(schema.DocumentIRI(r.Name)), Predicate: vocab.IRI(property), Object: vocab.Text(value)}
	}
	return []vocab.Triple{triple(aboutProperty, string(about)), triple(contentProperty, pack(r.Content)), triple(meaningProperty, pack(meaning))}
}

// pack compresses with gzip and encodes with base64.
func pack(content []byte) string {
	var packed bytes.Buffer
	compressor, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // writing to memory cannot fail
	_, _ = compressor.Write(content)
	_ = compressor.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}

func unpack(text string) ([]byte, error) {
	reader, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(text)))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
