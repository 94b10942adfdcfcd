package server

import (
	"context"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/internal/jsontree"
)

func (s *server) routeAnalysis(api *gin.RouterGroup) {
	owners := only(engine.Owner)
	api.POST("/who", owners, s.handle(s.question(s.engine.Who)))
	api.POST("/what", only(engine.Owner, engine.Consumer), s.handle(s.question(s.engine.What)))
	api.POST("/check", owners, s.handle(s.check))
	api.POST("/test", owners, s.handle(s.test))
	api.POST("/diff", owners, s.handle(s.diff))
}

func (s *server) question(ask func(context.Context, engine.Question) (engine.List[engine.Access], error)) func(*gin.Context) error {
	return func(c *gin.Context) error {
		var q engine.Question
		err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) {
			d.object(root, withPage(&q.Page, fields{"subject": &q.Subject, "object": &q.Object, "attributes": &q.Attributes,
				"operation": &q.Operation, "purpose": &q.Purpose, "context": &q.Context, "any_context": &q.AnyContext}))
		})
		if err != nil {
			return err
		}
		list, err := ask(c.Request.Context(), q)
		return answer(c, list, err)
	}
}

func (s *server) check(c *gin.Context) error {
	var options engine.CheckOptions
	err := decodeBody(c, maxWriteBody, func(d *decoder, root *jsontree.Node) {
		d.object(root, d.withWrite(&options.Pending, withPage(&options.Page, fields{"document": &options.Document})))
	})
	if err != nil {
		return err
	}
	list, err := s.engine.Check(c.Request.Context(), options)
	return answer(c, list, err)
}

func (s *server) diff(c *gin.Context) error {
	var write engine.Write
	var page engine.Page
	err := decodeBody(c, maxWriteBody, func(d *decoder, root *jsontree.Node) { d.object(root, d.withWrite(&write, withPage(&page, fields{}))) })
	if err != nil {
		return err
	}
	differences, err := s.engine.Diff(c.Request.Context(), write, page)
	return answer(c, differences, err)
}

func (s *server) test(c *gin.Context) error {
	var cases []engine.Case
	var page engine.Page
	err := decodeBody(c, maxBatchSize, func(d *decoder, root *jsontree.Node) {
		d.object(root, withPage(&page, fields{"cases": func(list *jsontree.Node) { cases = decodeList(d, list, d.testCase) }}))
	})
	if err != nil {
		return err
	}
	report, err := s.engine.Test(c.Request.Context(), cases, page)
	return answer(c, report, err)
}

func (d *decoder) testCase(n *jsontree.Node) (c engine.Case) {
	d.object(n, fields{"name": &c.Name, "subject": &c.Subject, "object": &c.Object, "attributes": &c.Attributes, "operation": &c.Operation,
		"purpose": &c.Purpose, "context": &c.Context, "expect": (*string)(&c.Expect), "reason": (*string)(&c.Reason), "filter": &c.Filter})
	return c
}
