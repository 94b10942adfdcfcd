// Package ontologies embeds the vocabularies that every market starts with.
package ontologies

import "embed"

// Files holds Tessera's own vocabulary (tessera.ttl), the ODRL action
// hierarchy (odrl-actions.ttl) and the JSON-LD contexts (contexts/).
//
//go:embed *.ttl contexts
var Files embed.FS
