// Package catalog runs strangers' SPARQL queries on the catalog's graph.
package catalog

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// The limits on a query. The stores' parsers recurse, and must not be led deep.
const (
	MaxQuerySize = 64 << 10
	maxTokens    = 2000
	maxNesting   = 16
)

const (
	nameChars = `\pL\pN\pM_\x{B7}`
	localName = `(?:[` + nameChars + `:-]|%[0-9A-Fa-f]{2}|\\[^\s\pL\pN])`
)

var token = regexp.MustCompile(`\A(?:` + strings.Join([]string{
	`(?P<space>\s+|#[^\n\r]*)`,
	`(?P<string>"""(?:"{0,2}(?:[^"\\]|\\.))*"""|'''(?:'{0,2}(?:[^'\\]|\\.))*'''|"(?:[^"\\\n\r]|\\.)*"|'(?:[^'\\\n\r]|\\.)*')`,
	`(?P<iri><(?:[^<>"{}|^` + "`" + `\\\x00-\x20]|\\[uU])*>)`,
	`(?P<variable>[?$][` + nameChars + `]+)`,
	`(?P<blank>_:[` + nameChars + `-]+)`,
	`(?P<prefixed>(?:\pL(?:[` + nameChars + `.-]*[` + nameChars + `-])?)?:(?:(?:` + localName + `|\.)*` + localName + `)?)`,
	`(?P<word>[` + nameChars + `]+)`,
	`(?P<symbol>[^\\"'])`,
}, "|") + `)`)

var (
	keyword       = regexp.MustCompile(`(?i)service`)
	unicodeEscape = regexp.MustCompile(`\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}`)
	// Jena's own functions and graphs reach beyond the data, and fn:apply calls a function by a computed name.
	extension = regexp.MustCompile(`(?i)^java:|^urn:x-arq|jena\.apache\.org|jena\.hpl\.hp\.com|xpath-functions#apply`)
)

// guarded is a query that cannot make the store call another.
//
// Both stores follow SERVICE to any address, and their parsers do not agree on
// where a token ends. So safety does not rest on this lexer's agreeing with
// theirs: the text that is sent does not hold the letters of that word at all.
// In strings and IRIs one of them is escaped, and names that hold it are replaced.
type guarded struct {
	text string
	// form is SELECT, ASK, CONSTRUCT or DESCRIBE.
	form string
	// variables gives the user's names for those that were replaced.
	variables map[string]string
}

type guard struct {
	guarded
	query    string
	offset   int
	out      strings.Builder
	base     string
	prefixes map[string]string
	// recent are the last two tokens.
	recent [2]string
	// stem starts the names that are made up; the query does not hold it.
	stem          string
	tokens, depth int
}

func newGuarded(query string) (guarded, error) {
	g := &guard{query: strings.TrimPrefix(query, "\ufeff"), prefixes: map[string]string{}, stem: "v_", guarded: guarded{variables: map[string]string{}}}
	if len(query) > MaxQuerySize {
		return g.guarded, g.refuse(source.CodeLimit, "a query may have %d KiB", MaxQuerySize>>10)
	}
	for i := 0; strings.Contains(query, g.stem); i++ {
		g.stem = "v" + strconv.Itoa(i) + "_"
	}
	for g.offset < len(g.query) {
		match := token.FindStringSubmatch(g.query[g.offset:])
		if match == nil {
			return g.guarded, g.refuse(source.CodeSyntax, "a string is not closed, or a backslash stands outside one")
		}
		kind := token.SubexpNames()[1+slices.Index(match[1:], match[0])]
		if err := g.add(kind, match[0]); err != nil {
			return g.guarded, err
		}
		g.offset += len(match[0])
	}
	switch g.text = g.out.String(); {
	case keyword.MatchString(g.text):
		return g.guarded, g.refuse(source.CodeSyntax, refusalOfService)
	case g.form == "":
		return g.guarded, g.refuse(source.CodeSyntax, onlyQueries)
	}
	return g.guarded, nil
}

const (
	refusalOfService = "SERVICE is not allowed: the catalog asks no other server"
	onlyQueries      = "expected SELECT, ASK, CONSTRUCT or DESCRIBE: the catalog takes no updates"
)

