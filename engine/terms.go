package engine

import (
	"context"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/vocab"
)

// Term is a thing in one of the four hierarchies.
type Term struct {
	Name string `json:"name"`
	IRI  string `json:"iri"`
	// Parents are the IRIs directly above it, other than Any. Only the admin gets those of a subject.
	Parents []string `json:"parents"`
}

// Terms lists the things of a kind whose names hold a text, those that start with it first. The kinds are
// subject, group, dataset, category, operation and purpose. Groups are for the admin, and subjects for owners and enforcers too.
func (e *Engine) Terms(ctx context.Context, kindName, text string, page Page) (list List[Term], err error) {
	var c requestCheck
	kind, caller := schema.Kind(kindName), callerOf(ctx)
	switch c.page(page); kind {
	case schema.Subject:
		err = caller.may("list subjects", Owner, Enforcer)
	case schema.Group:
		err = caller.may("list groups")
	case schema.Dataset, schema.Category, schema.Operation, schema.Purpose:
	default:
		c.refuse("kind", codeBadValue, "a kind is subject, group, dataset, category, operation or purpose")
	}
	if text = vocab.Fold(c.text("q", text)); len(c.problems) > 0 {
		err = c.problems
	}
	if err != nil {
		return list, classify(err)
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		all, err := session.Names(ctx, kind)
		if err != nil {
			return err
		}
		var first, others []lookup.Named
		for _, named := range all {
			if at := strings.Index(vocab.Fold(named.Name), text); at == 0 {
				first = append(first, named)
			} else if at > 0 {
				others = append(others, named)
			}
		}
		found := pageOf(append(first, others...), page, session)
		var iris []string
		for i := 0; i < len(found.Items) && (kind != schema.Subject || caller.Role == Admin); i++ {
			iris = append(iris, found.Items[i].IRI)
		}
		ancestors, err := session.Ancestors(ctx, iris...)
		list, _ = mapPage(found, func(named lookup.Named) (Term, error) {
			return Term{named.Name, named.IRI, slices.DeleteFunc(append([]string{}, ancestors[named.IRI].Parents...), schema.IsAny)}, nil
		})
		return err
	})
	return list, classify(err)
}
