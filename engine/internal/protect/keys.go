package protect

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/tessera/internal/suggest"
)

const keyFileSuffix = ".keyset.json"

// Keys is a folder with a file for each named key. Every use reads the file
// afresh, so a running server sees a rotation. It is safe for concurrent use.
type Keys struct{ dir string }

// KeyInfo describes a key without its secrets.
type KeyInfo struct {
	Name string `json:"name"`
	// Versions is 1 for a new key, and grows with each rotation.
	Versions int `json:"versions"`
}

// OpenKeys gives the keys in a folder. The folder need not exist until Create makes it.
func OpenKeys(dir string) (*Keys, error) {
	if dir == "" {
		return nil, problem(CodeBadKey, "no folder of keys is named")
	}
	info, err := os.Stat(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("open the keys: %w", err)
	}
	if err == nil && !info.IsDir() {
		return nil, problem(CodeBadKey, "%s is not a folder of keys", dir)
	}
	return &Keys{dir: dir}, nil
}

// Create makes a key that serves every method. It never replaces one.
func (k *Keys) Create(name string) error {
	if err := checkKeyName(name); err != nil {
		return err
	}
	if err := os.MkdirAll(k.dir, 0o700); err != nil {
		return fmt.Errorf("create the key %q: %w", name, err)
	}
	return k.replace(name, func() (*keysets, error) {
		_, err := os.Lstat(k.path(name))
		if err == nil {
			return nil, problem(CodeBadKey, "the key %q already exists", name)
		}
		if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		return new(keysets).rotated()
	})
}

// Rotate adds a version to a key and wraps with it from now on. Older cells
// still unwrap, but new tokens and hashes differ from the older ones.
func (k *Keys) Rotate(name string) error {
	if _, err := k.read(name); err != nil {
		return err
	}
	return k.replace(name, func() (*keysets, error) {
		// Read again under the lock, or a concurrent rotation's version would be lost.
		current, err := k.read(name)
		if err != nil {
			return nil, err
		}
		return current.rotated()
	})
}

// List describes the keys, in the order of their names.
func (k *Keys) List() ([]KeyInfo, error) {
	names, err := k.names()
	if err != nil {
		return nil, err
	}
	list := make([]KeyInfo, len(names))
	for i, name := range names {
		sets, err := k.read(name)
		if err != nil {
			return nil, err
		}
		list[i] = KeyInfo{Name: name, Versions: sets.aead.Len()}
	}
	return list, nil
}

func (k *Keys) names() ([]string, error) {
	entries, err := os.ReadDir(k.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("list the keys: %w", err)
	}
	var names []string
	for _, entry := range entries {
		if name, found := strings.CutSuffix(entry.Name(), keyFileSuffix); found && isKeyName(name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, nil
}

func (k *Keys) path(name string) string { return filepath.Join(k.dir, name+keyFileSuffix) }

func checkKeyName(name string) error {
	if !isKeyName(name) {
		return problem(CodeBadKey, "the name of a key has %s", keyNameRule)
	}
	return nil
}

// read gives the keysets of a key. A nil Keys has none.
func (k *Keys) read(name string) (*keysets, error) {
	if err := checkKeyName(name); err != nil {
		return nil, err
	}
	if k == nil {
		return nil, problem(CodeMissingKey, "the key %q is needed, but this Tessera was started without a folder of keys (--keys)", name)
	}
	content, err := os.ReadFile(k.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		others, _ := k.names()
		return nil, problem(CodeMissingKey, "there is no key %q%s", name, suggest.Hint(name, slices.Values(others)))
	}
	if err != nil {
		return nil, fmt.Errorf("read the key %q: %w", name, err)
	}
	sets, ok := decodeKeysets(content)
	if !ok {
		return nil, problem(CodeBadKey, "the file of the key %q is damaged", name)
	}
	return sets, nil
}

// replace writes a key's file at once or not at all. The new file is also the
// lock: it is created exclusively before produce runs, and renamed afterwards.
func (k *Keys) replace(name string, produce func() (*keysets, error)) error {
	lock := k.path(name) + ".lock"
	file, err := os.OpenFile(lock, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return problem(CodeBadKey, "the key %q is being changed; if no other command is running, remove %s", name, lock)
	}
	if err != nil {
		return fmt.Errorf("write the key %q: %w", name, err)
	}
	sets, err := produce()
	if err == nil {
		err = sets.encode(file)
	}
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(lock, k.path(name))
	}
	if err != nil {
		os.Remove(lock)
		return err
	}
	if dir, err := os.Open(k.dir); err == nil {
		_ = dir.Sync() // Not every system can sync a folder.
		dir.Close()
	}
	return nil
}
