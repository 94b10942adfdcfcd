package server

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsonout"
)

// sendDecision writes a plain yes or no without reflection, since most decisions are one.
func sendDecision(c *gin.Context, d *policy.Decision) {
	if d.Filter != nil || d.Explanation != nil || len(d.Obligations)+len(d.Remedies) > 0 {
		c.PureJSON(http.StatusOK, *d)
		return
	}
	o := jsonout.Start(make([]byte, 0, 256+128*len(d.Rules))).Text("decision", string(d.Outcome)).Text("reason", string(d.Reason)).TextIfAny("detail", d.Detail)
	o = jsonout.List(o.Texts("attributes", d.Attributes), "rules", d.Rules, appendRule).Text("revision", d.Revision)
	c.Data(http.StatusOK, "application/json; charset=utf-8", append(o.End(), '\n'))
}

func appendRule(buffer []byte, rule policy.RuleRef) []byte {
	at := rule.Source
	o := jsonout.Start(buffer).Text("id", rule.ID).Text("name", rule.Name).Text("sign", string(rule.Sign))
	source := jsonout.Start(o.Key("source")).TextIfAny("document", at.Document).NumberIfAny("line", at.Line).NumberIfAny("column", at.Column).TextIfAny("path", at.Path)
	return jsonout.Object(source.End()).End()
}
