package cache

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

func emptyCache(t *testing.T) string {
	home := t.TempDir()
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, home)
	}
	root, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(root, "tessera")
}

func write(scratch, content string) (string, error) {
	path := filepath.Join(scratch, "fetched")
	return path, os.WriteFile(path, []byte(content), 0o600)
}

func wantWhole(t *testing.T, fetch func(string) (string, error)) {
	path, err := File("program", fetch)
	if content, _ := os.ReadFile(path); err != nil || string(content) != "whole" {
		t.Errorf("got %q, %v", content, err)
	}
}

func TestFetchesAtOnceLeaveOneWholeFile(t *testing.T) {
	folder := emptyCache(t)
	const fetchers = 8
	var allFetching, all sync.WaitGroup
	allFetching.Add(fetchers)
	for range fetchers {
		all.Go(func() {
			wantWhole(t, func(scratch string) (string, error) {
				allFetching.Done()
				allFetching.Wait()
				return write(scratch, "whole")
			})
		})
	}
	all.Wait()
	wantWhole(t, func(string) (string, error) { t.Error("fetched again"); return "", nil })
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("the cache holds %v", entries)
	}
}

func TestInterruptedFetchIsForgotten(t *testing.T) {
	folder := emptyCache(t)
	interrupted := errors.New("interrupted")
	_, err := File("program", func(scratch string) (string, error) {
		path, err := write(scratch, "half")
		return path, errors.Join(err, interrupted)
	})
	if !errors.Is(err, interrupted) {
		t.Fatalf("got %v", err)
	}
	abandoned, longAgo := filepath.Join(folder, scratchPrefix+"killed"), time.Now().Add(-2*abandonedAfter)
	if err := errors.Join(os.Mkdir(abandoned, 0o700), os.Chtimes(abandoned, longAgo, longAgo)); err != nil {
		t.Fatal(err)
	}
	wantWhole(t, func(scratch string) (string, error) { return write(scratch, "whole") })
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("the cache holds %v", entries)
	}
}
