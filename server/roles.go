package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
)

type callerKey struct{}

// authenticate puts the caller into the request's context, where the engine holds it to its role.
func (s *server) authenticate(c *gin.Context) (err error) {
	scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return fmt.Errorf(`%w: this route needs the header "Authorization: Bearer TOKEN"`, engine.ErrUnauthenticated)
	}
	token = strings.TrimSpace(token)
	caller := engine.Caller{Subject: "admin", Role: engine.Admin}
	if hash := sha256.Sum256([]byte(token)); subtle.ConstantTimeCompare(hash[:], s.adminHash[:]) != 1 {
		if caller, err = s.engine.Authenticate(c.Request.Context(), token); err != nil {
			return err
		}
	}
	// No header is trusted to say where a request came from.
	caller.Origin = c.RemoteIP()
	c.Set(callerKey{}, caller)
	c.Request = c.Request.WithContext(engine.WithCaller(c.Request.Context(), caller))
	return nil
}

func callerOf(c *gin.Context) engine.Caller { return c.MustGet(callerKey{}).(engine.Caller) }

// only refuses all but the admin and some roles, before any body is read.
func only(roles ...engine.Role) gin.HandlerFunc {
	return func(c *gin.Context) {
		if role := callerOf(c).Role; role != engine.Admin && !slices.Contains(roles, role) {
			refuse(c, http.StatusForbidden, fmt.Sprintf("the role %s may not use this route", role))
		}
	}
}

var askers = only(engine.Owner, engine.Enforcer, engine.Consumer)
