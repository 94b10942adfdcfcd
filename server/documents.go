package server

import (
	"encoding/base64"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
	"example.com/tessera/internal/jsontree"
)

// maxWriteBody has room for engine.MaxWriteSize in base64.
const maxWriteBody = 96 << 20

func (s *server) routeDocuments(api *gin.RouterGroup) {
	api = api.Group("", only(engine.Owner, engine.Editor))
	api.POST("/validate", s.handle(s.validate))
	api.POST("/convert", s.handle(s.convert))
	api.POST("/detect", only(engine.Owner), s.handle(s.detect))
	api.GET("/documents", s.handle(s.listDocuments))
	api.POST("/documents", s.handle(s.writeDocuments))
	api.Match(readMethods, "/documents/*name", s.handle(s.getDocument))
	api.PUT("/documents/*name", s.handle(s.putDocument))
	api.DELETE("/documents/*name", s.handle(s.deleteDocument))
}

func documentName(c *gin.Context) string { return strings.TrimPrefix(c.Param("name"), "/") }

func entityTag(digest string) string { return `"` + digest + `"` }

func (s *server) listDocuments(c *gin.Context) error {
	documents, err := s.engine.Documents(c.Request.Context())
	return answer(c, gin.H{"documents": documents}, err)
}

func (s *server) getDocument(c *gin.Context) error {
	info, content, err := s.engine.Document(c.Request.Context(), documentName(c))
	if err != nil {
		return err
	}
	c.Header("ETag", entityTag(info.Digest))
	if matches(c.Request.Header.Values("If-None-Match"), info.Digest) {
		c.Status(http.StatusNotModified)
	} else {
		c.Data(http.StatusOK, info.MediaType, content)
	}
	return nil
}

func (s *server) putDocument(c *gin.Context) error {
	content, err := wholeBody(c, engine.MaxWriteSize)
	if err != nil {
		return err
	}
	document := engine.Document{Name: documentName(c), MediaType: c.GetHeader("Content-Type"), Content: content}
	return s.write(c, engine.Write{Put: []engine.Document{document}, Preconditions: preconditions(c)})
}

func (s *server) deleteDocument(c *gin.Context) error {
	return s.write(c, engine.Write{Delete: []string{documentName(c)}, Preconditions: preconditions(c)})
}

func (s *server) write(c *gin.Context, write engine.Write) error {
	receipt, err := s.engine.Write(c.Request.Context(), write)
	if err != nil {
		return err
	}
	if digest := receipt.Digests[documentName(c)]; digest != "" {
		c.Header("ETag", entityTag(digest))
	}
	c.PureJSON(http.StatusOK, receipt)
	return nil
}

func preconditions(c *gin.Context) map[string]func(string) bool {
	ifMatch, ifNoneMatch := c.Request.Header.Values("If-Match"), c.Request.Header.Values("If-None-Match")
	return map[string]func(string) bool{documentName(c): func(digest string) bool {
		return (len(ifMatch) == 0 || matches(ifMatch, digest)) && !matches(ifNoneMatch, digest)
	}}
}

// matches reports whether the lines of an If-Match header name a stored document's digest.
func matches(lines []string, digest string) bool {
	return digest != "" && slices.ContainsFunc(strings.Split(strings.Join(lines, ","), ","), func(tag string) bool {
		tag = strings.TrimSpace(tag)
		return tag == "*" || tag == entityTag(digest)
	})
}

func (s *server) writeDocuments(c *gin.Context) error {
	var write engine.Write
	if err := decodeBody(c, maxWriteBody, func(d *decoder, root *jsontree.Node) { d.object(root, d.withWrite(&write, fields{})) }); err != nil {
		return err
	}
	return s.write(c, write)
}

func (d *decoder) withWrite(write *engine.Write, into fields) fields {
	into["delete"], into["put"] = &write.Delete, func(list *jsontree.Node) { write.Put = decodeList(d, list, d.document) }
	return into
}

func (d *decoder) document(n *jsontree.Node) (document engine.Document) {
	var text, encoded string
	d.object(n, fields{"name": &document.Name, "content_type": &document.MediaType, "content": &text, "content_base64": &encoded})
	given := func(key string) bool { return n.Get(key) != nil && n.Get(key).Kind == jsontree.String }
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	switch {
	case given("content") == given("content_base64"):
		d.refuse(n, `a document has either "content" or "content_base64"`)
	case err != nil:
		d.refuse(n.Get("content_base64"), "%v", err)
	}
	document.Content = slices.Concat(decoded, []byte(text))
	return document
}
