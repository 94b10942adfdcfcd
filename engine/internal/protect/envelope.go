package protect

import (
	"encoding/base64"
	"strings"
)

// A wrapped cell is tsr1:KIND:KEY:BASE64:tsr1. It has the mark at both ends so
// that a cell with one end damaged is not taken for plain text.
const (
	openingMark = "tsr1:"
	closingMark = ":tsr1"

	kindCell  = "enc"
	kindToken = "tok"
	kindTuple = "row"
)

// Strict decoding leaves a ciphertext only one spelling.
var cellEncoding = base64.RawURLEncoding.Strict()

// envelope is a wrapped cell, taken apart.
type envelope struct {
	kind, keyName string
	ciphertext    []byte
}

func looksWrapped(cell string) bool {
	return strings.HasPrefix(cell, openingMark) || strings.HasSuffix(cell, closingMark)
}

func readEnvelope(cell string) (envelope, bool) {
	cell, opened := strings.CutPrefix(cell, openingMark)
	cell, closed := strings.CutSuffix(cell, closingMark)
	kind, cell, _ := strings.Cut(cell, ":")
	keyName, encoded, _ := strings.Cut(cell, ":")
	ciphertext, err := cellEncoding.DecodeString(encoded)
	// The decoder skips line ends, which the length gives away.
	exact := err == nil && cellEncoding.EncodedLen(len(ciphertext)) == len(encoded)
	known := kind == kindCell || kind == kindToken || kind == kindTuple
	return envelope{kind, keyName, ciphertext}, opened && closed && exact && known && isKeyName(keyName)
}

// associatedData is what a ciphertext is bound to. A token is not bound to its column, so that joins work.
func associatedData(kind, keyName, column string) []byte {
	if kind == kindToken {
		column = ""
	}
	// A CSV writer puts an apostrophe before a name that starts like a formula.
	return []byte(openingMark + kind + ":" + keyName + ":" + strings.TrimLeft(column, "'"))
}

// sealer returns a function that wraps plaintexts for one column. It is not safe for concurrent use.
func (k *key) sealer(kind, column string) func(plaintext []byte) (string, error) {
	encrypt := k.aead.Encrypt
	if kind == kindToken {
		encrypt = k.siv.EncryptDeterministically
	}
	bound := associatedData(kind, k.name, column)
	cell := []byte(openingMark + kind + ":" + k.name + ":")
	start := len(cell)
	return func(plaintext []byte) (string, error) {
		ciphertext, err := encrypt(plaintext, bound)
		if err != nil {
			return "", err
		}
		cell = append(cellEncoding.AppendEncode(cell[:start], ciphertext), closingMark...)
		return string(cell), nil
	}
}

func (k *key) open(e envelope, column string) (plaintext []byte, ok bool) {
	decrypt := k.aead.Decrypt
	if e.kind == kindToken {
		decrypt = k.siv.DecryptDeterministically
	}
	plaintext, err := decrypt(e.ciphertext, associatedData(e.kind, e.keyName, column))
	return plaintext, err == nil
}

// appendValue adds a value after a byte that says whether it is itself wrapped.
// Unwrap never guesses that, since a plain value may look like anything.
func appendValue(plaintext []byte, value string, layered bool) []byte {
	var flag byte
	if layered {
		flag = 1
	}
	return append(append(plaintext, flag), value...)
}

func readValue(plaintext []byte) (value string, layered, ok bool) {
	if len(plaintext) == 0 || plaintext[0] > 1 {
		return "", false, false
	}
	return string(plaintext[1:]), plaintext[0] == 1, true
}
