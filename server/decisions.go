package server

import (
	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
)

const (
	maxRequestSize = 1 << 20
	maxBatchSize   = 8 << 20
)

func (s *server) routeDecisions(api *gin.RouterGroup) {
	api.POST("/decisions", askers, s.handle(s.decide))
	api.POST("/sql", askers, s.handle(s.sql))
	api.POST("/decisions/batch", askers, s.handle(s.decideBatch))
}

var requestKeys = []string{"at_least", "attributes", "context", "dialect", "explain", "object", "operation", "purpose", "subject"}

func (d *decoder) request(n *jsontree.Node) (r policy.Request) {
	// A map of these for each request would take as long as reading it.
	d.members(n, requestKeys, []any{&r.AtLeast, &r.Attributes, &r.Context, &r.Dialect, &r.Explain, &r.Object, &r.Operation, &r.Purpose, &r.Subject})
	return r
}

func (s *server) decide(c *gin.Context) error {
	var request policy.Request
	if err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) { request = d.request(root) }); err != nil {
		return err
	}
	decision, err := s.engine.Decide(c.Request.Context(), request)
	if err == nil {
		sendDecision(c, &decision)
	}
	return err
}

func (s *server) decideBatch(c *gin.Context) error {
	var requests []policy.Request
	err := decodeBody(c, maxBatchSize, func(d *decoder, root *jsontree.Node) {
		d.object(root, fields{"requests": func(list *jsontree.Node) { requests = decodeList(d, list, d.request) }})
		if requests == nil && len(d.problems) == 0 {
			d.refuse(root, `the field "requests" is needed`)
		}
	})
	if err != nil {
		return err
	}
	decisions, err := s.engine.DecideBatch(c.Request.Context(), requests)
	return answer(c, gin.H{"decisions": decisions}, err)
}

func (s *server) sql(c *gin.Context) error {
	var r engine.SQLRequest
	err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) {
		d.object(root, fields{"subject": &r.Subject, "purpose": &r.Purpose, "operation": &r.Operation, "query": &r.Query,
			"context": &r.Context, "dialect": &r.Dialect, "at_least": &r.AtLeast})
	})
	if err != nil {
		return err
	}
	result, err := s.engine.SQL(c.Request.Context(), r)
	return answer(c, result, err)
}
