package server

import (
	"cmp"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func (s *server) routeCatalog(router *gin.Engine, api *gin.RouterGroup) {
	router.Match([]string{http.MethodGet, http.MethodPost}, "/sparql", s.handle(s.authenticate), s.handle(s.sparql))
	api.GET("/datasets", s.handle(s.datasets))
	// A dataset's name may hold slashes.
	api.GET("/datasets/*path", s.handle(s.metadata))
	api.GET("/terms", s.handle(s.terms))
	api.GET("/vocabulary", s.handle(s.vocabulary))
}

func (s *server) sparql(c *gin.Context) error {
	query, err := queryOf(c)
	if err != nil {
		return err
	}
	results, err := s.engine.Query(c.Request.Context(), query)
	return sendResults(c, results, err)
}

// queryOf reads the three forms of the SPARQL 1.1 Protocol. There is one graph, so parameters that name graphs have no effect.
func queryOf(c *gin.Context) (string, error) {
	values, err := url.ParseQuery(c.Request.URL.RawQuery)
	if err != nil {
		return "", badRequest("%v", err)
	}
	if c.Request.Method == http.MethodPost {
		content, err := wholeBody(c, maxRequestSize)
		if err != nil {
			return "", err
		}
		switch strings.ToLower(c.ContentType()) {
		case "application/sparql-query":
			values.Add("query", string(content))
		case "application/sparql-update":
			values.Add("update", "")
		case "application/x-www-form-urlencoded":
			if values, err = url.ParseQuery(c.Request.URL.RawQuery + "&" + string(content)); err != nil {
				return "", badRequest("%v", err)
			}
		default:
			return "", badRequest("a POST has the type application/sparql-query or application/x-www-form-urlencoded")
		}
	}
	switch {
	case values.Has("update"):
		return "", badRequest("the catalog takes no updates; /v1/documents changes it")
	case len(values["query"]) != 1:
		return "", badRequest("give one query")
	}
	return values.Get("query"), nil
}

func sendResults(c *gin.Context, results engine.Results, err error) error {
	if err != nil {
		return err
	}
	mediaType := negotiate(strings.Join(c.Request.Header.Values("Accept"), ","), results.MediaTypes())
	if mediaType == "" {
		refuse(c, http.StatusNotAcceptable, "these results can be had as "+strings.Join(results.MediaTypes(), ", "))
		return nil
	}
	content, err := results.As(mediaType)
	if strings.HasPrefix(mediaType, "text/") {
		mediaType += "; charset=utf-8"
	}
	if c.Header("Vary", "Accept"); err == nil {
		c.Data(http.StatusOK, mediaType, content)
	}
	return err
}

// negotiate returns the offer that an Accept header likes best, the first of equals, or "".
func negotiate(accept string, offers []string) (best string) {
	if strings.TrimSpace(accept) == "" {
		return offers[0]
	}
	bestQuality := 0.0
	for _, offer := range offers {
		major, _, _ := strings.Cut(offer, "/")
		quality, precision := 0.0, -1
		for item := range strings.SplitSeq(accept, ",") {
			pattern, parameters, _ := mime.ParseMediaType(item)
			if fit := slices.Index([]string{"*/*", major + "/*", offer}, pattern); fit > precision {
				precision = fit
				quality, _ = strconv.ParseFloat(cmp.Or(parameters["q"], "1"), 64)
			}
		}
		// What is asked for by name wins over what a wildcard lets in.
		if quality *= 1 + float64(precision)/1e4; quality > bestQuality {
			best, bestQuality = offer, quality
		}
	}
	return best
}

func (s *server) vocabulary(c *gin.Context) error {
	results, err := s.engine.Vocabulary(c.Request.Context())
	return sendResults(c, results, err)
}

func (s *server) datasets(c *gin.Context) error {
	var search engine.Search
	if err := parameters(c, withPage(&search.Page, fields{"q": &search.Text, "category": &search.Category})); err != nil {
		return err
	}
	list, err := s.engine.Datasets(c.Request.Context(), search)
	return answer(c, list, err)
}

func (s *server) metadata(c *gin.Context) error {
	var request policy.Request
	var found bool
	if request.Object, found = strings.CutSuffix(strings.TrimPrefix(c.Param("path"), "/"), "/metadata"); !found {
		noRoute(c)
		return nil
	}
	if err := parameters(c, requestParameters(&request)); err != nil {
		return err
	}
	metadata, err := s.engine.Metadata(c.Request.Context(), request)
	return answer(c, metadata, err)
}

func (s *server) terms(c *gin.Context) error {
	var kind, text string
	var page engine.Page
	if err := parameters(c, withPage(&page, fields{"kind": &kind, "q": &text})); err != nil {
		return err
	}
	list, err := s.engine.Terms(c.Request.Context(), kind, text, page)
	return answer(c, list, err)
}
