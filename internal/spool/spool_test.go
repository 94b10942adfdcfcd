package spool

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func setTempDir(t *testing.T, dir string) {
	t.Helper()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
}

func TestContentComesBackWhole(t *testing.T) {
	for _, size := range []int{0, 1, memoryLimit, memoryLimit + 1, 2*memoryLimit + 17} {
		content := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{1}).Read(content)
		var b Buffer
		for piece := range slices.Chunk(content, 100_003) {
			if n, err := b.Write(piece); n != len(piece) || err != nil {
				t.Fatalf("size %d: Write gave %d, %v", size, n, err)
			}
		}
		if b.Len() != int64(size) || len(b.memory) > memoryLimit || (b.file != nil) != (size > memoryLimit) {
			t.Errorf("size %d: Len is %d, with %d in memory", size, b.Len(), len(b.memory))
		}
		for range 2 {
			var got bytes.Buffer
			if n, err := b.WriteTo(&got); n != int64(size) || err != nil || !bytes.Equal(got.Bytes(), content) {
				t.Errorf("size %d: WriteTo gave %d, %v, or other content", size, n, err)
			}
		}
		if err := b.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestNoFileIsLeft(t *testing.T) {
	dir := t.TempDir()
	setTempDir(t, dir)
	wantEmpty := func(when string) {
		if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
			t.Errorf("%s: found %v, %v", when, entries, err)
		}
	}
	var b Buffer
	if _, err := b.Write(make([]byte, memoryLimit+1)); err != nil {
		t.Fatal(err)
	}
	if runtime.GOOS != "windows" {
		wantEmpty("while open")
	}
	if err := errors.Join(b.Close(), b.Close()); err != nil {
		t.Error(err)
	}
	wantEmpty("after Close")
	if _, err := b.WriteTo(io.Discard); !errors.Is(err, os.ErrClosed) {
		t.Errorf("WriteTo after Close gave %v", err)
	}
}

func TestNothingComesOutAfterAFailedWrite(t *testing.T) {
	setTempDir(t, filepath.Join(t.TempDir(), "missing"))
	var b Buffer
	if _, err := b.Write(make([]byte, memoryLimit+1)); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("Write gave %v", err)
	}
	if n, err := b.WriteTo(io.Discard); n != 0 || !errors.Is(err, os.ErrNotExist) {
		t.Errorf("WriteTo gave %d, %v", n, err)
	}
}
