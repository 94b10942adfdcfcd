package catalog

import (
	"strings"
	"testing"
)

func FuzzGuard(f *testing.F) {
	f.Add(`PREFIX service: <a:service> SELECT ?service { service:x ?p "Service", '''a\'service''' # SERVICE` + "\n}")
	f.Add("ASK { FILTER(1<2)SERVICE<a:b>{} }")
	f.Fuzz(func(t *testing.T, query string) {
		if g, err := newGuarded(query); err == nil && (strings.Contains(strings.ToLower(g.text), "service") || g.form == "") {
			t.Errorf("%q is sent as %q", query, g.text)
		}
	})
}
