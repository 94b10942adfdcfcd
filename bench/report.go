package main

import (
	"fmt"
	"strings"
	"time"
)

func (r rate) String() string {
	return fmt.Sprintf("%.0f (p99 %.1f ms)", r.perSecond, milliseconds(r.p99))
}

func (m memory) String() string { return fmt.Sprintf("%d (peak %d)", m.now, m.peak) }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// table writes the figures in Markdown.
func table(all []figures) string {
	var text strings.Builder
	row := func(label, format string, values func(figures) []any) {
		text.WriteString("| " + label)
		for _, f := range all {
			fmt.Fprintf(&text, " | "+format, values(f)...)
		}
		text.WriteString(" |\n")
	}
	row("rules", "%d", func(f figures) []any { return []any{f.rules} })
	text.WriteString(strings.Repeat("|---", len(all)+1) + "|\n")
	row("Tessera, decisions a second", "%v", func(f figures) []any { return []any{f.tessera} })
	row("OPA", "%v", func(f figures) []any { return []any{f.opa} })
	row("Tessera over OPA", "%.1f×", func(f figures) []any { return []any{f.tessera.perSecond / f.opa.perSecond} })
	row("Tessera, with a write each second", "%v", func(f figures) []any { return []any{f.writing} })
	row("Tessera, `--cache=false`", "%.0f (%.2f× OPA)", func(f figures) []any {
		return []any{f.uncached.perSecond, f.uncached.perSecond / f.opaBeside.perSecond}
	})
	row("`engine` and cedar-go in process, µs a decision", "%.1f and %.1f", func(f figures) []any { return []any{1000 * milliseconds(f.inProcess), 1000 * milliseconds(f.cedar)} })
	row("a small write and a decision under it, ms", "%.0f (slowest %.0f)", func(f figures) []any { return []any{milliseconds(f.write), milliseconds(f.slowestWrite)} })
	row("load and start, s", "%.1f", func(f figures) []any { return []any{f.start.Seconds()} })
	row("`who`, `what` and `check`, s", "%s", func(f figures) []any {
		if f.rules > maxAnalysed {
			return []any{""}
		}
		return []any{fmt.Sprintf("%.2f, %.2f, %.2f", f.who.Seconds(), f.what.Seconds(), f.check.Seconds())}
	})
	row("Tessera's own memory, MB", "%v", func(f figures) []any { return []any{f.tesseraMemory} })
	row("that of one with `--read-only`", "%v", func(f figures) []any { return []any{f.followerMemory} })
	row("OPA's", "%v", func(f figures) []any { return []any{f.opaMemory} })
	row("answers checked", "%d", func(f figures) []any { return []any{f.checked} })
	return text.String()
}

// draw plots the rates over HTTP as bars.
func draw(all []figures) string {
	const left, width, bar = 270, 380, 20
	most := 0.0
	for _, f := range all {
		most = max(most, f.tessera.perSecond, f.writing.perSecond, f.opa.perSecond)
	}
	var shapes strings.Builder
	y := 44
	for _, f := range all {
		fmt.Fprintf(&shapes, `<text x="12" y="%d" font-weight="bold">%d rules</text>`+"\n", y+14, f.rules)
		for _, series := range []struct {
			label, colour string
			rate
		}{{"Tessera", "#0b6e6e", f.tessera}, {"with writes", "#5fb0ad", f.writing}, {"OPA", "#8a8f98", f.opa}, {"Tessera, no cache", "#c9a227", f.uncached}} {
			length := width * series.perSecond / most
			fmt.Fprintf(&shapes, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/><text x="%.1f" y="%[2]d">%.0[10]f</text>`+"\n",
				left-8, y+14, series.label, left, y, length, bar-3, series.colour, left+length+6, series.perSecond)
			y += bar
		}
		y += bar / 2
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="720" height="%d" font-family="sans-serif" font-size="13" role="img">
<rect width="100%%" height="100%%" fill="white"/>
<text x="12" y="24" font-size="15" font-weight="bold">Decisions a second over HTTP, on requests never sent before</text>
%s</svg>
`, y, &shapes)
}
