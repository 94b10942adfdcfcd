package store

import (
	"context"
	"fmt"
	"net/url"
)

// BulkLoad adds Turtle to a graph through Oxigraph's bulk loader, which is
// several times as fast as an update. It is not atomic, so the graph must be
// one that nothing reads yet. On another store it fails and adds nothing.
func (c *Client) BulkLoad(ctx context.Context, graph, turtle string) error {
	ctx, cancel := withDefaultTimeout(ctx, c.updateTimeout(len(turtle)))
	defer cancel()
	body, err := c.post(ctx, c.updates, "/store?no_transaction&graph="+url.QueryEscape(graph), "text/turtle", turtle)
	if err == nil && len(body) > 0 {
		err = fmt.Errorf("the answer to a bulk load is not empty: %s", c.excerpt(body))
	}
	if err != nil {
		return c.unavailable(err)
	}
	return nil
}
