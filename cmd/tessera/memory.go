package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// tuneCollector lets garbage grow to 64 MiB, or to 40% of a large market's memory. Go's
// default of 100% collects too often for a small market, and doubles the memory of a large one.
func tuneCollector(ctx context.Context) {
	const headroom, leastPercent, mostPercent = 64 << 20, 40, 1600
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for ticks := time.Tick(time.Second); ; {
		metrics.Read(live)
		debug.SetGCPercent(int(min(max(100*headroom/max(live[0].Value.Uint64(), 1), leastPercent), mostPercent)))
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
	}
}
