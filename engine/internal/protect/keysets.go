package protect

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/tink-crypto/tink-go/v2/aead"
	"github.com/tink-crypto/tink-go/v2/daead"
	"github.com/tink-crypto/tink-go/v2/insecurecleartextkeyset"
	"github.com/tink-crypto/tink-go/v2/keyset"
	"github.com/tink-crypto/tink-go/v2/mac"
	tinkpb "github.com/tink-crypto/tink-go/v2/proto/tink_go_proto"
	"github.com/tink-crypto/tink-go/v2/tink"
)

// keysets are the Tink keysets behind one name.
type keysets struct{ aead, siv, hmac *keyset.Handle }

// keyFile holds each keyset in Tink's own JSON form.
type keyFile struct {
	AEAD json.RawMessage `json:"aead"`
	SIV  json.RawMessage `json:"deterministic_aead"`
	HMAC json.RawMessage `json:"mac"`
}

// rotated gives the keysets with a new primary key in each.
func (s *keysets) rotated() (*keysets, error) {
	// Plain AES-GCM is safe for only 2^32 messages under a key, and each cell is one.
	a, errA := withNewPrimary(s.aead, aead.XAES256GCM192BitNonceKeyTemplate())
	d, errD := withNewPrimary(s.siv, daead.AESSIVKeyTemplate())
	m, errM := withNewPrimary(s.hmac, mac.HMACSHA256Tag256KeyTemplate())
	return &keysets{a, d, m}, errors.Join(errA, errD, errM)
}

func withNewPrimary(handle *keyset.Handle, template *tinkpb.KeyTemplate) (*keyset.Handle, error) {
	manager := keyset.NewManager()
	if handle != nil {
		manager = keyset.NewManagerFromHandle(handle)
	}
	id, err := manager.Add(template)
	if err != nil {
		return nil, err
	}
	if err := manager.SetPrimary(id); err != nil {
		return nil, err
	}
	return manager.Handle()
}

func (s *keysets) encode(w io.Writer) error {
	var a, d, m bytes.Buffer
	err := errors.Join(
		insecurecleartextkeyset.Write(s.aead, keyset.NewJSONWriter(&a)),
		insecurecleartextkeyset.Write(s.siv, keyset.NewJSONWriter(&d)),
		insecurecleartextkeyset.Write(s.hmac, keyset.NewJSONWriter(&m)),
	)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(keyFile{a.Bytes(), d.Bytes(), m.Bytes()})
}

// decodeKeysets gives no cause for a failure, since a parser's message may quote a secret.
func decodeKeysets(content []byte) (*keysets, bool) {
	var file keyFile
	if json.Unmarshal(content, &file) != nil {
		return nil, false
	}
	a, errA := insecurecleartextkeyset.Read(keyset.NewJSONReader(bytes.NewReader(file.AEAD)))
	d, errD := insecurecleartextkeyset.Read(keyset.NewJSONReader(bytes.NewReader(file.SIV)))
	m, errM := insecurecleartextkeyset.Read(keyset.NewJSONReader(bytes.NewReader(file.HMAC)))
	return &keysets{a, d, m}, errors.Join(errA, errD, errM) == nil
}

// key is a named key, ready for use.
type key struct {
	name string
	aead tink.AEAD
	siv  tink.DeterministicAEAD
	hmac tink.MAC
}

// keyring loads each key once, so that a rotation cannot split one file's tokens.
type keyring struct {
	keys   *Keys
	loaded map[string]*key
}

func newKeyring(keys *Keys) keyring { return keyring{keys, map[string]*key{}} }

func (r keyring) load(name string) (*key, error) {
	if k := r.loaded[name]; k != nil {
		return k, nil
	}
	sets, err := r.keys.read(name)
	if err != nil {
		return nil, err
	}
	a, errA := aead.New(sets.aead)
	d, errD := daead.New(sets.siv)
	m, errM := mac.New(sets.hmac)
	if errors.Join(errA, errD, errM) != nil {
		return nil, problem(CodeBadKey, "the file of the key %q holds keysets of the wrong kind", name)
	}
	r.loaded[name] = &key{name, a, d, m}
	return r.loaded[name], nil
}
