package engine

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// ReadFiles reads the documents at some paths: each a file, or a folder's files
// of a known extension at any depth, less hidden ones. A document is named by
// its path within the folder, or by the name of the file; where that would
// give two one name, by as much more of their paths as tells them apart.
func ReadFiles(paths ...string) ([]Document, error) {
	var files []file
	for _, root := range paths {
		found, err := filesAt(root)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			if !slices.ContainsFunc(files, func(other file) bool { return other.path == f.path }) {
				files = append(files, f)
			}
		}
	}
	tellApart(files)
	documents := make([]Document, len(files))
	room := MaxWriteSize
	for i, f := range files {
		content, err := readAtMost(f.path, room+1)
		if err != nil {
			return nil, err
		}
		if room -= len(content); room < 0 {
			return nil, refusal(ErrLimit, policy.Position{Document: f.name}, source.CodeLimit, "the documents of one write may have %d MiB together", MaxWriteSize>>20)
		}
		documents[i] = Document{Name: f.name, Content: content}
	}
	return documents, nil
}

// file has an absolute path with forward slashes, which ends in its name.
type file struct{ path, name string }

func filesAt(root string) ([]file, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(root)
	if absolute = filepath.ToSlash(absolute); err != nil || !info.IsDir() {
		return []file{{absolute, path.Base(absolute)}}, err
	}
	files, err := filesIn(absolute, "", 0)
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no file that ends in one of %s", root, strings.Join(slices.Sorted(maps.Keys(typeOfExtension)), " "))
	}
	return files, err
}

// filesIn follows links to folders too: a prohibition must not be left out for being behind one.
func filesIn(folder, prefix string, depth int) ([]file, error) {
	if depth > source.MaxNesting/2 {
		return nil, fmt.Errorf("%s is nested too deep; do links form a loop?", folder)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []file
	for _, entry := range entries {
		f := file{path.Join(folder, entry.Name()), prefix + entry.Name()}
		isFolder := entry.IsDir()
		if entry.Type()&fs.ModeSymlink != 0 {
			target, err := os.Stat(f.path)
			isFolder = err == nil && target.IsDir()
		}
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case isFolder:
			inner, err := filesIn(f.path, f.name+"/", depth+1)
			if err != nil {
				return nil, err
			}
			files = append(files, inner...)
		case typeOfExtension[strings.ToLower(path.Ext(f.name))] != "":
			files = append(files, f)
		}
	}
	return files, nil
}

func tellApart(files []file) {
	for changed := true; changed; {
		uses := map[string]int{}
		for _, f := range files {
			uses[f.name]++
		}
		changed = false
		for i, f := range files {
			if folder := strings.Trim(strings.TrimSuffix(f.path, f.name), "/"); uses[f.name] > 1 && folder != "" {
				files[i].name, changed = path.Base(folder)+"/"+f.name, true
			}
		}
	}
}

func readAtMost(name string, limit int) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, int64(limit)))
}
