package engine

import (
	"fmt"
	"mime"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/jsonld"
	"example.com/tessera/engine/internal/metapolicy"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/odrl"
	"example.com/tessera/engine/internal/rdfxml"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
)

const maxNameLength = 255

var typeOfExtension = map[string]string{".rules": Rules, ".ttl": Turtle, ".nt": NTriples, ".rdf": RDFXML, ".owl": RDFXML, ".jsonld": JSONLD, ".json": JSONLD}

var typeOfAlias = map[string]string{
	Rules: Rules, Turtle: Turtle, NTriples: NTriples, RDFXML: RDFXML, JSONLD: JSONLD, "application/json": JSONLD,
	"application/x-turtle": Turtle, "application/xml": RDFXML, "text/xml": RDFXML,
}

// vagueTypes say nothing of the format: clients send them when they were told none.
var vagueTypes = []string{"", "text/plain", "application/octet-stream", "application/x-www-form-urlencoded"}

// mediaTypeOf returns the media type that a document is read as.
func mediaTypeOf(d Document) (string, error) {
	stated, _, _ := mime.ParseMediaType(d.MediaType)
	extension := strings.ToLower(path.Ext(d.Name))
	switch {
	case typeOfAlias[stated] != "":
		return typeOfAlias[stated], nil
	case !slices.Contains(vagueTypes, stated) || typeOfExtension[extension] == "":
		return "", fmt.Errorf("the format is not known: give the type %s, %s, %s, %s or %s, or a name that ends in .rules, .jsonld, .ttl, .nt or .rdf", Rules, JSONLD, Turtle, NTriples, RDFXML)
	case extension == ".owl" && !looksLikeXML(d.Content):
		// Protégé saves Turtle under this extension too.
		return Turtle, nil
	}
	return typeOfExtension[extension], nil
}

func looksLikeXML(content []byte) bool {
	start := strings.Map(func(r rune) rune {
		if r == 0 || r == utf8.RuneError || r == '\ufeff' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}, string(content[:min(len(content), 512)]))
	return strings.HasPrefix(start, "<?") || strings.HasPrefix(start, "<!") || (strings.HasPrefix(start, "<") && strings.Contains(start, "xmlns"))
}

func checkDocumentName(name string) error {
	switch {
	case len(name) > maxNameLength:
		return fmt.Errorf("a document's name may have %d bytes", maxNameLength)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %q is not UTF-8 text, or holds a control character", name)
	case slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool { return part == "" || part == "." || part == ".." }):
		return fmt.Errorf(`%q is no name for a document: no part of it may be empty, "." or ".."`, name)
	}
	return nil
}

// parsed is a document that has been read.
type parsed struct {
	// draft is nil if there are problems, unless what could be read is sound to check further.
	draft *draft.Document
	// contexts are those of the operator's that it used.
	contexts jsonld.Contexts
	problems policy.Problems
}

// parse reads a document of a known media type.
func parse(d Document, contexts jsonld.Contexts) (result parsed) {
	if d.MediaType == Rules {
		text, err := source.Decode(d.Content)
		if err == nil {
			result.draft, err = notation.Parse(d.Name, text)
		}
		result.problems = source.In(d.Name, err)
		return result
	}
	statements, used, err := triplesOf(d, contexts)
	result.contexts, result.problems = used, source.In(d.Name, err)
	if err == nil || d.MediaType == JSONLD {
		result.draft, err = odrl.Read(d.Name, statements)
		result.problems = append(result.problems, source.In(d.Name, err)...)
	}
	if len(result.problems) > 0 {
		result.draft = nil
	}
	return result
}

func triplesOf(d Document, contexts jsonld.Contexts) (statements []source.Statement, used jsonld.Contexts, err error) {
	base := source.IRIOf(d.Name)
	if d.MediaType == RDFXML {
		statements, err = rdfxml.Parse(d.Content, base)
		return statements, nil, err
	}
	text, err := source.Decode(d.Content)
	switch {
	case err != nil:
	case d.MediaType == JSONLD:
		if statements, used, err = jsonld.Parse(text, base, contexts); !strings.Contains(text, "@context") {
			if other := metapolicy.Recognize(text); other != nil {
				return nil, nil, other
			}
		}
		return statements, used, err
	case d.MediaType == NTriples:
		statements, err = turtle.ParseNTriples(text)
	default:
		statements, err = turtle.Parse(text, base)
	}
	return statements, nil, err
}

// draftOf reads a document that is not going to be stored.
func draftOf(d Document, contexts jsonld.Contexts) (*draft.Document, error) {
	p, err := prepare(Write{Put: []Document{d}}, contexts)
	if err == nil && len(p.problems) > 0 {
		err = source.Arrange(p.problems)
	}
	if err != nil {
		return nil, classify(err)
	}
	return p.documents[0].Draft, nil
}

func checkContexts(contexts jsonld.Contexts) error {
	for address, content := range contexts {
		if err := jsonld.CheckContext(content); err != nil {
			return classify(source.In("the context for "+address, err))
		}
	}
	return nil
}
