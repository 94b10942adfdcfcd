package engine

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/jsonld"
	"example.com/tessera/engine/internal/market"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/odrl"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/internal/turtle"
	"example.com/tessera/engine/policy"
)

// ConvertOptions adjust Convert.
type ConvertOptions struct {
	// Market has the documents that declare what the policy names. With them
	// its names become IRIs; without, they stay as they are.
	Market []Document
	// Contexts are as in Options.
	Contexts map[string][]byte
}

// Conversion is a document in another format.
type Conversion struct {
	Content  []byte
	Warnings []policy.Problem
}

// Convert writes a document as Rules, JSONLD or Turtle. It needs no store.
func Convert(d Document, mediaType string, options ConvertOptions) (Conversion, error) {
	if err := checkContexts(options.Contexts); err != nil {
		return Conversion{}, err
	}
	document, err := draftOf(d, options.Contexts)
	if err == nil {
		err = checkActions(document)
	}
	if err == nil && len(options.Market) > 0 {
		err = resolveIn(options, d, document)
	}
	if err != nil {
		return Conversion{}, classify(err)
	}
	result := Conversion{Warnings: document.Warnings}
	defaultIRI := fmt.Sprintf("%s#%.6x", source.IRIOf(d.Name), sha256.Sum256(d.Content))
	switch mediaType {
	case Rules:
		result.Content = []byte(notation.Write(document.Policies))
		if n := len(document.Statements); n > 0 {
			result.Warnings = append(result.Warnings, policy.Problem{Position: document.Statements[0].Position(d.Name), Code: "left-out",
				Message: fmt.Sprintf("the notation has only policies, so the triples outside them are left out (%d, this being the first); JSON-LD and Turtle keep them", n)})
		}
	case JSONLD:
		result.Content, err = jsonld.Write(odrl.Write(document, defaultIRI))
	case Turtle:
		var text bytes.Buffer
		err = turtle.Write(&text, odrl.Write(document, defaultIRI), schema.Prefixes)
		result.Content = text.Bytes()
	default:
		return Conversion{}, refusal(ErrInvalid, policy.Position{}, codeBadValue, "a document can be converted to %s, %s or %s", Rules, JSONLD, Turtle)
	}
	if err != nil {
		return Conversion{}, kindError{ErrInvalid, source.In(d.Name, err)}
	}
	// A form can go past a limit that the original kept.
	if problems := parse(Document{Name: "the result", MediaType: mediaType, Content: result.Content}, nil).problems; len(problems) > 0 {
		return Conversion{}, classify(problems)
	}
	return result, nil
}

// checkActions finds the rules that can have no action, whatever market they go into.
func checkActions(document *draft.Document) error {
	var problems policy.Problems
	for _, p := range document.Policies {
		for _, rule := range p.Rules {
			if len(rule.Actions)+len(p.Actions)+len(p.Inherits) == 0 && (p.UID == "" || len(rule.Targets)+len(p.Targets) > 0) {
				problems = append(problems, policy.Problem{Position: rule.At, Code: "incomplete", Message: "this rule has no action"})
			}
		}
	}
	if len(problems) > 0 {
		return source.Arrange(problems)
	}
	return nil
}

func resolveIn(options ConvertOptions, d Document, document *draft.Document) error {
	// The document may well be one of the market's.
	others := slices.DeleteFunc(slices.Clone(options.Market), func(other Document) bool { return other.Name == d.Name || bytes.Equal(other.Content, d.Content) })
	p, err := prepare(Write{Put: others}, options.Contexts)
	if err != nil {
		return err
	}
	if len(p.problems) > 0 {
		return source.Arrange(p.problems)
	}
	index, err := market.New()
	if err == nil {
		_, err = index.Apply(market.Write{Put: append(p.documents, market.Document{Name: d.Name, Draft: document})})
	}
	if err == nil {
		index.Resolve(d.Name)
	}
	return err
}
