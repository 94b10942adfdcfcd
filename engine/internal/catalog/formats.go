package catalog

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/tessera/engine/internal/jsonld"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/table"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// MediaTypes returns the formats that the answer can have, the default first.
func (a *Answer) MediaTypes() []string {
	if a.IsGraph {
		return []string{"text/turtle", "application/n-triples", "application/ld+json", "application/rdf+xml"}
	}
	return []string{"application/sparql-results+json", "application/sparql-results+xml", "text/csv", "text/tab-separated-values", "application/json", "application/xml"}
}

// Write returns the answer in one of its MediaTypes.
func (a *Answer) Write(mediaType string) ([]byte, error) {
	var out bytes.Buffer
	var err error
	switch mediaType {
	case "text/turtle":
		err = turtle.Write(&out, a.Triples, schema.Prefixes)
	case "application/ld+json":
		return jsonld.Write(a.Triples)
	case "application/n-triples":
		for _, t := range a.Triples {
			fmt.Fprintf(&out, "%s %s %s .\n", nTriples(t.Subject), nTriples(t.Predicate), nTriples(t.Object))
		}
	case "application/rdf+xml":
		err = writeRDFXML(&out, a.Triples)
	case "text/csv":
		err = a.writeCSV(&out)
	case "text/tab-separated-values":
		for _, line := range a.lines("?", nTriples) {
			out.WriteString(strings.Join(line, "\t") + "\n")
		}
	case "application/sparql-results+xml", "application/xml":
		a.writeXML(&out)
	default:
		err = a.writeJSON(&out)
	}
	return out.Bytes(), err
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func nTriples(t vocab.Term) string {
	switch {
	case t.Kind == vocab.Unbound:
		return ""
	case t.Kind == vocab.IRIKind:
		return "<" + t.Value + ">"
	case t.Kind == vocab.BlankKind:
		return "_:" + t.Value
	case t.Language != "":
		return `"` + escapes.Replace(t.Value) + `"@` + t.Language
	case t.Datatype != "":
		return `"` + escapes.Replace(t.Value) + `"^^<` + t.Datatype + ">"
	}
	return `"` + escapes.Replace(t.Value) + `"`
}

func (a *Answer) lines(mark string, cell func(vocab.Term) string) [][]string {
	if a.Boolean != nil {
		return [][]string{{mark + "result"}, {strconv.FormatBool(*a.Boolean)}}
	}
	lines := make([][]string, 1+len(a.Rows))
	for i, variable := range a.Variables {
		lines[0] = append(lines[0], mark+variable)
		for j, row := range a.Rows {
			lines[1+j] = append(lines[1+j], cell(row[i]))
		}
	}
	return lines
}

func (a *Answer) writeCSV(out *bytes.Buffer) error {
	w := csv.NewWriter(out)
	w.UseCRLF = true
	return w.WriteAll(a.lines("", func(t vocab.Term) string {
		if t.Kind == vocab.BlankKind {
			return "_:" + t.Value
		}
		return table.AsText(t.Value)
	}))
}

var typeOfKind = map[vocab.TermKind]string{vocab.IRIKind: "uri", vocab.BlankKind: "bnode", vocab.LiteralKind: "literal"}

func (a *Answer) writeJSON(out *bytes.Buffer) error {
	if a.Boolean != nil {
		return json.NewEncoder(out).Encode(map[string]any{"head": struct{}{}, "boolean": *a.Boolean})
	}
	bindings := make([]map[string]jsonTerm, len(a.Rows))
	for i, row := range a.Rows {
		bindings[i] = map[string]jsonTerm{}
		for j, t := range row {
			if t.Kind != vocab.Unbound {
				bindings[i][a.Variables[j]] = jsonTerm{typeOfKind[t.Kind], t.Value, t.Datatype, t.Language}
			}
		}
	}
	return json.NewEncoder(out).Encode(map[string]any{"head": map[string]any{"vars": a.Variables}, "results": map[string]any{"bindings": bindings}})
}

func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // writing to memory cannot fail
	return escaped.String()
}

// literalAttribute returns the XML attribute for a literal's language or datatype.
func literalAttribute(t vocab.Term, datatype string) string {
	switch {
	case t.Language != "":
		return ` xml:lang="` + xmlText(t.Language) + `"`
	case t.Datatype != "":
		return " " + datatype + `="` + xmlText(t.Datatype) + `"`
	}
	return ""
}

func (a *Answer) writeXML(out *bytes.Buffer) {
	out.WriteString(xml.Header + `<sparql xmlns="http://www.w3.org/2005/sparql-results#">` + "\n<head>")
	for _, variable := range a.Variables {
		fmt.Fprintf(out, `<variable name="%s"/>`, xmlText(variable))
	}
	if a.Boolean != nil {
		fmt.Fprintf(out, "</head>\n<boolean>%t</boolean>\n</sparql>\n", *a.Boolean)
		return
	}
	out.WriteString("</head>\n<results>\n")
	for _, row := range a.Rows {
		out.WriteString("<result>")
		for i, t := range row {
			if t.Kind != vocab.Unbound {
				fmt.Fprintf(out, `<binding name="%s"><%s%s>%s</%[2]s></binding>`, xmlText(a.Variables[i]), typeOfKind[t.Kind], literalAttribute(t, "datatype"), xmlText(t.Value))
			}
		}
		out.WriteString("</result>\n")
	}
	out.WriteString("</results>\n</sparql>\n")
}

// writeRDFXML is for clients that ask for a graph as XML by default, as SPARQLWrapper does.
func writeRDFXML(out *bytes.Buffer, triples []vocab.Triple) error {
	node := func(t vocab.Term, attribute string) string {
		if t.Kind == vocab.BlankKind {
			return fmt.Sprintf(`rdf:nodeID="b%x"`, t.Value)
		}
		return attribute + `="` + xmlText(t.Value) + `"`
	}
	out.WriteString(xml.Header + `<rdf:RDF xmlns:rdf="` + vocab.RDF + `">` + "\n")
	for _, t := range triples {
		iri := t.Predicate.Value
		local := iri[strings.LastIndexAny(iri, "/#:%")+1:]
		for local != "" && !turtle.IsXMLName(local) {
			_, size := utf8.DecodeRuneInString(local)
			local = local[size:]
		}
		if local == "" {
			return policy.Problems{{Code: "bad-value", Message: fmt.Sprintf("RDF/XML cannot have the property <%s>; ask for Turtle", iri)}}
		}
		fmt.Fprintf(out, `<rdf:Description %s><p:%s xmlns:p="%s"`, node(t.Subject, "rdf:about"), local, xmlText(strings.TrimSuffix(iri, local)))
		if t.Object.Kind == vocab.LiteralKind {
			fmt.Fprintf(out, "%s>%s</p:%s>", literalAttribute(t.Object, "rdf:datatype"), xmlText(t.Object.Value), local)
		} else {
			fmt.Fprintf(out, " %s/>", node(t.Object, "rdf:resource"))
		}
		out.WriteString("</rdf:Description>\n")
	}
	out.WriteString("</rdf:RDF>\n")
	return nil
}
