package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/tessera/store/storetest"
)

// example is a block of commands, and the block without a language that may follow it.
var example = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:```\n(.*?)```)?")

// Each line that a page shows must be printed, in that order. An ellipsis stands for anything.
func TestTheCommandsOfTheManualPrintWhatItShows(t *testing.T) {
	storetest.Oxigraph(t)
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			text, err := os.ReadFile("../../" + page)
			dir, address := t.TempDir(), freeAddress(t)
			if err != nil || os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")) != nil {
				t.Fatal(err)
			}
			// The tessera on the PATH is this code, and scripts/test is what runs now.
			blocks := example.FindAllStringSubmatch(strings.NewReplacer("go run ./cmd/tessera", "tessera", "go install ./cmd/tessera\n", "",
				"scripts/test\n", "", "127.0.0.1:8080", address).Replace(string(text)), -1)
			script := "set -eu\nexec 2>&1\ntrap 'kill $(jobs -p); wait' EXIT\n"
			for _, block := range blocks {
				script += block[1] + "echo NEXT BLOCK\n"
			}
			command := exec.CommandContext(t.Context(), "bash", "-c", script)
			command.Dir, command.Env = dir, append(os.Environ(), "TESSERA_LISTEN="+address, "no_proxy=127.0.0.1")
			output, err := command.Output()
			if err != nil {
				t.Fatalf("%v after:\n%s", err, output)
			}
			for i, printed := range bytes.Split(output, []byte("NEXT BLOCK"))[:len(blocks)] {
				shown := strings.NewReplacer("…", ".*", "\n", "$(?s:.*)").Replace(regexp.QuoteMeta(blocks[i][2]))
				if !regexp.MustCompile("(?m)" + shown).Match(printed) {
					t.Errorf("%s\nprints\n%s\nand the page shows\n%s", blocks[i][1], printed, blocks[i][2])
				}
			}
		})
	}
}

func TestTheLinksOfTheManualLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		text, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			content, _ := os.ReadFile(target)
			heading := regexp.MustCompile(fmt.Sprintf("(?im)^#+ \\W*%s\\W*$", strings.ReplaceAll(link[2], "-", `\W+`)))
			if _, err := os.Stat(target); err != nil || (link[2] != "" && !heading.Match(content)) {
				t.Errorf("%s links to %s#%s, which is not there", page, link[1], link[2])
			}
		}
	}
}
