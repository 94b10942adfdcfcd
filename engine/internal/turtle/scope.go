package turtle

import (
	"strings"

	"example.com/tessera/vocab"
)

// maxInterned keeps the table of expanded names small enough to stay fast.
const maxInterned = 1 << 12

// scope holds what the directives so far have declared.
type scope struct {
	base           string
	namespaces     map[string]string
	interned       map[string]string // from prefixed names to their IRIs
	reportedNoBase bool
}

func newScope(base string) scope {
	return scope{base: base, namespaces: map[string]string{}, interned: map[string]string{}}
}

func (s *scope) declare(prefix, namespace string) {
	if old, declared := s.namespaces[prefix]; declared && old != namespace {
		s.interned = map[string]string{}
	}
	s.namespaces[prefix] = namespace
}

func (p *parser) atDirective() bool {
	return (p.token.kind == tokenAtWord || p.token.kind == tokenWord) &&
		(strings.EqualFold(p.token.value, "prefix") || strings.EqualFold(p.token.value, "base"))
}

// directive reads @prefix, @base, PREFIX or BASE.
func (p *parser) directive() {
	keyword, needsDot := strings.ToLower(p.token.value), p.token.kind == tokenAtWord
	if needsDot && keyword != p.token.value {
		p.expected(`"@` + keyword + `" in lower case`)
	}
	p.advance()
	var ok bool
	if keyword == "prefix" {
		ok = p.prefixDeclaration()
	} else {
		ok = p.baseDeclaration()
	}
	if ok && needsDot && !p.accept(".") {
		p.report(p.previousEnd, `expected "." to end @%s, found %s`, keyword, p.describe())
		ok = false
	}
	if !ok {
		p.skipDirective()
	}
}

func (p *parser) prefixDeclaration() bool {
	prefix, local, _ := strings.Cut(p.written(), ":")
	// Even a faulty declaration counts, or each use would be reported too.
	if _, declared := p.namespaces[prefix]; !declared {
		p.declare(prefix, "")
	}
	if p.token.kind != tokenName || local != "" {
		return p.expected(`a prefix that ends in a colon, such as "ex:"`)
	}
	p.advance()
	if p.token.kind != tokenIRI {
		return p.expected("the prefix's IRI in < >")
	}
	p.declare(prefix, p.iri().Value)
	return true
}

func (p *parser) baseDeclaration() bool {
	if p.token.kind != tokenIRI {
		p.reportedNoBase = true
		return p.expected("the base IRI in < >")
	}
	p.base = p.iri().Value
	return true
}

// iri reads an IRI in brackets or a prefixed name.
func (p *parser) iri() vocab.Term {
	iri := p.token.value
	if p.token.kind == tokenName {
		iri = p.expand(iri)
	} else if !vocab.HasScheme(iri) {
		iri = p.resolve(iri)
	}
	p.advance()
	return vocab.IRI(iri)
}

func (p *parser) resolve(ref string) string {
	if !vocab.HasScheme(p.base) && !p.reportedNoBase {
		p.reportedNoBase = true
		p.report(p.token.start, "<%s> is a relative IRI and there is no base; write it in full or declare @base", shorten(ref))
	}
	if !p.spend(len(p.base), p.token.start) {
		return ref
	}
	return vocab.Resolve(p.base, ref)
}

func (p *parser) expand(name string) string {
	if iri, ok := p.interned[name]; ok {
		return iri
	}
	prefix, local, _ := strings.Cut(name, ":")
	namespace, declared := p.namespaces[prefix]
	if !declared {
		p.report(p.token.start, "the prefix %q is not declared; %s", shorten(prefix)+":", prefixAdvice(prefix, p.namespaces))
		p.declare(prefix, "") // once is enough
	}
	if !p.spend(len(namespace), p.token.start) {
		return name
	}
	iri := namespace + strings.ReplaceAll(local, `\`, "")
	if len(p.interned) == maxInterned {
		clear(p.interned)
	}
	p.interned[name] = iri
	return iri
}
