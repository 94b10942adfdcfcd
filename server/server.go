// Package server is Tessera's HTTP API. /openapi.yaml describes it.
package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
)

// Options configure the API.
type Options struct {
	// AdminToken is the bearer token that may do everything. It must be set.
	AdminToken string
	// Log receives the causes of failures. Nil is silent.
	Log *slog.Logger
}

type server struct {
	engine    *engine.Engine
	log       *slog.Logger
	adminHash [sha256.Size]byte
}

// New returns the API of an engine.
func New(e *engine.Engine, options Options) (http.Handler, error) {
	if strings.TrimSpace(options.AdminToken) == "" {
		return nil, errors.New("the server needs an admin token")
	}
	s := &server{engine: e, log: options.Log, adminHash: sha256.Sum256([]byte(strings.TrimSpace(options.AdminToken)))}
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	router := newRouter()
	router.Use(s.recover)
	router.NoRoute(s.authenticate, func(c *gin.Context) {
		refuse(c, http.StatusNotFound, "there is no such route; /openapi.yaml lists them")
	})
	router.NoMethod(s.authenticate, func(c *gin.Context) {
		refuse(c, http.StatusMethodNotAllowed, "this route takes "+c.Writer.Header().Get("Allow"))
	})
	s.routeHealth(router)
	api := router.Group("/v1", s.authenticate)
	s.routeDecisions(api)
	s.routeRead(api)
	s.routeDocuments(api)
	return router, nil
}

func newRouter() *gin.Engine {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	router.ForwardedByClientIP, router.RedirectTrailingSlash, router.HandleMethodNotAllowed = false, false, true
	router.Use(func(c *gin.Context) {
		// A stored document is users' text, and no browser may take it for a page.
		c.Header("X-Content-Type-Options", "nosniff")
		c.Header("Content-Security-Policy", "default-src 'none'; sandbox")
		c.Header("Cache-Control", "no-store")
	})
	return router
}

func (s *server) authenticate(c *gin.Context) {
	scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	hash := sha256.Sum256([]byte(strings.TrimSpace(token)))
	if !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(hash[:], s.adminHash[:]) != 1 {
		c.Header("WWW-Authenticate", "Bearer")
		refuse(c, http.StatusUnauthorized, `this route needs the header "Authorization: Bearer TOKEN" with a valid token`)
	}
}

func (s *server) recover(c *gin.Context) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case http.ErrAbortHandler:
			panic(cause)
		default:
			s.log.Error("a request panicked", "route", c.FullPath(), "cause", cause, "stack", string(debug.Stack()))
			refuse(c, http.StatusInternalServerError, internalFault)
		}
	}()
	c.Next()
}