func (g *guard) refuse(code, format string, args ...any) error {
	at := source.NewLocator(g.query).At(g.offset)
	at.Document = "query"
	return policy.Problems{{Position: at, Code: code, Message: fmt.Sprintf(format, args...)}}
}

func (g *guard) add(kind, text string) (err error) {
	written := text
	switch kind {
	case "space":
		if text[0] != '#' {
			g.out.WriteString(text)
		}
		return nil
	case "string":
		written = escaped(text)
	case "iri":
		written, err = g.iri(text)
	case "prefixed":
		written, err = g.prefixed(text)
	case "variable", "blank":
		if written = g.renamed(text); kind == "variable" {
			g.variables[written[1:]] = text[1:]
		}
	case "word":
		err = g.word(strings.ToUpper(text))
	}
	// What looks like an IRI here may be "<", brackets and ">" to the store.
	if g.tokens++; kind == "symbol" || kind == "iri" {
		g.depth += strings.Count(text, "(") + strings.Count(text, "{") + strings.Count(text, "[")
		if g.depth > maxNesting {
			return g.refuse(source.CodeLimit, "a query may be nested %d deep", maxNesting)
		}
		g.depth = max(0, g.depth-strings.Count(text, ")")-strings.Count(text, "}")-strings.Count(text, "]"))
	}
	if g.tokens > maxTokens {
		return g.refuse(source.CodeLimit, "a query may have %d tokens", maxTokens)
	}
	g.out.WriteString(written)
	g.recent = [2]string{g.recent[1], text}
	return err
}

func escaped(text string) string {
	return keyword.ReplaceAllStringFunc(text, func(word string) string {
		last := len(word) - 1
		return fmt.Sprintf(`%s\u%04X`, word[:last], word[last])
	})
}

func (g *guard) renamed(name string) string {
	return keyword.ReplaceAllStringFunc(name, func(word string) string { return fmt.Sprintf("%s%x_", g.stem, word) })
}

func (g *guard) word(word string) error {
	switch {
	case keyword.MatchString(word):
		return g.refuse(source.CodeSyntax, refusalOfService)
	case g.form != "" || word == "PREFIX" || word == "BASE":
	case slices.Contains([]string{"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}, word):
		g.form = word
	default:
		return g.refuse(source.CodeSyntax, onlyQueries)
	}
	return nil
}

func (g *guard) follows(word string, distance int) bool {
	return g.form == "" && strings.EqualFold(g.recent[len(g.recent)-distance], word)
}

func (g *guard) iri(text string) (string, error) {
	iri := unicodeEscape.ReplaceAllStringFunc(text[1:len(text)-1], func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:], 16, 31)
		return string(rune(code))
	})
	if g.base != "" {
		iri = vocab.Resolve(g.base, iri)
	}
	switch {
	case g.follows("BASE", 1):
		g.base = iri
	case g.follows("PREFIX", 2):
		g.prefixes[g.recent[1]] = iri
	}
	return escaped(text), g.checkExtension(iri)
}

func (g *guard) prefixed(text string) (string, error) {
	if g.follows("PREFIX", 1) {
		return g.renamed(text), nil
	}
	prefix, local, _ := strings.Cut(text, ":")
	namespace, declared := g.prefixes[prefix+":"]
	iri := namespace + strings.ReplaceAll(local, `\`, "")
	switch {
	case !declared && keyword.MatchString(prefix):
		return "", g.refuse(source.CodeSyntax, refusalOfService)
	case !declared:
		return "", g.refuse(source.CodeSyntax, "the prefix %s: is not declared", prefix)
	case keyword.MatchString(text):
		if err := vocab.CheckIRI(iri); err != nil {
			return "", g.refuse(source.CodeSyntax, "%v", err)
		}
		text = escaped("<" + iri + ">")
	}
	return text, g.checkExtension(iri)
}

func (g *guard) checkExtension(iri string) error {
	if extension.MatchString(iri) {
		return g.refuse(source.CodeSyntax, "<%.200s> is an extension of a store, and is not allowed", iri)
	}
	return nil
}
