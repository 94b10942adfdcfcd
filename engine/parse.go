package engine

import (
	"fmt"
	"mime"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/odrl"
	"example.com/tessera/engine/internal/rdfxml"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
)

const maxNameLength = 255

var typeOfExtension = map[string]string{".rules": Rules, ".ttl": Turtle, ".nt": NTriples, ".rdf": RDFXML, ".owl": RDFXML}

var typeOfAlias = map[string]string{
	Rules: Rules, Turtle: Turtle, NTriples: NTriples, RDFXML: RDFXML,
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
		return "", fmt.Errorf("the format is not known: give the type %s, %s, %s or %s, or a name that ends in .rules, .ttl, .nt or .rdf", Rules, Turtle, NTriples, RDFXML)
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

// parse reads a document of a known media type. With problems, it returns
// what it could read only if that is sound to check further.
func parse(d Document) (*draft.Document, policy.Problems) {
	base := "tessera://market/" + (&url.URL{Path: "/" + d.Name}).EscapedPath()[1:]
	var statements []source.Statement
	var text string
	var err error
	if d.MediaType == RDFXML {
		statements, err = rdfxml.Parse(d.Content, base)
	} else {
		text, err = source.Decode(d.Content)
	}
	switch {
	case err != nil:
	case d.MediaType == Rules:
		parsed, err := notation.Parse(d.Name, text)
		return parsed, source.In(d.Name, err)
	case d.MediaType == Turtle:
		statements, err = turtle.Parse(text, base)
	case d.MediaType == NTriples:
		statements, err = turtle.ParseNTriples(text)
	}
	if err != nil {
		return nil, source.In(d.Name, err)
	}
	parsed, err := odrl.Read(d.Name, statements)
	return parsed, source.In(d.Name, err)
}
