package server

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

const internalFault = "Tessera failed; its log has the cause"

// problemDocument is an RFC 9457 problem.
type problemDocument struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Errors has each fault of the input with its place.
	Errors policy.Problems `json:"errors,omitempty"`
	// Decision is the denial of a read.
	*policy.Decision
}

func refuse(c *gin.Context, status int, detail string) {
	sendProblem(c, problemDocument{Status: status, Detail: detail})
}

func sendProblem(c *gin.Context, problem problemDocument) {
	problem.Type, problem.Title = "about:blank", http.StatusText(problem.Status)
	if problem.Status == http.StatusServiceUnavailable || problem.Status == http.StatusTooManyRequests {
		c.Header("Retry-After", "1")
	}
	if problem.Status == http.StatusUnauthorized {
		c.Header("WWW-Authenticate", "Bearer")
	}
	c.Header("Content-Type", "application/problem+json")
	c.Abort()
	c.PureJSON(problem.Status, problem)
}

var statusOfKind = []struct {
	kind   error
	status int
}{
	{engine.ErrUnreadable, http.StatusBadRequest},
	{engine.ErrUnauthenticated, http.StatusUnauthorized},
	{engine.ErrForbidden, http.StatusForbidden},
	{errTooMany, http.StatusTooManyRequests},
	{engine.ErrCutOff, http.StatusServiceUnavailable},
	{engine.ErrReadOnly, http.StatusForbidden},
	{engine.ErrNotFound, http.StatusNotFound},
	{engine.ErrConflict, http.StatusConflict},
	{engine.ErrPrecondition, http.StatusPreconditionFailed},
	{engine.ErrLimit, http.StatusRequestEntityTooLarge},
	{engine.ErrInvalid, http.StatusUnprocessableEntity},
}

// handle turns a handler's error into a problem. The client learns what was
// wrong with its input; what is wrong with the store or Tessera goes to the log.
func (s *server) handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		err := handler(c)
		if err == nil {
			return
		}
		problem := publicProblem(err)
		if problem.Status >= http.StatusInternalServerError && c.Request.Context().Err() == nil {
			s.log.Error("a request failed", "route", c.FullPath(), "cause", err.Error())
		}
		if c.Writer.Written() {
			// Half an answer must not look like a whole one.
			panic(http.ErrAbortHandler)
		}
		sendProblem(c, problem)
	}
}

func publicProblem(err error) problemDocument {
	problem := problemDocument{Detail: err.Error()}
	errors.As(err, &problem.Errors)
	for _, known := range statusOfKind {
		if errors.Is(err, known.kind) {
			problem.Status = known.status
			return problem
		}
	}
	var tooLarge *http.MaxBytesError
	switch {
	case errors.Is(err, engine.ErrUnavailable):
		return problemDocument{Status: http.StatusServiceUnavailable, Detail: "the store gives no whole, current answer, or the audit log cannot be written; Tessera's log has the cause"}
	case errors.As(err, &tooLarge):
		return problemDocument{Status: http.StatusRequestEntityTooLarge, Detail: fmt.Sprintf("the body may have %d MiB on this route", tooLarge.Limit>>20)}
	case len(problem.Errors) > 0 && problem.Errors[0].Code == "limit":
		problem.Status = http.StatusRequestEntityTooLarge
	case len(problem.Errors) > 0, errors.Is(err, errBadRequest):
		problem.Status = http.StatusBadRequest
	default:
		return problemDocument{Status: http.StatusInternalServerError, Detail: internalFault}
	}
	return problem
}

var errBadRequest = errors.New("the request cannot be read")

func badRequest(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errBadRequest, fmt.Sprintf(format, args...))
}
