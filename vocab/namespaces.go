package vocab

import "strings"

// The namespaces in use. An IRI is a namespace and a local name: ODRL + "read".
const (
	Tessera    = "urn:tessera:"
	RDF        = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS       = "http://www.w3.org/2000/01/rdf-schema#"
	XSD        = "http://www.w3.org/2001/XMLSchema#"
	OWL        = "http://www.w3.org/2002/07/owl#"
	SKOS       = "http://www.w3.org/2004/02/skos/core#"
	ODRL       = "http://www.w3.org/ns/odrl/2/"
	DCAT       = "http://www.w3.org/ns/dcat#"
	DCT        = "http://purl.org/dc/terms/"
	PROV       = "http://www.w3.org/ns/prov#"
	DPV        = "https://w3id.org/dpv#"
	DPVOWL     = "https://w3id.org/dpv/owl#"
	MOSAICrOWN = "http://localhost:8000/ns/mosaicrown/"
)

const (
	// Any is the root of every hierarchy.
	Any = Tessera + "Any"
	// Anonymous is the subject who is not registered.
	Anonymous = Tessera + "anonymous"
	// Type is rdf:type.
	Type = RDF + "type"
)

// Unify rewrites an IRI in MOSAICrOWN's second namespace to the first: they are one vocabulary.
func Unify(iri string) string {
	if local, found := strings.CutPrefix(iri, "https://www.mosaicrown.eu/ns/mosaicrown/1/"); found {
		return MOSAICrOWN + local
	}
	return iri
}
