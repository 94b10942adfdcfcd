package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"example.com/tessera/engine"
)

// outputFolder takes the files of an ingestion. No name leads out of it, and no file appears by halves.
type outputFolder struct {
	root  *os.Root
	isNew bool
}

// openFolder makes sure that files can be written before a budget is spent on them. For "" it returns nil, which takes none.
func openFolder(dir string) (*outputFolder, error) {
	if dir == "" {
		return nil, nil
	}
	_, missing := os.Stat(dir)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	f := &outputFolder{root, missing != nil}
	probe, err := f.stage("probe", strings.NewReader(""))
	return f, errors.Join(err, root.Remove(probe))
}

func (f *outputFolder) close() {
	if f == nil {
		return
	}
	_ = f.root.Close()
	if f.isNew {
		_ = os.Remove(f.root.Name()) // only if it is empty
	}
}

func (f *outputFolder) stage(name string, content io.WriterTo) (temporary string, err error) {
	if err := f.root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return "", err
	}
	temporary = path.Join(path.Dir(name), "."+rand.Text())
	file, err := f.root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return "", err
	}
	_, err = content.WriteTo(file)
	return temporary, errors.Join(err, file.Close())
}

func (f *outputFolder) write(ingestion engine.Ingestion) (err error) {
	if f == nil {
		return nil
	}
	files := map[string]io.WriterTo{}
	for name, entry := range ingestion.Entries {
		files[name] = strings.NewReader(entry)
	}
	for _, table := range ingestion.Tables {
		files[table.Name+".csv"] = table.CSV
	}
	staged := map[string]string{}
	for name, content := range files {
		if err == nil {
			staged[name], err = f.stage(name, content)
		}
	}
	for name, temporary := range staged {
		if err == nil {
			err = f.root.Rename(temporary, name)
		}
		_ = f.root.Remove(temporary)
	}
	if err != nil {
		return fmt.Errorf("the outputs cannot be written to %s: %w", f.root.Name(), err)
	}
	return nil
}
