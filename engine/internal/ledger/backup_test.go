package ledger

import (
	"bytes"
	"reflect"
	"testing"
)

func FuzzReadBackup(f *testing.F) {
	var seed bytes.Buffer
	record := NewRecord("a.rules", "text/x-rules", []byte("# nothing"))
	if err := (Contents{Records: []*Record{&record}, Tokens: []Token{{ID: "a", Hash: "b"}}}).WriteBackup(&seed); err != nil {
		f.Fatal(err)
	}
	original, err := ReadBackup(seed.Bytes())
	if err != nil || original.Tokens[0].Hash != "b" {
		f.Fatal(original, err)
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, content []byte) {
		if contents, err := ReadBackup(content); err == nil && !reflect.DeepEqual(contents, original) {
			t.Errorf("a changed backup passes: %s", content)
		}
	})
}
