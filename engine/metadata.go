package engine

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// Metadata are the properties of a dataset that a caller may see. A value is
// text, an IRI, or a map with the properties of a node that has no IRI.
type Metadata struct {
	Name       string           `json:"name"`
	IRI        string           `json:"iri"`
	Properties map[string][]any `json:"properties"`
	// Attributes has the properties of each attribute.
	Attributes map[string]map[string][]any `json:"attributes"`
	// AttributeIRIs has the IRI of each attribute.
	AttributeIRIs map[string]string `json:"attribute_iris"`
	// Own says that the caller is the dataset's owner or the admin.
	Own bool `json:"own"`
	// Withheld counts the restricted properties that no rule allows.
	Withheld    int                 `json:"withheld"`
	Obligations []policy.Obligation `json:"obligations,omitempty"`
	Revision    string              `json:"revision"`
}

// Metadata returns what the catalog has of the request's Object, and each
// restricted property that a rule on META(Object) allows its Subject. The
// Operation is read and the Purpose Any by default. With no Subject, that is
// the caller; the admin and the dataset's owner then get everything.
func (e *Engine) Metadata(ctx context.Context, request policy.Request) (metadata Metadata, err error) {
	caller, inPerson := callerOf(ctx), request.Subject == ""
	request.Subject, request.Operation, request.Purpose = cmp.Or(request.Subject, caller.Subject), cmp.Or(request.Operation, "read"), cmp.Or(request.Purpose, "Any")
	asker := caller
	if inPerson && len(request.Context) == 0 {
		// Every role may ask on its own behalf, as a consumer does.
		asker.Role = Consumer
	}
	if request, err = asker.frame(request); err != nil {
		return metadata, err
	}
	checked, problems := checkRequest(request, time.Now())
	if checked.OnMetadata, checked.Explain = true, false; len(problems) > 0 {
		return metadata, classify(problems)
	}
	var entries []auditEntry
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		dataset, err := session.Find(ctx, schema.Dataset, checked.Object)
		if dataset == nil {
			return cmp.Or(err, refusal(ErrNotFound, policy.Position{}, "not-found", "there is no dataset %q", checked.Object))
		}
		properties, err := session.Metadata(ctx, dataset.IRI)
		if err = cmp.Or(err, asker.admit(ctx, session, &checked.Request)); err != nil {
			return err
		}
		entries, metadata = nil, Metadata{Name: dataset.Name, IRI: dataset.IRI, Revision: string(session.Revision)}
		metadata.Own = caller.Role == Admin || (caller.Role == Owner && caller.Subject == dataset.Owner)
		allows := func(names ...string) (bool, error) {
			if inPerson && metadata.Own {
				return true, nil
			}
			checked.Attributes = names
			result, err := e.decideIn(ctx, session, checked)
			request.Object = "META(" + dataset.Name + ")"
			entries, metadata.Obligations = append(entries, decisionEntry("metadata", request, result.Decision, err)), append(metadata.Obligations, result.Obligations...)
			return result.Outcome == policy.Granted, err
		}
		return metadata.fill(dataset, properties, allows)
	})
	if err = cmp.Or(classify(err), e.audit(ctx, entries...)); err != nil {
		return Metadata{}, err
	}
	return metadata, nil
}

// fill asks once for each restricted property of the dataset. Those of attributes need a grant of the whole metadata.
func (m *Metadata) fill(dataset *lookup.Thing, properties []lookup.Property, allows func(names ...string) (bool, error)) error {
	m.Properties, m.Attributes = map[string][]any{}, map[string]map[string][]any{}
	m.AttributeIRIs = map[string]string{}
	into := map[string]map[string][]any{"": m.Properties}
	for _, attribute := range dataset.Attributes {
		m.Attributes[attribute.Name], m.AttributeIRIs[attribute.Name] = map[string][]any{}, attribute.IRI
		into[attribute.IRI] = m.Attributes[attribute.Name]
	}
	allowed, withheld := map[string]bool{}, map[string]bool{}
	for _, p := range properties {
		names := schema.PropertyNames(p.Predicate)
		if names == nil {
			continue
		}
		isRestricted := !p.Public || slices.ContainsFunc(p.Parts, func(part lookup.Property) bool { return !part.Public })
		question := names[:1]
		if p.Attribute != "" {
			question = nil
		}
		key := cmp.Or(question...)
		if _, asked := allowed[key]; isRestricted && !asked {
			var err error
			if allowed[key], err = allows(question...); err != nil {
				return err
			}
		}
		if p.Public || allowed[key] {
			into[p.Attribute][names[0]] = append(into[p.Attribute][names[0]], valueOf(p, allowed[key]))
		} else {
			withheld[p.Attribute+" "+names[0]] = true
		}
	}
	m.Withheld = len(withheld)
	return nil
}

func valueOf(p lookup.Property, withRestricted bool) any {
	if p.Value.Kind == vocab.LiteralKind || !strings.HasPrefix(p.Value.Value, schema.BlankPrefix) {
		return p.Value.Value
	}
	parts := map[string][]any{}
	for _, part := range p.Parts {
		if name := vocab.LocalName(part.Predicate); part.Public || withRestricted {
			parts[name] = append(parts[name], valueOf(part, false))
		}
	}
	return parts
}
