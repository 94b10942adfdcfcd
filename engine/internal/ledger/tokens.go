package ledger

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"time"

	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/store"
	"example.com/tessera/vocab"
)

// Token is what is stored of a token.
type Token struct {
	ID      string      `json:"id"`
	Subject string      `json:"subject"`
	Role    schema.Role `json:"role"`
	// SubjectIRI is set if the subject was registered when the token was made. A later one of that name is not it.
	SubjectIRI string    `json:"subject_iri,omitempty"`
	Created    time.Time `json:"created"`
	Expires    time.Time `json:"expires,omitzero"`
	// Hash is stored beside the rest, and read only with all Contents.
	Hash string `json:"-"`
}

// HashOf returns what a token is found by. Tokens are random and long, so a plain hash is enough.
func HashOf(secret string) string { return digest([]byte(secret)) }

func tokenIRI(id string) vocab.Term { return vocab.IRI(vocab.Tessera + "token:" + url.PathEscape(id)) }

func (c Commit) tokenCalls() (calls []queries.Call) {
	for _, token := range c.Issue {
		about, _ := json.Marshal(token) // its times were checked
		calls = append(calls, queries.Call{Name: "token_issue", Args: queries.Args{"token": tokenIRI(token.ID), "hash": vocab.Text(token.Hash), "about": vocab.Text(string(about))}})
	}
	if c.Revoke != "" {
		calls = append(calls, queries.Call{Name: "token_revoke", Args: queries.Args{"token": tokenIRI(c.Revoke)}})
	}
	return calls
}

// ReadTokens reads the rows of token.rq or tokens.rq.
func ReadTokens(rows []store.Row) ([]Token, error) {
	tokens := make([]Token, len(rows))
	for i, row := range rows {
		if err := json.Unmarshal([]byte(row["about"].Value), &tokens[i]); err != nil {
			return nil, fmt.Errorf("%w: the stored token %s is damaged: %w", store.ErrUnavailable, row["token"].Value, err)
		}
		tokens[i].Hash = row["hash"].Value
	}
	return tokens, nil
}

// Tokens returns all tokens.
func (l *Ledger) Tokens(ctx context.Context) ([]Token, error) {
	answer, err := l.Select(ctx, "tokens", nil)
	if err != nil {
		return nil, err
	}
	return ReadTokens(answer.Rows)
}
