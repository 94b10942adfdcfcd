package detect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
)

// Turtle writes the proposal as the catalog entry of a dataset called name, with
// confidence and evidence in comments. The dataset's IRI is base and the name;
// an empty base is the market's own. An entry that an empty market would refuse
// is an error.
func (p Proposal) Turtle(name, base string) ([]byte, error) {
	if strings.TrimSpace(name) == "" || !utf8.ValidString(name) {
		return nil, errors.New("the dataset needs a name, in UTF-8")
	}
	base = cmp.Or(base, source.Base)
	if err := schema.CheckIRI(base); err != nil {
		return nil, fmt.Errorf("the base cannot be used: %w", err)
	}
	if !strings.ContainsAny(base[len(base)-1:], "/#:") {
		base += "/"
	}
	dataset := base + segment(name)

	var out bytes.Buffer
	fmt.Fprintf(&out, "# Proposed from the file's header and values (rows: %d). Review each type before loading.\n\n", p.Rows)
	for _, prefix := range []string{"t", "dcat", "dct", "mosaicrown"} {
		fmt.Fprintf(&out, "@prefix %s: <%s> .\n", prefix, schema.Prefixes[prefix])
	}
	fmt.Fprintf(&out, "\n<%s> a dcat:Dataset ;\n    dct:identifier %s", dataset, literal(name))
	for _, c := range p.Columns {
		fmt.Fprintf(&out, " ;\n    t:attribute <%s/%s>", dataset, segment(c.Name))
	}
	out.WriteString(" .\n")
	for _, c := range p.Columns {
		c.writeAttribute(&out, dataset)
	}
	if err := checkLoads(out.String()); err != nil {
		return nil, fmt.Errorf("the entry would be refused: %w", err)
	}
	return out.Bytes(), nil
}

func (c Column) writeAttribute(out *bytes.Buffer, dataset string) {
	verdict := "No semantic type"
	if c.Semantic != "" {
		verdict = fmt.Sprintf("Confidence %.2f", c.Confidence)
	}
	fmt.Fprintf(out, "\n# %s: %s.\n", verdict, strings.Join(strings.Fields(c.Evidence), " "))
	fmt.Fprintf(out, "<%s/%s> dct:identifier %s ;\n", dataset, segment(c.Name), literal(c.Name))
	fmt.Fprintf(out, "    mosaicrown:primitiveType %s", literal(c.Primitive))
	if c.Semantic != "" {
		fmt.Fprintf(out, " ;\n    mosaicrown:semanticType %s", literal(c.Semantic))
	}
	out.WriteString(" .\n")
}

// segment gives each name a path segment of its own.
func segment(name string) string {
	if name == "." || name == ".." {
		// The market refuses dot segments. PathEscape leaves no bracket bare, so no other name gives this.
		return "(" + name + ")"
	}
	return url.PathEscape(name)
}

// literal quotes text on one line, with nothing in it hidden from the reviewer.
func literal(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r == '\n':
			out.WriteString(`\n`)
		case unicode.IsPrint(r):
			out.WriteRune(r)
		case r <= 0xFFFF:
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			fmt.Fprintf(&out, `\U%08X`, r)
		}
	}
	return `"` + out.String() + `"`
}

// checkLoads asks the market itself, which knows the reserved names.
func checkLoads(entry string) error {
	statements, err := turtle.Parse(entry, "")
	if err != nil {
		return err
	}
	empty, err := market.New()
	if err != nil {
		return err
	}
	_, err = empty.Preview(market.Write{Put: []market.Document{{Name: "proposal.ttl", Draft: &draft.Document{Statements: statements}}}})
	if refusal, isRefusal := errors.AsType[*market.Refusal](err); isRefusal {
		// Its position is in a text that nobody has seen.
		return errors.New(refusal.Problems[0].Message)
	}
	return err
}
