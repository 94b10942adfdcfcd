// Package spool holds output back until it is known to be whole, so that an
// error late in the input releases nothing.
package spool

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

const memoryLimit = 4 << 20

// Buffer keeps up to 4 MiB in memory and the rest in a temporary file that
// only its owner can read. The zero value is ready; call Close when done. It
// is not safe for concurrent use.
type Buffer struct {
	memory   []byte
	file     *os.File
	fileSize int64
	// path is set where an open file cannot be unlinked.
	path string
	// err is final, so that output with a hole in it is never handed on.
	err error
}

// Write adds p to the content. After an error, Write and WriteTo always fail.
func (b *Buffer) Write(p []byte) (int, error) {
	if b.err != nil {
		return 0, b.err
	}
	kept := min(len(p), memoryLimit-len(b.memory))
	b.memory = append(b.memory, p[:kept]...)
	if kept == len(p) {
		return kept, nil
	}
	spilled, err := b.spill(p[kept:])
	if err != nil {
		b.err = fmt.Errorf("holding output in a temporary file: %w", err)
	}
	return kept + spilled, b.err
}

func (b *Buffer) spill(p []byte) (int, error) {
	if b.file == nil {
		file, err := os.CreateTemp("", "tessera-spool-*")
		if err != nil {
			return 0, err
		}
		b.file = file
		// Without a name, the file is gone even if the process is killed.
		if os.Remove(file.Name()) != nil {
			b.path = file.Name()
		}
	}
	n, err := b.file.Write(p)
	b.fileSize += int64(n)
	return n, err
}

// Len gives the size of the content in bytes.
func (b *Buffer) Len() int64 { return int64(len(b.memory)) + b.fileSize }

// WriteTo copies the whole content to w, and keeps it.
func (b *Buffer) WriteTo(w io.Writer) (int64, error) {
	if b.err != nil {
		return 0, b.err
	}
	n, err := bytes.NewReader(b.memory).WriteTo(w)
	if err != nil || b.file == nil {
		return n, err
	}
	rest, err := io.Copy(w, io.NewSectionReader(b.file, 0, b.fileSize))
	return n + rest, err
}

// Close drops the content and its file. Closing again does nothing.
func (b *Buffer) Close() error {
	var err error
	if b.file != nil {
		err = b.file.Close()
	}
	if b.path != "" {
		err = errors.Join(err, os.Remove(b.path))
	}
	*b = Buffer{err: os.ErrClosed}
	return err
}
