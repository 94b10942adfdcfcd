package store

import (
	"strings"
	"testing"
)

func TestAddresses(t *testing.T) {
	for given, want := range map[string]string{
		"http://localhost:7878":              "http://localhost:7878",
		"HTTP://localhost:7878/\n":           "http://localhost:7878",
		"http://localhost:7878/query":        "http://localhost:7878",
		"http://localhost:3030/ds/":          "http://localhost:3030/ds",
		"http://localhost:3030/ds/sparql/":   "http://localhost:3030/ds",
		"https://[::1]/a%20b/update":         "https://[::1]/a%20b",
		"http://localhost:3030/sparql/query": "http://localhost:3030/sparql",
		"http://localhost:3030/myquery":      "http://localhost:3030/myquery",
		"http://anna:s3cret@localhost/ds":    "http://anna@localhost/ds",
	} {
		client, err := New(given, Options{})
		if err != nil || client.String() != want {
			t.Errorf("New(%q) = %v, %v; want %s", given, client, err, want)
		}
	}
}

func TestBadAddressesAreRefusedWithoutThePassword(t *testing.T) {
	for _, given := range []string{
		"", "localhost:7878", "ftp://localhost", "http://", "http://localhost:3030/#/dataset/ds/query",
		"anna:s3cret@localhost", "http://anna:s3cret@localhost:port", "http://anna:s3cret%@localhost",
		"http://anna:1/s3cret@localhost", "http://anna:1?s3cret@localhost", "http://anna:1#s3cret@localhost",
	} {
		if _, err := New(given, Options{}); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("New(%q): %v", given, err)
		}
	}
}
