package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/jsonld"
	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// MaxWriteSize is how many bytes the documents of one write may have together.
const MaxWriteSize = 64 << 20

// Write is a change of several documents, which lands whole or not at all.
type Write struct {
	Put    []Document
	Delete []string
	// Preconditions are asked, for the document of each name, whether the write
	// may go ahead. They get its Digest, or "" if it is not stored.
	Preconditions map[string]func(digest string) bool
}

// Receipt says that a write is stored and in force.
type Receipt struct {
	Revision string           `json:"revision"`
	Warnings []policy.Problem `json:"warnings"`
	// Digests has the Digest of each document that was put.
	Digests map[string]string `json:"digests,omitempty"`
}

// Put stores documents as one write, each in place of any of its name.
func (e *Engine) Put(ctx context.Context, documents ...Document) (Receipt, error) {
	return e.Write(ctx, Write{Put: documents})
}

// Delete removes documents as one write.
func (e *Engine) Delete(ctx context.Context, names ...string) (Receipt, error) {
	return e.Write(ctx, Write{Delete: names})
}

// Write checks a change against the whole market and stores it. After
// ErrUnavailable it may or may not have landed; after any other error nothing has changed.
//
// An owner or an editor changes only its own documents. An owner's stays that
// owner's when the admin replaces it, so that its rules reach no further than before.
func (e *Engine) Write(ctx context.Context, write Write) (receipt Receipt, err error) {
	defer func() {
		entry := auditEntry{Event: "write", Delete: write.Delete, Revision: receipt.Revision}
		for _, d := range write.Put {
			entry.Put = append(entry.Put, d.Name)
		}
		e.auditWrite(ctx, entry, err)
	}()
	p, err := e.prepareFor(ctx, write)
	if err == nil {
		receipt, err = e.write(ctx, p)
	}
	return receipt, classify(err)
}

func (e *Engine) prepareFor(ctx context.Context, write Write) (*prepared, error) {
	if err := callerOf(ctx).may("write documents", Owner, Editor); err != nil {
		return nil, err
	}
	for _, d := range write.Put {
		if strings.HasPrefix(d.Name, EntryFolder) && callerOf(ctx).Role != Admin {
			return nil, forbidden("only ingestions and the admin put documents under %s", EntryFolder)
		}
	}
	if slices.ContainsFunc(write.Delete, func(name string) bool { return strings.HasPrefix(name, spentFolder) }) && callerOf(ctx).Role != Admin {
		return nil, forbidden("only the admin deletes documents under %s, since that gives a privacy budget back", spentFolder)
	}
	return prepare(write, e.options.Contexts)
}

// prepared is a write whose documents have been read.
type prepared struct {
	Write
	documents []market.Document
	records   map[string]*ledger.Record
	// problems are in rules that could not be read; the names in the others are still to be checked.
	problems policy.Problems
	warnings policy.Problems
	byEditor bool
}

func prepare(write Write, contexts jsonld.Contexts) (*prepared, error) {
	size := 0
	for _, d := range write.Put {
		if size += len(d.Content); size > MaxWriteSize {
			return nil, refusal(ErrLimit, policy.Position{}, source.CodeLimit, "the documents of one write may have %d MiB together", MaxWriteSize>>20)
		}
	}
	p := &prepared{Write: write, records: map[string]*ledger.Record{}}
	for _, d := range write.Put {
		if err := checkDocumentName(d.Name); err != nil {
			return nil, refusal(ErrUnreadable, policy.Position{}, codeBadValue, "%v", err)
		}
		if p.records[d.Name] != nil || slices.Contains(write.Delete, d.Name) {
			return nil, refusal(ErrInvalid, policy.Position{Document: d.Name}, codeBadValue, "this document is named twice in one write")
		}
		p.read(d, contexts)
	}
	if len(p.documents) < len(write.Put) {
		return nil, source.Arrange(p.problems)
	}
	return p, nil
}

func (p *prepared) read(d Document, contexts jsonld.Contexts) {
	var err error
	if d.MediaType, err = mediaTypeOf(d); err != nil {
		p.problems = append(p.problems, source.In(d.Name, err)...)
		return
	}
	record := ledger.NewRecord(d.Name, d.MediaType, slices.Clone(d.Content))
	result := parse(d, contexts)
	record.Contexts = result.contexts
	if p.records[d.Name], p.problems = &record, append(p.problems, result.problems...); result.draft != nil {
		p.documents = append(p.documents, market.Document{Name: d.Name, Draft: result.draft, Reread: rereader(&record)})
	}
}

func parseRecord(record *ledger.Record) parsed {
	return parse(Document{Name: record.Name, MediaType: record.MediaType, Content: record.Content}, record.Contexts)
}

// rereader is for a record that has been read without a problem.
func rereader(record *ledger.Record) func() *draft.Document {
	return func() *draft.Document { return parseRecord(record).draft }
}

func (p *prepared) change() market.Write {
	return market.Write{Put: p.documents, Remove: p.Delete, ByEditor: p.byEditor}
}

// assignAuthors refuses to touch another's document, and says whose each new one is.
func (p *prepared) assignAuthors(caller Caller, stored map[string]*ledger.Record) error {
	for _, name := range slices.Concat(p.Delete, slices.Sorted(maps.Keys(p.records))) {
		if old := stored[name]; old != nil && !caller.mayRead(old.Author) {
			return forbidden("the document %q is someone else's; names are shared, so start yours with a folder of your own", name)
		}
	}
	p.byEditor = caller.Role == Editor
	for i, d := range p.documents {
		author := caller.author()
		if old := stored[d.Name]; old != nil && old.Author.Owner() != "" && old.Author != author {
			author = old.Author
			p.warnings = append(p.warnings, policy.Problem{Position: policy.Position{Document: d.Name}, Code: "owned",
				Message: fmt.Sprintf("this stays a document of %s, and its rules reach only that owner's datasets; to make it the admin's, delete it first", author)})
		}
		p.documents[i].Author, p.records[d.Name].Author = author, author
	}
	return nil
}

// checkAgainst holds the write against the documents that are stored.
func (p *prepared) checkAgainst(stored map[string]*ledger.Record) error {
	for _, name := range slices.Sorted(maps.Keys(p.Preconditions)) {
		digest := ""
		if record := stored[name]; record != nil {
			digest = record.Digest
		}
		if !p.Preconditions[name](digest) {
			return refusal(ErrPrecondition, policy.Position{Document: name}, "precondition", "the stored document is not the one that this write expects; get it again")
		}
	}
	for _, name := range p.Delete {
		if stored[name] == nil {
			return notFound(name)
		}
	}
	return nil
}
