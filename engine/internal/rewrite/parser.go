package rewrite

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	// The package above this one would link PostgreSQL's C sources wherever cgo is on.
	"github.com/wasilibs/go-pgquery/parser"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/sql"
)

// parserInUse admits one caller at a time, since the parser keeps a stack for each caller that it has ever had at once.
var parserInUse sync.Mutex

func callParser[T any](call func(string) (T, error), text string) (result T, err error) {
	parserInUse.Lock()
	defer parserInUse.Unlock()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the parser failed: %v", cause)
		}
	}()
	return call(text)
}

// parse returns the tree of the report's text, unless it adds a problem.
func parse(r *report) *node {
	if r.checkText(); len(r.problems) > 0 {
		return nil
	}
	tokens, err := scan(r.text)
	if err != nil {
		r.refuseSyntax(err)
		return nil
	}
	if r.checkNesting(tokens); len(r.problems) > 0 {
		return nil
	}
	encoded, err := callParser(parser.ParseToJSON, r.text)
	if err != nil {
		r.refuseSyntax(err)
		return nil
	}
	var parsed struct {
		Stmts []struct {
			Stmt  map[string]any
			Start int `json:"stmt_location"`
		}
	}
	switch err := json.Unmarshal([]byte(encoded), &parsed); {
	case err != nil:
		// The parser's JSON is well formed, so it can only be too deep.
		r.refuseDepth(-1)
	case len(parsed.Stmts) == 0:
		r.refuseAt(0, source.CodeSyntax, "the query is empty")
	case len(parsed.Stmts) > 1:
		r.refuseAt(nextKeyword(tokens, parsed.Stmts[1].Start).start, CodeStatement, "several statements are not allowed; send one SELECT")
	case parsed.Stmts[0].Stmt["SelectStmt"] == nil:
		first := nextKeyword(tokens, 0)
		name := strings.ToUpper(r.text[first.start:first.end])
		for kind := range parsed.Stmts[0].Stmt {
			if name == "WITH" {
				name = strings.ToUpper(strings.TrimSuffix(kind, "Stmt"))
			}
		}
		r.refuseAt(first.start, CodeStatement, "%s is not allowed; send one SELECT", name)
	default:
		return r.readNode("", parsed.Stmts[0].Stmt, 0)
	}
	return nil
}

func (r *report) checkText() {
	if len(r.text) > MaxQueryBytes {
		r.refuseAt(-1, source.CodeLimit, "the query has %d bytes, and the limit is %d", len(r.text), MaxQueryBytes)
		return
	}
	for offset, c := range r.text {
		// The parser would take a NUL for the end.
		if c == 0 || c == utf8.RuneError && !strings.HasPrefix(r.text[offset:], string(c)) {
			r.refuseAt(offset, source.CodeSyntax, "the byte 0x%02X is not text in UTF-8", r.text[offset])
			return
		}
	}
}

func (r *report) refuseSyntax(err error) {
	const maxMessage = 200
	offset := -1
	// The parser counts characters, from 1.
	if syntax := (*parser.Error)(nil); errors.As(err, &syntax) && syntax.Cursorpos > 0 {
		characters := []rune(r.text)
		offset = len(string(characters[:min(syntax.Cursorpos-1, len(characters))]))
	}
	r.refuseAt(offset, source.CodeSyntax, "%s", sql.Shorten(strings.ToValidUTF8(err.Error(), "?"), maxMessage))
}
