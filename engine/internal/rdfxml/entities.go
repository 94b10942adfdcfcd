package rdfxml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
)

const (
	// maxEntitySize is how many bytes one entity may expand to.
	maxEntitySize = 64 << 10
	// maxEntityNesting is how long a chain of entities that use entities may be.
	maxEntityNesting = 8
)

var (
	predefinedEntities = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

	unixLineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	plainSpaces  = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")
)

// entities expands references to characters and to the document's own entities.
type entities struct {
	*output
	declared map[string]string
	// known spares the work of a second expansion, which the limits on size
	// would not bound for entities that are empty.
	known map[entityUse]expansion
}

type entityUse struct {
	name        string
	inAttribute bool
}

type expansion struct {
	text  string
	depth int // the longest chain of entities in it
}

// site is where in the document references are being expanded.
type site struct {
	offset      int
	inAttribute bool
	chain       []string // the entities being expanded, outermost first
}

// value returns what the raw text at an offset stands for.
func (e *entities) value(raw string, inAttribute bool, offset int) string {
	if !strings.ContainsAny(raw, "&\r\n\t") {
		return raw
	}
	if strings.Contains(raw, "\r") {
		raw = unixLineEnds.Replace(raw)
	}
	return e.expand(raw, site{offset: offset, inAttribute: inAttribute}).text
}

func (e *entities) expand(text string, at site) expansion {
	if at.inAttribute {
		text = plainSpaces.Replace(text)
	}
	if !strings.Contains(text, "&") {
		return expansion{text: text}
	}
	var expanded strings.Builder
	depth := 0
	for !e.stopped {
		plain, rest, found := strings.Cut(text, "&")
		expanded.WriteString(plain)
		if !found || !e.fits(expanded.Len(), at) {
			break
		}
		var reference string
		if reference, text, found = strings.Cut(rest, ";"); !found {
			e.stop(source.CodeSyntax, at.offset, "%s", unknownReference("&"+rest))
			break
		}
		inner := e.reference(reference, at)
		expanded.WriteString(inner.text)
		depth = max(depth, inner.depth)
	}
	return expansion{expanded.String(), depth}
}

// fits reports whether the entity being expanded, if any, may have this size.
func (e *entities) fits(size int, at site) bool {
	if len(at.chain) > 0 && size > maxEntitySize {
		e.stop(source.CodeLimit, at.offset, "the entity &%s; expands to more than %d KiB", shorten(at.chain[0]), maxEntitySize>>10)
	}
	return !e.stopped
}

// reference expands what stands between "&" and ";".
func (e *entities) reference(reference string, at site) expansion {
	if text, ok := predefinedEntities[reference]; ok {
		return expansion{text: text}
	}
	if text, ok := characterReference(reference); ok {
		return expansion{text: text}
	}
	use := entityUse{reference, at.inAttribute}
	result, known := e.known[use]
	if !known && len(at.chain) < maxEntityNesting {
		result = e.entity(reference, at)
		e.known[use] = result
	}
	if len(at.chain)+max(result.depth, 1) > maxEntityNesting {
		e.stop(source.CodeLimit, at.offset, "entities nest more than %d deep", maxEntityNesting)
	}
	e.spend(len(result.text), at.offset)
	return result
}

func (e *entities) entity(name string, at site) expansion {
	replacement, declared := e.declared[name]
	switch {
	case !declared:
		e.stop(source.CodeSyntax, at.offset, "%s", unknownReference("&"+name+";"))
	case slices.Contains(at.chain, name):
		e.stop(source.CodeSyntax, at.offset, "the entity &%s; refers to itself", shorten(name))
	case strings.Contains(replacement, "<"):
		e.stop(source.CodeSyntax, at.offset, `the entity &%s; holds markup ("<"), which is not supported; write it in place`, shorten(name))
	default:
		at.chain = append(at.chain, name)
		if inner := e.expand(replacement, at); e.fits(len(inner.text), at) {
			return expansion{inner.text, inner.depth + 1}
		}
	}
	return expansion{}
}

// characterReference decodes "#233" or "#xE9", if XML allows that character.
func characterReference(reference string) (string, bool) {
	digits, ok := strings.CutPrefix(reference, "#")
	if !ok {
		return "", false
	}
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 21)
	r := rune(code)
	return string(r), err == nil && (r == '\t' || r == '\n' || r == '\r' ||
		0x20 <= r && r <= 0xD7FF || 0xE000 <= r && r <= 0xFFFD || 0x10000 <= r && r <= 0x10FFFF)
}

func unknownReference(written string) string {
	if strings.HasPrefix(written, "&#") {
		return fmt.Sprintf("%q is not a character that XML allows", shorten(written))
	}
	return fmt.Sprintf(`%q is not a declared entity; declare it in the <!DOCTYPE>, or write "&" as &amp;`, shorten(written))
}
