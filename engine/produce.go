package engine

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/metapolicy"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// ProduceOptions say which regulation of a meta-policy applies, and who is to ingest for which purpose.
type ProduceOptions struct {
	Regulation, Subject string
	// Purpose is Any by default.
	Purpose string
}

type jsonObject = map[string]any

// Produce turns a meta-policy into ingestion policies in JSON-LD: a template
// for each semantic type that the dataset has, and an heir for each attribute of it.
func Produce(meta Document, dataset Metadata, options ProduceOptions) (Conversion, error) {
	var c requestCheck
	c.name("regulation", options.Regulation)
	if c.name("subject", options.Subject); len(c.problems) > 0 {
		return Conversion{}, classify(c.problems)
	}
	regulation, err := metapolicy.Read(meta.Content, options.Regulation)
	if err != nil {
		return Conversion{}, classify(source.In(meta.Name, err))
	}
	base, path := source.Base, strings.TrimPrefix(source.IRIOf(dataset.Name), source.Base)
	if folder, isInFolder := strings.CutSuffix(dataset.IRI, "/"+path); isInFolder {
		base = folder + "/"
	}
	stem, output := base+"policy/"+path+"/"+url.PathEscape(regulation.Acronym)+"/", base+"wrapped/"+path
	var result Conversion
	var policies []jsonObject
	written := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(dataset.Attributes)) {
		var parents []string
		for _, semanticType := range dataset.typesOf(name) {
			key := metapolicy.TypeKey(semanticType)
			uid := stem + "type/" + url.PathEscape(key)
			if regulation.Methods[key] == nil || slices.Contains(parents, uid) {
				continue
			}
			if parents = append(parents, uid); !written[uid] {
				written[uid], policies = true, append(policies, template(uid, regulation, key, options))
			}
		}
		if parents == nil {
			result.Warnings = append(result.Warnings, policy.Problem{Code: "unprotected", Message: fmt.Sprintf("%s passes unchanged: %s has no method for its type (%s)",
				name, regulation.Acronym, cmp.Or(strings.Join(dataset.typesOf(name), ", "), "it has none"))})
			continue
		}
		iri := dataset.AttributeIRIs[name]
		policies = append(policies, jsonObject{"uid": schema.OutputAttribute(stem+"attribute", dataset.IRI, "", name), "inheritFrom": oneOrAll(parents),
			"target": iri, "output": schema.OutputAttribute(output, dataset.IRI, "", name)})
	}
	if policies == nil {
		return Conversion{}, refusal(ErrInvalid, policy.Position{}, "no-effect", "no attribute of %s has a semantic type that %s has a method for", dataset.Name, regulation.Acronym)
	}
	for _, p := range policies {
		p["@context"] = []string{"http://www.w3.org/ns/odrl.jsonld", vocab.MOSAICrOWN + "namespace.jsonld"}
	}
	result.Content, err = json.MarshalIndent(policies, "", "  ")
	result.Content = append(result.Content, '\n')
	return result, err
}

func template(uid string, regulation metapolicy.Regulation, key string, options ProduceOptions) jsonObject {
	var methods []jsonObject
	for _, method := range regulation.Methods[key] {
		methods = append(methods, jsonObject{"leftOperand": "mosaicrown:method", "operator": "eq", "rightOperand": jsonObject{"@value": method, "@type": "xsd:string"}})
	}
	refinement, label := methods[0], regulation.Acronym
	if len(methods) > 1 {
		refinement = jsonObject{"andSequence": jsonObject{"@list": methods}}
	}
	if regulation.Area != "" {
		label += " (" + regulation.Area + ")"
	}
	return jsonObject{"uid": uid, "dct:conformsTo": label, "permission": []jsonObject{{
		"assignee": options.Subject, "purpose": cmp.Or(options.Purpose, "Any"),
		"action": jsonObject{"rdf:value": jsonObject{"@id": "odrl:derive"}, "refinement": refinement},
	}}}
}

func oneOrAll(texts []string) any {
	if len(texts) == 1 {
		return texts[0]
	}
	return texts
}

// typesOf returns the names of an attribute's semantic types.
func (m Metadata) typesOf(attribute string) (types []string) {
	for _, value := range slices.Concat(m.Attributes[attribute]["semanticType"], m.Attributes[attribute]["type"]) {
		if text, isText := value.(string); isText && vocab.CheckIRI(text) == nil {
			types = append(types, vocab.LocalName(text))
		} else if isText {
			types = append(types, text)
		}
	}
	return types
}

// Dataprocessor returns a plan that has one output as the input of MOSAICrOWN's dataprocessor.
// That form has no parameters, and takes one column at a time.
func (p Plan) Dataprocessor(dataset Metadata) (json.RawMessage, error) {
	type wrapping struct {
		Column  string   `json:"column_name"`
		Methods []string `json:"dwt"`
		Type    string   `json:"type"`
	}
	if p.Decision == policy.Denied || len(p.Outputs) > 1 {
		return nil, refusal(ErrInvalid, policy.Position{}, codeBadValue, "a dataprocessor takes a plan that is not denied and has one output; name the output")
	}
	wrappings := []*wrapping{}
	var regulations []string
	for _, output := range p.Outputs {
		for _, step := range output.Steps {
			if !fitsDataprocessor(step) {
				return nil, refusal(ErrInvalid, step.Rule.Source, "unsupported", "the dataprocessor's form cannot say this use of %s: it has only methods on single, named columns, without parameters", step.Method)
			}
			for _, name := range step.Attributes {
				i := slices.IndexFunc(wrappings, func(w *wrapping) bool { return w.Column == name })
				if i < 0 {
					i, wrappings = len(wrappings), append(wrappings, &wrapping{Column: name, Type: strings.ToLower(cmp.Or(dataset.typesOf(name)...))})
				}
				wrappings[i].Methods = append(wrappings[i].Methods, step.Method)
			}
			if step.Regulation != "" && !slices.Contains(regulations, step.Regulation) {
				regulations = append(regulations, step.Regulation)
			}
		}
	}
	return json.Marshal(jsonObject{"data_wrapping": wrappings, "privacy_acr": strings.Join(regulations, ", ")})
}

func fitsDataprocessor(step Step) bool {
	plain, err := protect.Parse(step.Method, nil)
	return err == nil && len(step.Attributes) > 0 && step.Method != "keep" && protect.NewColumn(step.Method, nil) == "" &&
		reflect.DeepEqual(parametersOf(plain), step.Parameters)
}
