package server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/internal/jsontree"
)

func (s *server) routeTokens(api *gin.RouterGroup) {
	api.GET("/caller", func(c *gin.Context) { c.PureJSON(http.StatusOK, callerOf(c)) })
	api = api.Group("", only())
	api.POST("/tokens", s.handle(s.createToken))
	api.GET("/tokens", s.handle(s.listTokens))
	api.DELETE("/tokens/:id", s.handle(s.revokeToken))
}

func (s *server) createToken(c *gin.Context) error {
	var wanted engine.Token
	err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) {
		expiry := func(read func(text string) (time.Time, error), form string) func(*jsontree.Node) {
			return func(n *jsontree.Node) {
				at, err := read(n.Text)
				if err != nil || at.IsZero() || !wanted.Expires.IsZero() {
					d.refuse(n, "a token has one expiry, and this is %s", form)
				}
				wanted.Expires = at
			}
		}
		d.object(root, fields{
			"subject": &wanted.Subject, "role": (*string)(&wanted.Role),
			"expires_at": expiry(func(text string) (time.Time, error) { return time.Parse(time.RFC3339, text) }, "a time such as 2030-01-01T00:00:00Z"),
			"expires_in": expiry(afterSeconds, "a number of seconds"),
		})
	})
	if err != nil {
		return err
	}
	token, err := s.engine.CreateToken(c.Request.Context(), wanted)
	return answer(c, token, err)
}

func afterSeconds(text string) (time.Time, error) {
	duration, err := time.ParseDuration(text + "s")
	if _, numberErr := strconv.ParseFloat(text, 64); numberErr != nil {
		err = numberErr
	}
	return time.Now().Add(duration), err
}

func (s *server) listTokens(c *gin.Context) error {
	tokens, err := s.engine.Tokens(c.Request.Context())
	return answer(c, gin.H{"tokens": tokens}, err)
}

func (s *server) revokeToken(c *gin.Context) error {
	revision, err := s.engine.RevokeToken(c.Request.Context(), c.Param("id"))
	return answer(c, gin.H{"revision": revision}, err)
}
