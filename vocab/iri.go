package vocab

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"unicode/utf8"
)

// CheckIRI reports why iri is not an absolute IRI by RFC 3987. It may have a
// fragment. An IRI that passes is safe between angle brackets in SPARQL.
func CheckIRI(iri string) error {
	if err := checkReference(iri); err != nil {
		return fmt.Errorf("%s is not a valid IRI: %w", quoteShort(iri), err)
	}
	return nil
}

// HasScheme reports whether ref starts with a scheme, and so needs no base.
func HasScheme(ref string) bool { return schemeLength(ref) > 0 }

// Resolve returns what ref means in a document at base, by RFC 3986 section 5.2.
func Resolve(base, ref string) string {
	b, r := splitReference(base), splitReference(ref)
	switch {
	case r.scheme != "":
		b.scheme, b.authority = r.scheme, r.authority
	case r.authority != "":
		b.authority = r.authority
	case r.path == "":
		if r.query == "" {
			r.query = b.query
		}
		return b.scheme + b.authority + b.path + r.query + r.fragment
	case r.path[0] == '/':
	case b.authority != "" && b.path == "":
		r.path = "/" + r.path
	default:
		r.path = b.path[:strings.LastIndexByte(b.path, '/')+1] + r.path
	}
	return b.scheme + b.authority + removeDotSegments(r.path) + r.query + r.fragment
}

// reference holds the parts of an IRI with their delimiters (":", "//", "?"
// and "#"), so that an empty part differs from an absent one.
type reference struct {
	scheme, authority, path, query, fragment string
}

func splitReference(text string) reference {
	var r reference
	n := schemeLength(text)
	r.scheme, text = text[:n], text[n:]
	if i := strings.IndexByte(text, '#'); i >= 0 {
		text, r.fragment = text[:i], text[i:]
	}
	if i := strings.IndexByte(text, '?'); i >= 0 {
		text, r.query = text[:i], text[i:]
	}
	if strings.HasPrefix(text, "//") {
		end := len(text)
		if i := strings.IndexByte(text[2:], '/'); i >= 0 {
			end = i + 2
		}
		r.authority, text = text[:end], text[end:]
	}
	r.path = text
	return r
}

// schemeLength counts the scheme and its colon; it is 0 when there is none.
func schemeLength(text string) int {
	for i := range len(text) {
		switch c := text[i]; {
		case isLetter(c):
		case i == 0:
			return 0
		case c == ':':
			return i + 1
		case !isDigit(c) && c != '+' && c != '-' && c != '.':
			return 0
		}
	}
	return 0
}

func removeDotSegments(path string) string {
	if !strings.HasPrefix(path, ".") && !strings.Contains(path, "/.") {
		return path
	}
	out := make([]byte, 0, len(path))
	for path != "" {
		end := len(path)
		if i := strings.IndexByte(path[1:], '/'); i >= 0 {
			end = i + 1
		}
		segment := path[:end]
		path = path[end:]
		switch segment {
		case ".", "..":
			path = strings.TrimPrefix(path, "/")
		case "/.", "/..":
			if segment == "/.." {
				out = out[:max(0, bytes.LastIndexByte(out, '/'))]
			}
			if path == "" {
				path = "/"
			}
		default:
			out = append(out, segment...)
		}
	}
	return string(out)
}

func checkReference(iri string) error {
	if iri == "" {
		return errors.New("it is empty")
	}
	r := splitReference(iri)
	if r.scheme == "" {
		return errors.New(`it does not start with a scheme such as "https:" or "urn:"`)
	}
	if err := checkAuthority(strings.TrimPrefix(r.authority, "//")); err != nil {
		return err
	}
	if err := checkPart("path", r.path, ":@/"); err != nil {
		return err
	}
	if err := checkPart("query", r.query, ":@/?"); err != nil {
		return err
	}
	return checkPart("fragment", strings.TrimPrefix(r.fragment, "#"), ":@/?")
}

func checkAuthority(authority string) error {
	if user, rest, ok := strings.Cut(authority, "@"); ok {
		if err := checkPart("user name", user, ":"); err != nil {
			return err
		}
		authority = rest
	}
	host, port := authority, ""
	if i := strings.LastIndexByte(authority, ':'); i > strings.LastIndexByte(authority, ']') {
		host, port = authority[:i], authority[i+1:]
	}
	if strings.HasPrefix(host, "[") {
		if address, closed := strings.CutSuffix(host[1:], "]"); !closed || !isIPLiteral(address) {
			return fmt.Errorf("its host %s is not an IPv6 address in brackets", quoteShort(host))
		}
	} else if err := checkPart("host", host, ""); err != nil {
		return err
	}
	if !allBytes(port, isDigit) {
		return fmt.Errorf("its port %s is not a number", quoteShort(port))
	}
	return nil
}

func isIPLiteral(text string) bool {
	if strings.HasPrefix(text, "v") || strings.HasPrefix(text, "V") {
		version, address, _ := strings.Cut(text[1:], ".")
		return version != "" && address != "" && allBytes(version, isHexDigit) &&
			allBytes(address, func(c byte) bool { return allowedEverywhere[c] || c == ':' })
	}
	address, err := netip.ParseAddr(text)
	return err == nil && address.Is6() && address.Zone() == ""
}

// allowedEverywhere marks the unreserved ASCII characters and the sub-delimiters.
var allowedEverywhere = func() (table [256]bool) {
	for c := range byte(utf8.RuneSelf) {
		table[c] = isLetter(c) || isDigit(c) || strings.IndexByte("-._~!$&'()*+,;=", c) >= 0
	}
	return table
}()

// checkPart checks one part of an IRI, which may also hold the given delimiters.
func checkPart(part, text, delimiters string) error {
	for i, r := range text {
		switch c := text[i]; {
		case allowedEverywhere[c], strings.IndexByte(delimiters, c) >= 0:
		case c == '%':
			if i+2 >= len(text) || !isHexDigit(text[i+1]) || !isHexDigit(text[i+2]) {
				return errors.New(`"%" must be followed by two hexadecimal digits; write a percent sign as %25`)
			}
		case c == '#':
			return errors.New(`it has a second "#"; write that as %23`)
		case c == ' ':
			return errors.New("it has a space; write that as %20")
		case c < utf8.RuneSelf:
			return fmt.Errorf("%q is not allowed in its %s; write that as %%%02X", string(r), part, c)
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			return errors.New("it is not valid UTF-8")
		case !isUCSChar(r) && (part != "query" || !isPrivateUse(r)):
			return fmt.Errorf("the character %U is not allowed in its %s", r, part)
		}
	}
	return nil
}

func isUCSChar(r rune) bool {
	if r <= 0xFFFF {
		return 0xA0 <= r && r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFEF
	}
	return r&0xFFFF <= 0xFFFD && (r < 0xE0000 || 0xE1000 <= r && r < 0xF0000)
}

func isPrivateUse(r rune) bool {
	return 0xE000 <= r && r <= 0xF8FF || r >= 0xF0000 && r&0xFFFF <= 0xFFFD
}

func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

func allBytes(text string, ok func(byte) bool) bool {
	for i := range len(text) {
		if !ok(text[i]) {
			return false
		}
	}
	return true
}

// quoteShort keeps a message short however long the input is.
func quoteShort(text string) string {
	const most = 120
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
