package jsonld

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/piprate/json-gold/ld"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/internal/jsontree"
	"example.com/tessera/ontologies"
)

// builtIn maps the address of a context, less its scheme, to its file.
var builtIn = map[string]string{
	"www.w3.org/ns/odrl.jsonld":                     "odrl",
	"www.w3.org/ns/odrl/2/odrl.jsonld":              "odrl",
	"w3id.org/dspace/2025/1/context.jsonld":         "dataspace-protocol",
	"w3id.org/dspace/2025/1/odrl-profile.jsonld":    "odrl-dataspace",
	"w3id.org/catenax/2025/9/policy/odrl.jsonld":    "odrl-dataspace",
	"w3id.org/catenax/2025/9/policy/context.jsonld": "catenax",
}

const (
	// maxLoads ends contexts that include each other, which json-gold would follow for ever.
	maxLoads = 50
	// maxContextValues bounds one @context, and maxContextWork the terms that all of a document's come to.
	maxContextValues = 20_000
	maxContextWork   = 3_000_000
)

// Contexts are the operator's files, by the address that documents name them by.
type Contexts map[string][]byte

// loader gives json-gold the contexts. It reads no file and no network.
type loader struct {
	given, used Contexts
	loads       int
}

type unknownContextError string

func (address unknownContextError) Error() string {
	return fmt.Sprintf("the context <%.200s> is not known, and Tessera fetches none; its operator can name a file for it with --jsonld-context", string(address))
}

// LoadDocument decodes anew each time, since json-gold changes a context that it imports.
func (l *loader) LoadDocument(address string) (*ld.RemoteDocument, error) {
	if l.loads++; l.loads > maxLoads {
		return nil, fmt.Errorf("more than %d contexts include each other", maxLoads)
	}
	content, isGiven := l.given[address]
	if isGiven {
		l.used[address] = content
	} else {
		_, rest, _ := strings.Cut(address, "://")
		file := builtIn[rest]
		if strings.HasSuffix(address, "ns/mosaicrown/namespace.jsonld") {
			file = "mosaicrown"
		}
		var err error
		if content, err = ontologies.Files.ReadFile("contexts/" + file + ".jsonld"); err != nil {
			return nil, unknownContextError(address)
		}
	}
	document, err := decodeContext(content)
	return &ld.RemoteDocument{DocumentURL: address, Document: document}, err
}

// CheckContext returns an error if a file is no JSON-LD context.
func CheckContext(content []byte) error {
	_, err := decodeContext(content)
	return err
}

func decodeContext(content []byte) (any, error) {
	text, err := source.Decode(content)
	if err != nil {
		return nil, err
	}
	root, err := jsontree.Parse(text)
	if err != nil {
		return nil, err
	}
	if root.Get("@context") == nil {
		return nil, errors.New(`a context file is an object with the key "@context"`)
	}
	return plain(root.Value()), nil
}

// plain turns numbers into float64, which is how json-gold wants "@version": 1.1.
func plain(value any) any {
	switch value := value.(type) {
	case json.Number:
		number, _ := value.Float64()
		return number
	case []any:
		for i := range value {
			value[i] = plain(value[i])
		}
	case map[string]any:
		for key := range value {
			value[key] = plain(value[key])
		}
	}
	return value
}

// scope is the context in force at some place in a document.
type scope struct {
	*ld.Context
	// outer is what nested nodes go back to, if this context does not propagate.
	outer *scope
}

type extension struct {
	from                  *scope
	local                 string
	propagates, overrides bool
}

// extend returns a scope with a further context. Documents repeat theirs, so each is worked out once.
func (r *reader) extend(from *scope, local any, at *jsontree.Node, propagates, overrides bool) *scope {
	if object, isObject := local.(map[string]any); isObject {
		if stated, found := object["@propagate"].(bool); found {
			propagates = stated
		}
	}
	text, _ := json.Marshal(local) // it came from JSON
	key := extension{from, string(text), propagates, overrides}
	if known := r.scopes[key]; known != nil {
		return known
	}
	base := from.Context
	if overrides {
		base = ld.CopyContext(base)
		clear(base.Protected)
	}
	r.at, r.loader.loads = at, 0
	parsed, err := base.Parse(local)
	var unknown unknownContextError
	switch {
	case errors.As(err, &unknown):
		r.giveUp(at, "unknown-context", "%v", unknown)
	case err != nil:
		r.giveUp(at, source.CodeSyntax, "this context is not valid: %.300v", err)
	}
	if r.work += len(parsed.TermDefinitions) + 100; r.work > maxContextWork {
		r.giveUp(at, source.CodeLimit, "the contexts of this document come to more than %d terms", maxContextWork)
	}
	extended := &scope{Context: parsed, outer: from.outer}
	if !propagates && extended.outer == nil {
		extended.outer = from
	}
	r.scopes[key] = extended
	return extended
}

func (r *reader) extendWith(from *scope, context *jsontree.Node) *scope {
	if size(context) > maxContextValues {
		r.giveUp(context, source.CodeLimit, "a context may have %d values", maxContextValues)
	}
	return r.extend(from, plain(context.Value()), context, true, false)
}

func size(n *jsontree.Node) int {
	total := 1
	for _, child := range n.Children {
		total += size(child)
	}
	return total
}

// expand returns the IRI or keyword of a text, or the text itself if it has none.
func (s *scope) expand(text string, vocabulary bool) string {
	expanded, _ := s.ExpandIri(text, false, vocabulary, nil, nil) // it fails only while a context is being read
	return expanded
}

func (s *scope) term(key string) ld.TermDefinition {
	if definition := s.GetTermDefinition(key); definition != nil {
		return *definition
	}
	return ld.TermDefinition{}
}

// isGuessed reports whether a text has a meaning only through @vocab.
func (s *scope) isGuessed(text string) bool {
	return s.Values.Vocab != nil && s.GetTermDefinition(text) == nil && !strings.Contains(text, ":")
}
