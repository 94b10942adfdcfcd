// Package cache keeps fetched programs in the user's cache folder.
package cache

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

const (
	scratchPrefix = "partial-"
	// A scratch folder of this age belongs to a process that was interrupted.
	abandonedAfter = time.Hour
)

// File returns the path of a cached file. If there is none yet, fetch gets an
// empty scratch folder and returns the path of the file that it put there.
// The file enters the cache by a rename, so it is whole or absent however many
// processes fetch it at once, and wherever they are interrupted.
func File(name string, fetch func(scratch string) (string, error)) (string, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(root, "tessera")
	path := filepath.Join(folder, name)
	if exists(path) {
		return path, nil
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	removeAbandoned(folder)
	scratch, err := os.MkdirTemp(folder, scratchPrefix)
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)

	fetched, err := fetch(scratch)
	if err == nil && !exists(path) {
		err = moveDurably(fetched, path)
	}
	// Another process's success is as good as ours.
	if err != nil && !exists(path) {
		return "", err
	}
	return path, nil
}

func exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// moveDurably syncs first, or a power cut could leave half a file under the
// final name. A program that some process holds open for writing cannot be run
// on Linux, and a forked child would inherit the handle; only Windows needs
// write access to sync.
func moveDurably(from, to string) error {
	access := os.O_RDONLY
	if runtime.GOOS == "windows" {
		access = os.O_RDWR
	}
	file, err := os.OpenFile(from, access, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// removeAbandoned is only housekeeping, so it ignores errors.
func removeAbandoned(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && strings.HasPrefix(entry.Name(), scratchPrefix) && time.Since(info.ModTime()) > abandonedAfter {
			os.RemoveAll(filepath.Join(folder, entry.Name()))
		}
	}
}
