package engine

import (
	"context"
	"fmt"
	"slices"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

// Role is what a caller may do.
type Role string

// The roles. Each may browse the catalog.
const (
	// Admin may do everything, and its rules hold market-wide.
	Admin = Role(schema.Admin)
	// Owner declares datasets, writes rules that reach only those, and asks about them.
	Owner = Role(schema.Owner)
	// Editor keeps the vocabulary.
	Editor = Role(schema.Editor)
	// Enforcer asks about any subject, and states the context.
	Enforcer = Role(schema.Enforcer)
	// Consumer asks about itself, and states no context.
	Consumer = Role(schema.Consumer)
)

var roles = []Role{Admin, Owner, Editor, Enforcer, Consumer}

// Caller is who calls the engine.
type Caller struct {
	Subject string `json:"subject"`
	Role    Role   `json:"role"`
	TokenID string `json:"token_id,omitempty"`
	// Origin is the address that a consumer's call came from.
	Origin string `json:"origin,omitempty"`
	// subjectIRI is that of the subject that the token was made for, if it was registered.
	subjectIRI string
}

type callerKey struct{}

// WithCaller returns a context in which the engine acts for a caller, and holds it to its role.
// In a context without one, it acts for the admin.
func WithCaller(ctx context.Context, caller Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

func callerOf(ctx context.Context) Caller {
	if caller, found := ctx.Value(callerKey{}).(Caller); found {
		return caller
	}
	return Caller{Subject: "admin", Role: Admin}
}

func forbidden(format string, args ...any) error {
	return kindError{ErrForbidden, fmt.Errorf(format, args...)}
}

// may returns an error unless the caller is the admin or has one of the roles.
func (c Caller) may(what string, allowed ...Role) error {
	if c.Role == Admin || (c.Subject != "" && slices.Contains(allowed, c.Role)) {
		return nil
	}
	return forbidden("the role %s may not %s", c.Role, what)
}

func (c Caller) author() schema.Author {
	if c.Role == Admin {
		return schema.Author{}
	}
	return schema.Author{Name: c.Subject, Role: schema.Role(c.Role)}
}

func (c Caller) mayRead(author schema.Author) bool { return c.Role == Admin || author == c.author() }

// frame holds a request to what the caller may state, before it is checked.
func (c Caller) frame(r policy.Request) (policy.Request, error) {
	if c.Role != Consumer {
		return r, c.may("ask for decisions", Owner, Enforcer)
	}
	if len(r.Context) > 0 {
		return r, forbidden("a consumer can state no context: its origin comes from the connection, and the time from the clock")
	}
	if r.Subject == "" {
		r.Subject = c.Subject
	}
	if c.Origin != "" {
		r.Context = map[string]any{"origin": c.Origin}
	}
	return r, nil
}

// admit holds a request to the subjects and datasets that the caller may ask about.
func (c Caller) admit(ctx context.Context, session *lookup.Session, r *lookup.Request) error {
	if c.Role != Admin {
		r.Viewer = new(c.author().Owner())
	}
	if err := c.mayAskAs(ctx, session, r.Subject); err != nil {
		return err
	}
	return c.mayAskOn(ctx, session, r.Object)
}

func (c Caller) mayAskAs(ctx context.Context, session *lookup.Session, subject string) error {
	if c.Role != Consumer {
		return nil
	}
	found, err := session.Find(ctx, schema.Subject, subject)
	switch {
	case err != nil:
		return err
	case found == nil && subject == c.Subject:
	case found == nil, c.subjectIRI == "" && found.Name != c.Subject && found.IRI != c.Subject, c.subjectIRI != "" && found.IRI != c.subjectIRI:
		return forbidden("a consumer may ask only about itself, and this token is for %q", c.Subject)
	}
	return nil
}

func (c Caller) mayAskOn(ctx context.Context, session *lookup.Session, dataset string) error {
	if c.Role != Owner {
		return nil
	}
	found, err := session.Find(ctx, schema.Dataset, dataset)
	if found != nil && found.Owner != c.Subject {
		return forbidden("an owner may ask only about its own datasets, and %s is not one of them", found.Name)
	}
	return err
}
