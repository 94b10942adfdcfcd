package server

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/jsontree"
)

const authzenBase = "/access/v1"

func (s *server) routeAuthZEN(router *gin.Engine) {
	router.GET("/.well-known/authzen-configuration", echoRequestID, s.authzenMetadata)
	access := router.Group(authzenBase, echoRequestID, s.handle(s.authenticate), askers)
	access.POST("/evaluation", s.handle(func(c *gin.Context) error { return s.evaluate(c, false) }))
	access.POST("/evaluations", s.handle(func(c *gin.Context) error { return s.evaluate(c, true) }))
	for _, entity := range []string{"subject", "resource", "action"} {
		access.POST("/search/"+entity, s.handle(func(c *gin.Context) error { return s.search(c, entity) }))
	}
}

func echoRequestID(c *gin.Context) { c.Header("X-Request-ID", c.GetHeader("X-Request-ID")) }

func (s *server) authzenMetadata(c *gin.Context) {
	base := cmp.Or(strings.TrimSuffix(s.options.PublicURL, "/"), map[bool]string{false: "http://", true: "https://"}[c.Request.TLS != nil]+c.Request.Host)
	metadata := gin.H{"policy_decision_point": base}
	for key, path := range map[string]string{"access_evaluation": "/evaluation", "access_evaluations": "/evaluations",
		"search_subject": "/search/subject", "search_resource": "/search/resource", "search_action": "/search/action"} {
		metadata[key+"_endpoint"] = base + authzenBase + path
	}
	c.JSON(http.StatusOK, metadata)
}

// member returns a member of an object, or nil if either is absent or null.
func member(n *jsontree.Node, key string) *jsontree.Node {
	if n == nil || n.Get(key) == nil || n.Get(key).Kind == jsontree.Null {
		return nil
	}
	return n.Get(key)
}

// evaluation reads one, whose parts default to those of the whole request. AuthZEN has unknown fields ignored.
// The entity that is searched for needs no id.
func (d *decoder) evaluation(n, defaults *jsontree.Node, searched string) (e engine.Evaluation) {
	d.is(n, jsontree.Object)
	part := func(key string) *jsontree.Node { return cmp.Or(member(n, key), member(defaults, key)) }
	text := func(entity, key string) (value string) {
		if found := member(part(entity), key); found != nil {
			d.value(found, &value)
		}
		if value == "" {
			d.refuse(cmp.Or(part(entity), n), "%s.%s is needed", entity, key)
		}
		return value
	}
	text("subject", "type")
	e.Type = text("resource", "type")
	for entity, id := range map[string]*string{"subject": &e.Subject, "resource": &e.Object, "action": &e.Operation} {
		if entity != searched {
			*id = text(entity, map[bool]string{true: "name", false: "id"}[entity == "action"])
		}
	}
	if properties := member(part("resource"), "properties"); properties != nil {
		d.value(properties, &e.Row)
		if attributes := member(properties, "attributes"); attributes != nil {
			d.value(attributes, &e.Attributes)
		}
	}
	if context := part("context"); context != nil {
		d.value(context, &e.Context)
		if purpose := member(context, "purpose"); purpose != nil {
			d.value(purpose, &e.Purpose)
		}
		delete(e.Context, "purpose")
	}
	for key, value := range e.Context {
		// A structure is there, and compares with nothing.
		if items, _ := value.([]any); isStructure(value) || slices.ContainsFunc(items, isStructure) {
			e.Context[key] = policy.Value{Unreadable: true}
		}
	}
	return e
}

func isStructure(value any) bool {
	object, isObject := value.(map[string]any)
	return isObject && !slices.Equal(slices.Sorted(maps.Keys(object)), []string{"unit", "value"})
}

func (s *server) evaluate(c *gin.Context, takesBatch bool) error {
	var evaluations []engine.Evaluation
	var faults []policy.Problems
	var stopAt *bool
	err := decodeBody(c, maxBatchSize, func(d *decoder, root *jsontree.Node) {
		list := member(root, "evaluations")
		if !takesBatch || list == nil || (d.is(list, jsontree.Array) && len(list.Children) == 0) {
			evaluations = []engine.Evaluation{d.evaluation(root, nil, "")}
			return
		}
		stopAt = d.semantic(member(member(root, "options"), "evaluations_semantic"))
		for _, item := range list.Children[:min(len(list.Children), engine.MaxBatch+1)] {
			var own decoder
			evaluation := own.evaluation(item, root, "")
			if faults = append(faults, own.problems); own.problems != nil {
				// The engine finds nothing to allow in it.
				evaluation = engine.Evaluation{}
			}
			evaluations = append(evaluations, evaluation)
		}
	})
	if err != nil {
		return err
	}
	verdicts, err := s.engine.Evaluate(c.Request.Context(), evaluations, stopAt)
	switch {
	case err != nil:
		return err
	case faults == nil:
		return answer(c, authzenDecision(verdicts[0]), asBadRequest(verdicts[0].Err))
	}
	decisions := make([]gin.H, len(verdicts))
	for i, verdict := range verdicts {
		if faults[i] != nil {
			verdict.Err = faults[i]
		}
		decisions[i] = authzenDecision(verdict)
	}
	return answer(c, gin.H{"evaluations": decisions}, nil)
}

func (d *decoder) semantic(n *jsontree.Node) (stopAt *bool) {
	switch {
	case n == nil || n.Text == "execute_all":
		return nil
	case n.Text != "deny_on_first_deny" && n.Text != "permit_on_first_permit":
		d.refuse(n, "the semantics are execute_all, deny_on_first_deny and permit_on_first_permit")
	}
	return new(n.Text == "permit_on_first_permit")
}

// asBadRequest makes invalid input a 400, since AuthZEN has no 422.
func asBadRequest(err error) error {
	if problems := (policy.Problems)(nil); errors.Is(err, engine.ErrInvalid) && errors.As(err, &problems) {
		return problems
	}
	return err
}

// authzenDecision adds nothing to a plain yes or no.
func authzenDecision(v engine.Verdict) gin.H {
	context := gin.H{}
	if v.Err != nil {
		problem := publicProblem(asBadRequest(v.Err))
		return gin.H{"decision": false, "context": gin.H{"error": gin.H{"status": problem.Status, "message": problem.Detail}}}
	}
	if v.Filter != nil {
		context["filter"] = v.Filter
	}
	if len(v.Obligations) > 0 {
		context["obligations"] = v.Obligations
	}
	if len(context) == 0 {
		return gin.H{"decision": v.Allowed}
	}
	return gin.H{"decision": v.Allowed, "context": context}
}
