package engine

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

const (
	tokenPrefix = "tsr_"
	tokenLength = len(tokenPrefix) + 26
)

// Token lets its bearer call as a subject in a role.
type Token struct {
	ID      string `json:"id"`
	Subject string `json:"subject"`
	// SubjectIRI is set if the market had that subject when the token was made.
	SubjectIRI string    `json:"subject_iri,omitempty"`
	Role       Role      `json:"role"`
	Created    time.Time `json:"created_at"`
	// Expires is zero for a token that does not.
	Expires time.Time `json:"expires_at,omitzero"`
	// Secret and Revision are set only by CreateToken. The store has just the secret's hash.
	Secret   string `json:"token,omitempty"`
	Revision string `json:"revision,omitempty"`
}

func tokenOf(stored ledger.Token) Token {
	return Token{ID: stored.ID, Subject: stored.Subject, SubjectIRI: stored.SubjectIRI, Role: Role(stored.Role), Created: stored.Created, Expires: stored.Expires}
}

// CreateToken makes a token for a Subject and a Role, which Expires if that is set.
// All tokens for one subject in the role Owner have the same datasets and documents.
func (e *Engine) CreateToken(ctx context.Context, wanted Token) (token Token, err error) {
	defer func() {
		e.auditWrite(ctx, auditEntry{Event: "token-create", Token: &auditedToken{token.ID, wanted.Subject, wanted.Role}, Revision: token.Revision}, err)
	}()
	if err := cmp.Or(callerOf(ctx).may("make tokens"), checkToken(wanted)); err != nil {
		return Token{}, classify(err)
	}
	secret := tokenPrefix + rand.Text()[:tokenLength-len(tokenPrefix)]
	stored := ledger.Token{
		ID: strings.ToLower(rand.Text()[:12]), Subject: norm.NFC.String(wanted.Subject), Role: schema.Role(wanted.Role),
		Created: time.Now().UTC().Truncate(time.Second), Expires: wanted.Expires.UTC(), Hash: ledger.HashOf(secret),
	}
	err = e.atOneRevision(ctx, func(session *lookup.Session) error {
		found, err := session.Find(ctx, schema.Subject, stored.Subject)
		if found != nil {
			stored.Subject, stored.SubjectIRI = found.Name, found.IRI
		}
		return err
	})
	if err != nil {
		return Token{}, classify(err)
	}
	revision, err := e.commitTokens(ctx, ledger.Commit{Issue: []ledger.Token{stored}})
	if err != nil {
		return Token{}, err
	}
	token = tokenOf(stored)
	token.Secret, token.Revision = secret, revision
	return token, nil
}

func checkToken(t Token) error {
	var c requestCheck
	if strings.ContainsFunc(c.name("subject", t.Subject), unicode.IsControl) {
		c.refuse("subject", codeBadValue, "this holds a control character")
	}
	if !slices.Contains(roles, t.Role) {
		c.refuse("role", codeBadValue, "%.40q is not one of the roles %v", t.Role, roles)
	}
	if !t.Expires.IsZero() && (!t.Expires.After(time.Now()) || t.Expires.UTC().Year() > 9999) {
		c.refuse("expires_at", codeBadValue, "this is not a time to come")
	}
	if len(c.problems) > 0 {
		return c.problems
	}
	return nil
}

func (e *Engine) commitTokens(ctx context.Context, commit ledger.Commit) (revision string, err error) {
	err = e.inTurn(ctx, func(w *writer) error {
		commit.Touched = []schema.Touch{schema.TouchOf(schema.TouchesTokens)}
		if err := w.commit(ctx, commit); err != nil {
			return err
		}
		w.tokens = slices.DeleteFunc(slices.Concat(w.tokens, commit.Issue), func(t ledger.Token) bool { return t.ID == commit.Revoke })
		revision = string(w.at)
		return nil
	})
	return revision, classify(err)
}

// Tokens lists the tokens, the oldest first.
func (e *Engine) Tokens(ctx context.Context) ([]Token, error) {
	if err := callerOf(ctx).may("list tokens"); err != nil {
		return nil, err
	}
	stored, err := e.ledger.Tokens(ctx)
	tokens := make([]Token, len(stored))
	for i := range stored {
		tokens[i] = tokenOf(stored[i])
	}
	slices.SortFunc(tokens, func(a, b Token) int { return cmp.Or(a.Created.Compare(b.Created), cmp.Compare(a.ID, b.ID)) })
	return tokens, classify(err)
}

// RevokeToken ends a token, from the very next call on.
func (e *Engine) RevokeToken(ctx context.Context, id string) (revision string, err error) {
	// Whoever mixes up a token and its ID must not get the token into the audit log.
	entry := auditEntry{Event: "token-revoke"}
	defer func() { entry.Revision = revision; e.auditWrite(ctx, entry, err) }()
	if err := callerOf(ctx).may("revoke tokens"); err != nil {
		return "", err
	}
	tokens, err := e.Tokens(ctx)
	i := slices.IndexFunc(tokens, func(t Token) bool { return t.ID == id })
	if err != nil || i < 0 {
		return "", cmp.Or(err, refusal(ErrNotFound, policy.Position{}, "not-found", "there is no token with this id"))
	}
	entry.Token = &auditedToken{id, tokens[i].Subject, tokens[i].Role}
	return e.commitTokens(ctx, ledger.Commit{Revoke: id})
}

// Authenticate returns who a token's bearer is, or ErrUnauthenticated.
func (e *Engine) Authenticate(ctx context.Context, secret string) (Caller, error) {
	if len(secret) != tokenLength || !strings.HasPrefix(secret, tokenPrefix) {
		return Caller{}, ErrUnauthenticated
	}
	var token *ledger.Token
	err := e.atOneRevision(ctx, func(session *lookup.Session) (err error) {
		token, err = session.Token(ctx, ledger.HashOf(secret))
		return err
	})
	switch {
	case err != nil:
		return Caller{}, classify(err)
	case token == nil || (!token.Expires.IsZero() && !time.Now().Before(token.Expires)):
		return Caller{}, ErrUnauthenticated
	}
	return Caller{Subject: token.Subject, Role: Role(token.Role), TokenID: token.ID, subjectIRI: token.SubjectIRI}, nil
}
