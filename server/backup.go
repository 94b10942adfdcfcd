package server

import (
	"github.com/gin-gonic/gin"

	"example.com/tessera/engine"
)

func (s *server) routeBackup(api *gin.RouterGroup) {
	api.GET("/backup", only(), s.handle(func(c *gin.Context) error {
		c.Header("Content-Type", "application/json")
		return s.engine.Backup(c.Request.Context(), c.Writer)
	}))
	api.POST("/restore", only(), s.handle(s.restore))
}

func (s *server) restore(c *gin.Context) error {
	var options engine.RestoreOptions
	if err := parameters(c, fields{"replace": &options.Replace}); err != nil {
		return err
	}
	backup, err := body(c, engine.MaxBackupSize)
	if err != nil {
		return err
	}
	receipt, err := s.engine.Restore(c.Request.Context(), backup, options)
	return answer(c, receipt, err)
}
