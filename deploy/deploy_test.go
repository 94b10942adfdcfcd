// Package deploy_test checks the Docker files without a Docker engine.
package deploy_test

import (
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
)

type service struct {
	Image       string            `yaml:"image"`
	Build       string            `yaml:"build"`
	Command     []string          `yaml:"command"`
	Environment map[string]string `yaml:"environment"`
	Ports       []string          `yaml:"ports"`
	Volumes     []string          `yaml:"volumes"`
	Profiles    []string          `yaml:"profiles"`
	DependsOn   []string          `yaml:"depends_on"`
	Restart     string            `yaml:"restart"`
	Logging     map[string]string `yaml:"logging"`
	Init        bool              `yaml:"init"`
}

type composition struct {
	Services map[string]service `yaml:"services"`
	Volumes  map[string]any     `yaml:"volumes"`
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", path))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func compose(t *testing.T) composition {
	t.Helper()
	var file composition
	if err := yaml.UnmarshalWithOptions([]byte(read(t, "docker-compose.yml")), &file, yaml.Strict()); err != nil {
		t.Fatal(err)
	}
	return file
}

// last returns the first group of the last match of a pattern in a file.
func last(t *testing.T, path, pattern string) string {
	t.Helper()
	matches := regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(read(t, path), -1)
	if matches == nil {
		t.Fatalf("%s has no %s", path, pattern)
	}
	return matches[len(matches)-1][1]
}

// arguments are those that a service starts with, joined by spaces.
func (s service) arguments(t *testing.T) string {
	t.Helper()
	command := s.Command
	if command == nil {
		if err := json.Unmarshal([]byte(last(t, s.Build+"/Dockerfile", `^CMD (.*)`)), &command); err != nil {
			t.Fatal(err)
		}
	}
	return strings.Join(command, " ") + " "
}

func TestEachTesseraHasAPrivateLastingStore(t *testing.T) {
	file := compose(t)
	for name, profiles := range map[string][]string{"tessera": nil, "tessera-fuseki": {"fuseki"}} {
		tessera := file.Services[name]
		address, err := url.Parse(tessera.Environment["TESSERA_STORE"])
		if err != nil {
			t.Fatal(err)
		}
		store, found := file.Services[address.Hostname()]
		if !found || !slices.Contains(tessera.DependsOn, address.Hostname()) {
			t.Fatalf("%s does not start its store, %s", name, address)
		}
		if !slices.Equal(tessera.Profiles, profiles) || !slices.Equal(store.Profiles, profiles) {
			t.Errorf("%s and its store are not both in the profiles %v", name, profiles)
		}
		if len(store.Ports) > 0 {
			t.Errorf("the store of %s publishes %v", name, store.Ports)
		}
		if len(store.Volumes) != 1 {
			t.Fatalf("the store of %s has the volumes %v", name, store.Volumes)
		}
		volume, folder, _ := strings.Cut(store.Volumes[0], ":")
		if _, declared := file.Volumes[volume]; !declared {
			t.Errorf("the volume %s is not declared", volume)
		}
		for _, argument := range []string{folder, address.Port(), address.Path} {
			if !strings.Contains(store.arguments(t), argument+" ") {
				t.Errorf("the store of %s is not started with %s", name, argument)
			}
		}
	}
}

func TestTesseraIsPublishedOnLoopbackWithATokenOfTheUsers(t *testing.T) {
	port := last(t, "Dockerfile", `^EXPOSE (\d+)`)
	if probed := last(t, "Dockerfile", `:(\d+)/readyz`); probed != port {
		t.Errorf("the health check asks port %s, not %s", probed, port)
	}
	for _, name := range []string{"tessera", "tessera-fuseki"} {
		tessera := compose(t).Services[name]
		if !strings.Contains(tessera.arguments(t), "--listen 0.0.0.0:"+port+" ") {
			t.Errorf("%s starts with %s", name, tessera.arguments(t))
		}
		if len(tessera.Ports) != 1 || !strings.HasPrefix(tessera.Ports[0], "127.0.0.1:") || !strings.HasSuffix(tessera.Ports[0], ":"+port) {
			t.Errorf("%s publishes %v", name, tessera.Ports)
		}
		if token := tessera.Environment["TESSERA_ADMIN_TOKEN"]; !strings.HasPrefix(token, "${TESSERA_ADMIN_TOKEN:?") {
			t.Errorf("%s has the token %q", name, token)
		}
	}
}

func TestImagesDoNotRunAsRoot(t *testing.T) {
	for _, path := range []string{"Dockerfile", "deploy/fuseki/Dockerfile"} {
		if user := last(t, path, `^USER (\S+)`); user == "0" || user == "root" {
			t.Errorf("%s runs as %s", path, user)
		}
	}
}

func TestVersionsAreTheTestedOnes(t *testing.T) {
	for deployed, tested := range map[string]string{
		compose(t).Services["oxigraph"].Image:                           "oxigraph/oxigraph:" + last(t, "store/local/install.go", `\bversion += "(.*)"`),
		last(t, "deploy/fuseki/Dockerfile", `jena-fuseki-server:(\S+)`): last(t, "store/storetest/fuseki.go", `fusekiVersion += "(.*)"`),
		last(t, "Dockerfile", `^FROM golang:(\d+\.\d+)`):                last(t, "go.mod", `^go (\d+\.\d+)`),
	} {
		if deployed != tested {
			t.Errorf("Docker runs %s, and the tests %s", deployed, tested)
		}
	}
}
