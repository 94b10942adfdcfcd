package engine

import (
	"context"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/policy"
)

// The media types of documents.
const (
	Rules    = "text/x-rules"
	Turtle   = "text/turtle"
	NTriples = "application/n-triples"
	RDFXML   = "application/rdf+xml"
	JSONLD   = "application/ld+json"
)

// Document is a file of rules, or of triples that describe the market.
type Document struct {
	Name string
	// MediaType may be empty if the name ends in a known extension.
	MediaType string
	Content   []byte
}

// DocumentInfo describes a stored document.
type DocumentInfo struct {
	Name      string `json:"name"`
	MediaType string `json:"content_type"`
	Size      int    `json:"size"`
	// Digest is the SHA-256 of the content, in hexadecimal.
	Digest string `json:"digest"`
}

func infoOf(about ledger.About) DocumentInfo {
	return DocumentInfo{Name: about.Name, MediaType: about.MediaType, Size: about.Size, Digest: about.Digest}
}

// Documents lists the stored documents by name.
func (e *Engine) Documents(ctx context.Context) ([]DocumentInfo, error) {
	all, err := e.ledger.Documents(ctx)
	infos := make([]DocumentInfo, len(all))
	for i, about := range all {
		infos[i] = infoOf(about)
	}
	return infos, classify(err)
}

// Document returns a stored document with the very bytes that were put.
func (e *Engine) Document(ctx context.Context, name string) (DocumentInfo, []byte, error) {
	record, err := e.ledger.Document(ctx, name)
	switch {
	case err != nil:
		return DocumentInfo{}, nil, classify(err)
	case record == nil:
		return DocumentInfo{}, nil, notFound(name)
	}
	return infoOf(record.About), record.Content, nil
}

func notFound(name string) error {
	return refusal(ErrNotFound, policy.Position{}, "not-found", "there is no document %.300q", name)
}
