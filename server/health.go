package server

import (
	_ "embed"
	"net/http"

	"github.com/gin-gonic/gin"
)

//go:embed openapi.yaml
var openAPI []byte

var readMethods = []string{http.MethodGet, http.MethodHead}

func (s *server) routeHealth(router *gin.Engine) {
	router.Match(readMethods, "/healthz", alive)
	router.Match(readMethods, "/readyz", s.handle(s.ready))
	router.GET("/openapi.yaml", func(c *gin.Context) { c.Data(http.StatusOK, "application/yaml", openAPI) })
}

// Starting returns what to serve until the engine is open and loaded: /healthz is 200, and all else 503.
func Starting() http.Handler {
	router := newRouter()
	router.Match(readMethods, "/healthz", alive)
	router.NoRoute(func(c *gin.Context) { refuse(c, http.StatusServiceUnavailable, "Tessera is starting") })
	return router
}

func alive(c *gin.Context) { c.JSON(http.StatusOK, gin.H{"status": "ok"}) }

func (s *server) ready(c *gin.Context) error {
	revision, err := s.engine.Revision(c.Request.Context())
	return answer(c, gin.H{"status": "ok", "revision": revision}, err)
}
