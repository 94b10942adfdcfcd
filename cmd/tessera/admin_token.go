package main

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// adminToken returns the token that was given. Failing that it prints and
// returns the one in the data folder, which it makes if there is none.
func (f *serveFlags) adminToken() (token string, err error) {
	given, dataDir := f.api.AdminToken, f.DataDir
	if given != "" {
		return given, nil
	}
	if token = rand.Text(); dataDir != "" {
		if token, err = keep(filepath.Join(dataDir, "admin-token"), token); err != nil {
			return "", err
		}
	}
	f.say("Admin token: %s", token)
	return token, nil
}

// keep returns what a file holds, after writing fresh to it if it holds nothing.
func keep(file, fresh string) (string, error) {
	content, err := os.ReadFile(file)
	if kept := strings.TrimSpace(string(content)); kept != "" || (err != nil && !errors.Is(err, fs.ErrNotExist)) {
		return kept, err
	}
	return fresh, os.WriteFile(file, []byte(fresh+"\n"), 0o600)
}
