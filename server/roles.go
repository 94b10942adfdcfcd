package server

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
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
	// No header is trusted to say where a request came from.
	token, address := strings.TrimSpace(token), c.RemoteIP()
	caller := engine.Caller{Subject: "admin", Role: engine.Admin}
	hash := sha256.Sum256([]byte(token))
	if subtle.ConstantTimeCompare(hash[:], s.adminHash[:]) != 1 {
		// A token that has been valid is not kept waiting for its neighbours' mistakes.
		if err := s.wrongTokens.check(address); err != nil && !s.byToken.knows(string(hash[:])) {
			return err
		}
		if caller, err = s.engine.Authenticate(c.Request.Context(), token); errors.Is(err, engine.ErrUnauthenticated) {
			return cmp.Or(s.wrongTokens.take(address), err)
		}
	}
	if err == nil {
		err = s.byToken.take(string(hash[:]))
	}
	if err != nil {
		return err
	}
	caller.Origin = address
	c.Request = c.Request.WithContext(context.WithValue(engine.WithCaller(c.Request.Context(), caller), callerKey{}, caller))
	return nil
}

func callerOf(c *gin.Context) engine.Caller {
	return c.Request.Context().Value(callerKey{}).(engine.Caller)
}

// only refuses all but the admin and some roles, before any body is read.
func only(roles ...engine.Role) gin.HandlerFunc {
	return func(c *gin.Context) {
		if role := callerOf(c).Role; role != engine.Admin && !slices.Contains(roles, role) {
			refuse(c, http.StatusForbidden, fmt.Sprintf("the role %s may not use this route", role))
		}
	}
}

var askers = only(engine.Owner, engine.Enforcer, engine.Consumer)
