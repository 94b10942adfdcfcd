package protect

import (
	"encoding/binary"
	"slices"
)

// cellFunc gives the protected form of a value.
type cellFunc func(value string) (string, error)

func (k *key) wrapper(kind, column string, layered bool) cellFunc {
	seal := k.sealer(kind, column)
	var plaintext []byte
	return func(value string) (string, error) {
		plaintext = appendValue(plaintext[:0], value, layered)
		return seal(plaintext)
	}
}

// hasher gives cells without the marks of wrapped ones, so that Unwrap passes them by.
func (k *key) hasher() cellFunc {
	prefix := "hmac:" + k.name + ":"
	return func(value string) (string, error) {
		tag, err := k.hmac.ComputeMAC([]byte(value))
		return prefix + cellEncoding.EncodeToString(tag), err
	}
}

// folder returns a function that encrypts a tuple's members into its slot.
// For each member the plaintext has its place among the restored columns,
// counted from 1 (0 for an inner tuple), its name and its value.
func (k *key) folder(tuple *slot, restored []*slot) rowFunc {
	members := filter(tuple.members, isPresent)
	labels := make([][]byte, len(members))
	for i, member := range members {
		place := slices.Index(restored, member) + 1
		labels[i] = binary.AppendUvarint(nil, uint64(place))
		labels[i] = binary.AppendUvarint(labels[i], uint64(len(member.name)))
		labels[i] = append(labels[i], member.name...)
	}
	seal := k.sealer(kindTuple, tuple.name)
	var plaintext []byte
	return func(row []string) (err error) {
		plaintext = plaintext[:0]
		for i, member := range members {
			value := row[member.index]
			plaintext = binary.AppendUvarint(append(plaintext, labels[i]...), uint64(1+len(value)))
			plaintext = appendValue(plaintext, value, member.wrapped)
		}
		row[tuple.index], err = seal(plaintext)
		return err
	}
}

// field is a cell on its way back to plain text.
type field struct {
	name, value string
	// place counts from 1 among the restored columns; 0 takes the next free place.
	place   int
	wrapped bool
}

// readTuple is the reverse of folder.
func readTuple(plaintext []byte) ([]field, bool) {
	var fields []field
	for len(plaintext) > 0 {
		place, n := binary.Uvarint(plaintext)
		if n <= 0 {
			return nil, false
		}
		name, rest, hasName := cutSized(plaintext[n:])
		flagged, rest, _ := cutSized(rest)
		value, layered, hasValue := readValue(flagged)
		if !hasName || !hasValue {
			return nil, false
		}
		fields = append(fields, field{string(name), value, int(place), layered})
		plaintext = rest
	}
	return fields, fields != nil
}

func cutSized(data []byte) (part, rest []byte, ok bool) {
	size, n := binary.Uvarint(data)
	if n <= 0 || size > uint64(len(data)-n) {
		return nil, nil, false
	}
	return data[n:][:size], data[n:][size:], true
}
