package server

import (
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
)

const (
	// maxSilence is how long a client may send nothing in the middle of a body.
	maxSilence = 30 * time.Second
	// timePerByte is what each byte earns back of that, so that a trickle of less than 10 kB a second ends too.
	timePerByte = 100 * time.Microsecond
)

// body returns the request's body, held to a size.
func body(c *gin.Context, limit int64) (io.Reader, error) {
	if c.Request.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	if encoding := c.GetHeader("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, badRequest("the body must not be compressed")
	}
	return &patientReader{http.MaxBytesReader(c.Writer, c.Request.Body, limit), http.NewResponseController(c.Writer), maxSilence}, nil
}

type patientReader struct {
	io.Reader
	connection *http.ResponseController
	patience   time.Duration
}

func (r *patientReader) Read(p []byte) (int, error) {
	start := time.Now()
	_ = r.connection.SetReadDeadline(start.Add(r.patience)) // not every ResponseWriter has deadlines
	n, err := r.Reader.Read(p)
	r.patience = min(maxSilence, r.patience-time.Since(start)+time.Duration(n)*timePerByte)
	var tooLarge *http.MaxBytesError
	switch {
	case err == nil || errors.Is(err, io.EOF):
		_ = r.connection.SetReadDeadline(time.Time{})
	case !errors.As(err, &tooLarge):
		err = badRequest("its body broke off: %v", err)
	}
	return n, err
}

func wholeBody(c *gin.Context, limit int64) ([]byte, error) {
	reader, err := body(c, limit)
	if err != nil {
		return nil, err
	}
	if length := c.Request.ContentLength; length >= 0 && length < 4096 {
		content := make([]byte, length)
		_, err = io.ReadFull(reader, content)
		return content, err
	}
	return io.ReadAll(reader)
}
