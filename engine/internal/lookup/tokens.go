package lookup

import (
	"context"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/queries"
	"example.com/tessera/vocab"
)

// Token returns the token that has a hash, or nil.
func (s *Session) Token(ctx context.Context, hash string) (*ledger.Token, error) {
	tokens, err := ask(ctx, s, "token", hash, func() queries.Args { return queries.Args{"hash": vocab.Text(hash)} }, ledger.ReadTokens, schema.TouchesTokens)
	if len(tokens) != 1 {
		return nil, err
	}
	return &tokens[0], nil
}
