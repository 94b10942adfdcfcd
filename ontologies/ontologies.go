// Package ontologies embeds the vocabularies that every market starts with.
package ontologies

import "embed"

// Files holds Tessera's own vocabulary (tessera.ttl) and the ODRL action
// hierarchy (odrl-actions.ttl).
//
//go:embed *.ttl
var Files embed.FS
