// Package server is Tessera's HTTP API. /openapi.yaml describes it.
package server

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"log/slog"
	"maps"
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
	// RateLimit is how many requests a second one token may make. The default is DefaultRateLimit.
	RateLimit int
	// PublicURL is the address that AuthZEN's metadata give. By default it is the one that they were asked at.
	PublicURL string
}

type server struct {
	engine               *engine.Engine
	log                  *slog.Logger
	adminHash            [sha256.Size]byte
	options              Options
	byToken, wrongTokens *limiter
}

// New returns the API of an engine.
func New(e *engine.Engine, options Options) (http.Handler, error) {
	if strings.TrimSpace(options.AdminToken) == "" {
		return nil, errors.New("the server needs an admin token")
	}
	s := &server{engine: e, log: options.Log, adminHash: sha256.Sum256([]byte(strings.TrimSpace(options.AdminToken)))}
	s.options, s.byToken = options, newLimiter(cmp.Or(max(options.RateLimit, 0), DefaultRateLimit), "for one token")
	s.wrongTokens = newLimiter(maxWrongTokens, "with a wrong token from one address")
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	router := newRouter()
	s.routeMetrics(router)
	router.Use(s.recover)
	router.NoRoute(s.handle(s.authenticate), noRoute)
	router.NoMethod(s.handle(s.authenticate), func(c *gin.Context) {
		refuse(c, http.StatusMethodNotAllowed, "this route takes "+c.Writer.Header().Get("Allow"))
	})
	s.routeHealth(router)
	routeConsole(router)
	api := router.Group("/v1", s.handle(s.authenticate))
	s.routeDecisions(api)
	s.routeRead(api)
	s.routeIngestions(api)
	s.routeDocuments(api)
	s.routeAnalysis(api)
	s.routeTokens(api)
	s.routeBackup(api)
	s.routeAuthZEN(router)
	s.routeCatalog(router, api)
	return router, nil
}

func noRoute(c *gin.Context) {
	refuse(c, http.StatusNotFound, "there is no such route; /openapi.yaml lists them")
}

// answer sends a value as JSON, unless there is an error.
func answer(c *gin.Context, value any, err error) error {
	if err == nil {
		c.PureJSON(http.StatusOK, value)
	}
	return err
}

// inertHeaders keep a browser from taking an answer for a page, since a stored document is users' text.
var inertHeaders = http.Header{"X-Content-Type-Options": {"nosniff"}, "Content-Security-Policy": {"default-src 'none'; sandbox"}, "Cache-Control": {"no-store"}}

func newRouter() *gin.Engine {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	router.ForwardedByClientIP, router.RedirectTrailingSlash, router.HandleMethodNotAllowed = false, false, true
	router.Use(func(c *gin.Context) {
		maps.Copy(c.Writer.Header(), inertHeaders)
	})
	return router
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
