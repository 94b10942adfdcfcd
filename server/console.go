package server

import (
	"embed"
	"net/http"
	"path"

	"github.com/gin-gonic/gin"
)

//go:embed console
var consoleFiles embed.FS

// consolePolicy lets the console load only its own files, and turn no string into markup.
const consolePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// The system's own table of types is not to be relied on.
var consoleTypes = map[string]string{".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml"}

func routeConsole(router *gin.Engine) {
	serve := func(c *gin.Context, name string) {
		content, err := consoleFiles.ReadFile("console/" + name)
		if err != nil {
			noRoute(c)
			return
		}
		c.Header("Content-Security-Policy", consolePolicy)
		c.Data(http.StatusOK, consoleTypes[path.Ext(name)], content)
	}
	router.Match(readMethods, "/", func(c *gin.Context) { serve(c, "index.html") })
	router.Match(readMethods, "/console/:file", func(c *gin.Context) { serve(c, c.Param("file")) })
}
