package server

import (
	"strconv"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// routeMetrics must come before the routes that it is to measure.
func (s *server) routeMetrics(router *gin.Engine) {
	seconds := prometheus.NewHistogramVec(prometheus.HistogramOpts{Name: "tessera_request_duration_seconds", Help: "How long requests took, by route and status.",
		Buckets: prometheus.ExponentialBuckets(0.0001, 4, 10)}, []string{"route", "status"})
	registry := prometheus.NewRegistry()
	registry.MustRegister(seconds, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "tessera_revision", Help: "The number of writes that this server knows of."},
			func() float64 { return float64(s.engine.Stats().Revision) }),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "tessera_cache_rows", Help: "How full the cache is."},
			func() float64 { return float64(s.engine.Stats().CachedRows) }),
		prometheus.NewCounterFunc(prometheus.CounterOpts{Name: "tessera_store_queries_total", Help: "The queries that were sent for answers which the cache lacked."},
			func() float64 { return float64(s.engine.Stats().Queries) }))
	for outcome, count := range map[string]func() uint64{
		"granted":     func() uint64 { return s.engine.Stats().Granted },
		"conditional": func() uint64 { return s.engine.Stats().Conditional },
		"denied":      func() uint64 { return s.engine.Stats().Denied },
	} {
		registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: "tessera_decisions_total", Help: "Decisions, by outcome.",
			ConstLabels: prometheus.Labels{"decision": outcome}}, func() float64 { return float64(count()) }))
	}
	router.Use(func(c *gin.Context) {
		start := time.Now()
		c.Next()
		seconds.WithLabelValues(c.FullPath(), strconv.Itoa(c.Writer.Status())).Observe(time.Since(start).Seconds())
	})
	router.GET("/metrics", s.handle(s.authenticate), only(), gin.WrapH(promhttp.HandlerFor(registry, promhttp.HandlerOpts{})))
}
