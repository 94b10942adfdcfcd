package server

import (
	"encoding/json"
	"mime"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"strconv"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
)

const csvType = "text/csv; charset=utf-8"

func (s *server) routeIngestions(api *gin.RouterGroup) {
	api.POST("/ingestions/plan", askers, s.handle(s.plan))
	api.POST("/ingestions", only(engine.Owner, engine.Consumer), s.handle(s.ingest))
}

func (s *server) plan(c *gin.Context) error {
	var r engine.IngestRequest
	var format string
	err := decodeBody(c, maxRequestSize, func(d *decoder, root *jsontree.Node) {
		d.object(root, fields{"subject": &r.Subject, "object": &r.Object, "purpose": &r.Purpose, "context": &r.Context, "output": &r.Output, "format": &format})
		if format != "" && format != "dataprocessor" {
			d.refuse(root.Get("format"), `the only other format is "dataprocessor"`)
		}
	})
	if err != nil {
		return err
	}
	plan, err := s.engine.Plan(c.Request.Context(), r)
	if err != nil || format == "" || plan.Decision == policy.Denied {
		return answer(c, plan, err)
	}
	dataset, err := s.engine.Metadata(c.Request.Context(), policy.Request{Object: r.Object})
	if err != nil {
		return err
	}
	input, err := plan.Dataprocessor(dataset)
	return answer(c, input, err)
}

func (s *server) ingest(c *gin.Context) error {
	var r engine.IngestRequest
	whole := negotiate(c.GetHeader("Accept"), []string{"text/csv", "multipart/mixed"}) == "multipart/mixed"
	options := engine.IngestOptions{Name: "body"}
	err := parameters(c, fields{"subject": &r.Subject, "object": &r.Object, "purpose": &r.Purpose, contextParameter: &r.Context, "output": &r.Output,
		"raw": &options.Raw, "virtual": &options.Virtual})
	if err != nil {
		return err
	}
	table, err := body(c, maxTableSize)
	if err != nil {
		return err
	}
	options.Single = !whole && !options.Virtual
	ingestion, err := s.engine.Ingest(c.Request.Context(), r, table, options)
	if err != nil {
		return err
	}
	defer func() { _ = ingestion.Close() }()
	switch {
	case ingestion.Decision == policy.Denied:
		sendDenial(c, policy.Decision{Outcome: policy.Denied, Reason: ingestion.Reason, Detail: ingestion.Detail, Attributes: []string{}, Rules: ingestion.Rules, Revision: ingestion.Revision})
	case whole:
		err = sendParts(c, ingestion)
	case options.Virtual:
		c.PureJSON(http.StatusOK, ingestion)
	default:
		made := ingestion.Tables[0]
		c.Header("Content-Type", csvType)
		c.Header("Tessera-Revision", ingestion.Revision)
		c.Header("Tessera-Rows", strconv.Itoa(made.RowsOut))
		c.Header("Tessera-Decision", decisionHeader(policy.Decision{Outcome: ingestion.Decision, Reason: ingestion.Reason, Rules: ingestion.Rules, Obligations: ingestion.Obligations}))
		made.Columns = nil
		c.Header("Tessera-Report", asciiJSON(made))
		_, err = made.CSV.WriteTo(c.Writer)
	}
	return err
}

// sendParts answers with the report as JSON, and then each table.
func sendParts(c *gin.Context, ingestion engine.Ingestion) error {
	parts := multipart.NewWriter(c.Writer)
	c.Header("Content-Type", mime.FormatMediaType("multipart/mixed", map[string]string{"boundary": parts.Boundary()}))
	part, err := parts.CreatePart(textproto.MIMEHeader{"Content-Type": {"application/json"}})
	if err == nil {
		err = json.NewEncoder(part).Encode(ingestion)
	}
	for _, table := range ingestion.Tables {
		if err == nil {
			part, err = parts.CreatePart(textproto.MIMEHeader{"Content-Type": {csvType}})
		}
		if err == nil {
			_, err = table.CSV.WriteTo(part)
		}
	}
	if err != nil {
		return err
	}
	return parts.Close()
}
