package engine

import (
	"context"
	"io"

	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/internal/spool"
)

// Keys is a folder of the keys that ingestion rules name.
type Keys string

// KeyInfo describes a key without its secrets.
type KeyInfo struct {
	Name string `json:"name"`
	// Versions is 1 for a new key, and grows with each rotation.
	Versions int `json:"versions"`
}

func (k Keys) with(use func(*protect.Keys) error) error {
	keys, err := protect.OpenKeys(string(k))
	if err == nil {
		err = use(keys)
	}
	return classify(err)
}

// Create makes a key that serves every method. It never replaces one.
func (k Keys) Create(name string) error {
	return k.with(func(keys *protect.Keys) error { return keys.Create(name) })
}

// Rotate adds a version to a key. Older cells still unwrap, but new tokens and hashes differ from older ones.
func (k Keys) Rotate(name string) error {
	return k.with(func(keys *protect.Keys) error { return keys.Rotate(name) })
}

// List describes the keys, by name.
func (k Keys) List() ([]KeyInfo, error) {
	infos := []KeyInfo{}
	err := k.with(func(keys *protect.Keys) error {
		all, err := keys.List()
		for _, info := range all {
			infos = append(infos, KeyInfo(info))
		}
		return err
	})
	return infos, err
}

// Unwrap reverses the encryption and the tokens in an output's CSV table, and returns how many rows it has.
// It writes nothing unless every cell unwraps. Of the options, BeforeOutput is not used.
func (k Keys) Unwrap(ctx context.Context, in io.Reader, out io.Writer, options ReadOptions) (rows int, err error) {
	var held spool.Buffer
	defer func() { _ = held.Close() }()
	err = k.with(func(keys *protect.Keys) error {
		reader, err := table.NewReader(in, nil)
		if err != nil {
			return err
		}
		writer := table.NewWriter(&held, options.Raw)
		if rows, err = protect.Unwrap(ctx, reader.Columns(), reader.Next, writer.Write, writer.Write, keys); err != nil {
			return err
		}
		return writer.Flush()
	})
	if err != nil {
		return 0, inFile(options.Name, err)
	}
	_, err = held.WriteTo(out)
	return rows, err
}
