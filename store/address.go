package store

import (
	"encoding/base64"
	"errors"
	"net/url"
	"strings"
)

// address keeps the credentials apart from the URL, so that no error of
// net/http can hold them.
type address struct {
	base          string // what /query and /update are appended to
	shown         string
	authorization string
	secrets       []string
}

func parseAddress(text string) (address, error) {
	parsed, err := url.Parse(strings.TrimSpace(text))
	switch {
	case err != nil:
		return address{}, badAddress("is not a URL")
	case parsed.Scheme != "http" && parsed.Scheme != "https":
		return address{}, badAddress("does not start with http:// or https://")
	case parsed.Hostname() == "":
		return address{}, badAddress("has no host")
	case parsed.RawQuery != "" || parsed.Fragment != "" || strings.Contains(parsed.Path, "@"):
		// Each of these may be the rest of a password that was not encoded.
		return address{}, badAddress(`has "?", "#" or "@" after its host`)
	}

	location := parsed.Host + datasetPath(parsed.EscapedPath())
	result := address{base: parsed.Scheme + "://" + location}
	result.shown = result.base
	if parsed.User == nil {
		return result, nil
	}
	user := parsed.User.Username()
	password, _ := parsed.User.Password()
	credentials := base64.StdEncoding.EncodeToString([]byte(user + ":" + password))
	result.shown = parsed.Scheme + "://" + url.User(user).String() + "@" + location
	result.authorization = "Basic " + credentials
	result.secrets = []string{credentials}
	if password != "" {
		result.secrets = append(result.secrets, password)
	}
	return result, nil
}

func datasetPath(path string) string {
	path = strings.TrimRight(path, "/")
	for _, endpoint := range []string{"/query", "/sparql", "/update"} {
		if dataset, found := strings.CutSuffix(path, endpoint); found {
			return dataset
		}
	}
	return path
}

// badAddress does not quote the address: if it cannot be read, there is no
// telling which part is the password.
func badAddress(problem string) error {
	return errors.New("the store's address " + problem +
		": write it like http://localhost:7878 (Oxigraph) or http://localhost:3030/ds (Fuseki)," +
		" with any user and password percent-encoded")
}
