package engine

import (
	"cmp"
	"context"
	"slices"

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
	// Author and Role say whose document it is; that of the admin has no Author.
	Author string `json:"author,omitempty"`
	Role   Role   `json:"role"`
}

func infoOf(about ledger.About) DocumentInfo {
	return DocumentInfo{Name: about.Name, MediaType: about.MediaType, Size: about.Size, Digest: about.Digest,
		Author: about.Author.Name, Role: cmp.Or(Role(about.Author.Role), Admin)}
}

// Documents lists the caller's documents by name; for the admin, all.
func (e *Engine) Documents(ctx context.Context) ([]DocumentInfo, error) {
	caller := callerOf(ctx)
	if err := caller.may("read documents", Owner, Editor); err != nil {
		return nil, err
	}
	all, err := e.ledger.Documents(ctx)
	all = slices.DeleteFunc(all, func(about ledger.About) bool { return !caller.mayRead(about.Author) })
	infos := make([]DocumentInfo, len(all))
	for i, about := range all {
		infos[i] = infoOf(about)
	}
	return infos, classify(err)
}

// Document returns a stored document with the very bytes that were put.
func (e *Engine) Document(ctx context.Context, name string) (DocumentInfo, []byte, error) {
	caller := callerOf(ctx)
	if err := caller.may("read documents", Owner, Editor); err != nil {
		return DocumentInfo{}, nil, err
	}
	record, err := e.ledger.Document(ctx, name)
	switch {
	case err != nil:
		return DocumentInfo{}, nil, classify(err)
	case record == nil:
		return DocumentInfo{}, nil, notFound(name)
	case !caller.mayRead(record.Author):
		return DocumentInfo{}, nil, forbidden("the document %q is someone else's", name)
	}
	return infoOf(record.About), record.Content, nil
}

func notFound(name string) error {
	return refusal(ErrNotFound, policy.Position{}, "not-found", "there is no document %.300q", name)
}
