package server

import (
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
)

// validate answers 200 for a write that would be refused, since that is the answer to its question.
func (s *server) validate(c *gin.Context) error {
	var write engine.Write
	if err := decodeBody(c, maxWriteBody, func(d *decoder, root *jsontree.Node) { d.object(root, d.withWrite(&write, fields{})) }); err != nil {
		return err
	}
	receipt, err := s.engine.Validate(c.Request.Context(), write)
	faults := policy.Problems{}
	if err != nil {
		problem := publicProblem(err)
		if problem.Status >= http.StatusInternalServerError {
			return err
		}
		if faults = problem.Errors; faults == nil {
			faults = policy.Problems{{Code: "forbidden", Message: problem.Detail}}
		}
	}
	return answer(c, gin.H{"errors": faults, "warnings": append([]policy.Problem{}, receipt.Warnings...)}, nil)
}

func (s *server) convert(c *gin.Context) error {
	var document engine.Document
	var to string
	if err := parameters(c, fields{"name": &document.Name, "to": &to}); err != nil {
		return err
	}
	content, err := wholeBody(c, engine.MaxWriteSize)
	if err != nil {
		return err
	}
	document.Name, document.MediaType, document.Content = cmp.Or(document.Name, "body"), c.GetHeader("Content-Type"), content
	mediaType := map[string]string{"rules": engine.Rules, "jsonld": engine.JSONLD, "turtle": engine.Turtle}[to]
	if mediaType == "" {
		return badRequest("to is rules, jsonld or turtle")
	}
	result, err := engine.Convert(document, mediaType, engine.ConvertOptions{})
	return answer(c, gin.H{"content": string(result.Content), "content_type": mediaType, "warnings": append([]policy.Problem{}, result.Warnings...)}, err)
}

func (s *server) detect(c *gin.Context) error {
	options := engine.DetectOptions{File: "body"}
	if err := parameters(c, fields{"name": &options.Name, "base": &options.Base}); err != nil {
		return err
	}
	if options.Name == "" {
		return badRequest("name says what the dataset is to be called")
	}
	table, err := body(c, maxTableSize)
	if err != nil {
		return err
	}
	proposal, err := engine.Detect(c.Request.Context(), table, options)
	return answer(c, proposal, err)
}
