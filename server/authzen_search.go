package server

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"slices"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/internal/jsontree"
)

const maxSearchPage = 1000

// cursor is a page token. It has the last name and no offset, so that a write between two pages neither repeats nor skips one.
type cursor struct {
	Search []byte `json:"s"`
	After  string `json:"a"`
	Limit  int    `json:"l"`
}

func (s *server) search(c *gin.Context, entity string) error {
	var evaluation engine.Evaluation
	var entityType, token string
	var limit int
	var isPaged bool
	err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) {
		evaluation, isPaged = d.evaluation(root, nil, entity), member(root, "page") != nil
		entityType = cmp.Or(member(member(root, entity), "type"), root).Text
		for key, target := range (fields{"token": &token, "limit": &limit}) {
			if found := member(member(root, "page"), key); found != nil {
				d.value(found, target)
			}
		}
	})
	if err != nil {
		return err
	}
	asked, _ := json.Marshal([]any{entity, evaluation}) // it came from JSON
	hash := sha256.Sum256(asked)
	at := cursor{Search: hash[:9], Limit: limit}
	if token != "" {
		text, err := base64.RawURLEncoding.DecodeString(token)
		if at.Search = nil; err != nil || json.Unmarshal(text, &at) != nil || !slices.Equal(at.Search, hash[:9]) || cmp.Or(limit, at.Limit) != at.Limit {
			return badRequest("page.token is not one of this search; nothing else may change between two pages")
		}
	}
	if at.Limit < 0 {
		return badRequest("page.limit is not negative")
	}
	names, err := s.engine.Allowed(c.Request.Context(), evaluation)
	if err != nil {
		return asBadRequest(err)
	}
	start, isThere := slices.BinarySearch(names, at.After)
	if isThere {
		start++
	}
	end, next := min(len(names), start+min(cmp.Or(at.Limit, maxSearchPage), maxSearchPage)), ""
	if end < len(names) {
		at.After = names[end-1]
		text, _ := json.Marshal(at) // plain data, which always marshal
		next = base64.RawURLEncoding.EncodeToString(text)
	}
	results := []gin.H{}
	for _, name := range names[start:end] {
		if entity == "action" {
			results = append(results, gin.H{"name": name})
		} else {
			results = append(results, gin.H{"type": entityType, "id": name})
		}
	}
	if !isPaged && next == "" {
		return answer(c, gin.H{"results": results}, nil)
	}
	return answer(c, gin.H{"page": gin.H{"next_token": next, "count": len(results), "total": len(names)}, "results": results}, nil)
}
