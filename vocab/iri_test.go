package vocab

import (
	"strings"
	"testing"
)

var validIRIs = []string{
	"a:", "urn:tessera:Any", "mailto:ann@example.org", "file:///etc/hosts", "x+y-z.1:/",
	"http://ann:pw@example.org:8080/a/b;c=d?e=f&g/?#h/?:@", "http://example.org:/", "http://example.org?#",
	"http://[::1]/", "http://[2001:db8::7]:80", "http://[::ffff:192.0.2.1]", "http://[v1F.a:b]/",
	"http://例え.jp/é/%C3%a9/\U0001F600", "http://example.org/?\uE000\U00100000",
}

func TestCheckIRIAcceptsWithoutAllocating(t *testing.T) {
	for _, iri := range validIRIs {
		var err error
		if allocations := testing.AllocsPerRun(5, func() { err = CheckIRI(iri) }); err != nil || allocations > 0 {
			t.Errorf("%s: error %v, %v allocations", iri, err, allocations)
		}
	}
}

func TestCheckIRINamesTheCause(t *testing.T) {
	for iri, cause := range map[string]string{
		"":                                 "empty",
		"read":                             "scheme",
		"1a:b":                             "scheme",
		"//example.org/a:b":                "scheme",
		"urn:a b":                          "space",
		"urn:100%":                         "hexadecimal",
		"urn:%4":                           "hexadecimal",
		"urn:%zz":                          "hexadecimal",
		"urn:a#b#c":                        `second "#"`,
		"urn:a[0]":                         "%5B",
		"urn:a?b>":                         "query; write that as %3E",
		"urn:a#\n":                         "fragment; write that as %0A",
		"urn:\xff":                         "UTF-8",
		"urn:\uFFFD":                       "U+FFFD",
		"urn:\u0085":                       "U+0085",
		"urn:\uE000":                       "U+E000",
		"urn:\U000E0001":                   "U+E0001",
		"urn:\U0001FFFE":                   "U+1FFFE",
		"http://a:b/":                      "port",
		"http://a:1:2/":                    "host",
		"http://a@b@c/":                    "host",
		"http://a|b@c/":                    "user name",
		"http://[::1/":                     "IPv6",
		"http://[::1]x/":                   "IPv6",
		"http://[192.0.2.1]/":              "IPv6",
		"http://[fe80::1%25en0]/":          "IPv6",
		"http://[v.a]/":                    "IPv6",
		"urn: " + strings.Repeat("a", 1e4): "...",
	} {
		if err := CheckIRI(iri); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q: got %v, want a message with %q", iri, err, cause)
		}
	}
}

// The references are those of RFC 3986 section 5.4.
func TestResolveAgainstTheBaseOfTheRFC(t *testing.T) {
	for ref, want := range map[string]string{
		"g:h": "g:h", "g": "http://a/b/c/g", "./g": "http://a/b/c/g", "g/": "http://a/b/c/g/",
		"/g": "http://a/g", "//g": "http://g", "?y": "http://a/b/c/d;p?y", "g?y": "http://a/b/c/g?y",
		"#s": "http://a/b/c/d;p?q#s", "g?y#s": "http://a/b/c/g?y#s", ";x": "http://a/b/c/;x",
		"": "http://a/b/c/d;p?q", ".": "http://a/b/c/", "./": "http://a/b/c/", "..": "http://a/b/",
		"../g": "http://a/b/g", "../..": "http://a/", "../../../../g": "http://a/g", "/./g": "http://a/g",
		"/../g": "http://a/g", "g.": "http://a/b/c/g.", "..g": "http://a/b/c/..g", "./../g": "http://a/b/g",
		"./g/.": "http://a/b/c/g/", "g;x=1/../y": "http://a/b/c/y", "g?y/../x": "http://a/b/c/g?y/../x",
		"g#s/../x": "http://a/b/c/g#s/../x", "http:g": "http:g",
	} {
		if got := Resolve("http://a/b/c/d;p?q", ref); got != want {
			t.Errorf("%q: got %s, want %s", ref, got, want)
		}
	}
}

func TestResolveAgainstUnusualBases(t *testing.T) {
	for _, c := range [][3]string{
		{"http://a", "b", "http://a/b"},
		{"http://a/b?q#f", "", "http://a/b?q"},
		{"http://a/b?q", "?", "http://a/b?"},
		{"http://a/b/./c", "#f", "http://a/b/./c#f"},
		{"http://ab//de//ghi", "../xyz", "http://ab//de/xyz"},
		{"urn:a:b", "../c", "urn:c"},
		{"file:///a/b", "/c", "file:///c"},
	} {
		if got := Resolve(c[0], c[1]); got != c[2] {
			t.Errorf("%q at %q: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

func FuzzCheckIRI(f *testing.F) {
	for _, iri := range validIRIs {
		f.Add(iri, "../a")
	}
	f.Fuzz(func(t *testing.T, iri, ref string) {
		if CheckIRI(iri) != nil {
			return
		}
		if strings.ContainsAny(iri, "<>\"{}|^`\\ \t\r\n\x00") {
			t.Errorf("%q passed, though it is unsafe in a query", iri)
		}
		if got := Resolve(iri, ref); !HasScheme(got) {
			t.Errorf("%q at %q gave the relative %q", ref, iri, got)
		}
	})
}
