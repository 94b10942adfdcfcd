package schema

import (
	"encoding/base64"
	"encoding/binary"
)

// Touch is the hash of something that a write can change. A write lists what
// it touched, and a cached answer what it rests on. Two things with one hash only cost a query.
type Touch uint32

// What can be touched, beside the triples of one IRI.
const (
	// TouchesAnything is touched by every write.
	TouchesAnything = "*"
	TouchesTokens   = "tokens"
	// These are followed by an IRI: the edges that lead up to it, and the rules on it.
	TouchesBelow = "below "
	TouchesRules = "rules "
	// TouchesKey is followed by a t:key, and TouchesKind by the kind of any that changed.
	TouchesKey  = "key "
	TouchesKind = "kind "
)

// fnv is FNV-1a, which every Tessera on a store must compute alike.
func fnv(parts ...string) uint64 {
	hash := uint64(14695981039346656037)
	for _, part := range parts {
		for i := range len(part) {
			hash = (hash ^ uint64(part[i])) * 1099511628211
		}
	}
	return hash
}

// TouchOf hashes an IRI, or one of the constants and what follows it.
func TouchOf(parts ...string) Touch {
	hash := fnv(parts...)
	return Touch(hash ^ hash>>32)
}

// PairOf returns the t:pair of the rules that name an object and a subject. It is a hash, so others may have it too.
func PairOf(object, subject string) string {
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint64(nil, fnv(object, " ", subject)))
}
