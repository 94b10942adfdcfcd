package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

const (
	maxTableSize = 4 << 30
	// maxDecisionHeader keeps the header within what proxies take.
	maxDecisionHeader = 6 << 10
)

func (s *server) routeRead(api *gin.RouterGroup) { api.POST("/read", askers, s.handle(s.read)) }

func (s *server) read(c *gin.Context) error {
	var request policy.Request
	var raw bool
	into := requestParameters(&request)
	into["object"], into["attributes"], into["at_least"], into["raw"] = &request.Object, &request.Attributes, &request.AtLeast, &raw
	if err := parameters(c, into); err != nil {
		return err
	}
	table, err := body(c, maxTableSize)
	if err != nil {
		return err
	}
	release, err := s.engine.Read(c.Request.Context(), request, table, c.Writer, engine.ReadOptions{Name: "body", Raw: raw, BeforeOutput: func(release engine.Release) {
		c.Header("Content-Type", csvType)
		c.Header("Tessera-Revision", release.Decision.Revision)
		c.Header("Tessera-Rows", strconv.Itoa(release.Rows))
		c.Header("Tessera-Decision", decisionHeader(release.Decision))
	}})
	if err == nil && release.Decision.Outcome == policy.Denied {
		sendDenial(c, release.Decision)
	}
	return err
}

func sendDenial(c *gin.Context, decision policy.Decision) {
	sendProblem(c, problemDocument{Status: http.StatusForbidden, Decision: &decision,
		Detail: strings.TrimSuffix("the request is denied: "+string(decision.Reason)+": "+decision.Detail, ": ")})
}

// decisionHeader is the decision as JSON in ASCII, less the filter's SQL and
// tree. If that is too long, it has only the outcome and says so.
func decisionHeader(d policy.Decision) string {
	summary := gin.H{"decision": d.Outcome, "reason": d.Reason, "rules": d.Rules}
	if d.Filter != nil {
		summary["filter"] = gin.H{"text": d.Filter.Text}
	}
	if len(d.Obligations) > 0 {
		summary["obligations"] = d.Obligations
	}
	if header := asciiJSON(summary); len(header) <= maxDecisionHeader {
		return header
	}
	return fmt.Sprintf(`{"decision":%q,"reason":%q,"detail":"too long for a header; /v1/decisions gives the rules and any obligations"}`, d.Outcome, d.Reason)
}

func asciiJSON(value any) string {
	encoded, _ := json.Marshal(value) // plain data, which always marshal
	var header strings.Builder
	for _, unit := range utf16.Encode([]rune(string(encoded))) {
		if unit < 0x7f {
			header.WriteByte(byte(unit))
		} else {
			fmt.Fprintf(&header, `\u%04x`, unit)
		}
	}
	return header.String()
}
