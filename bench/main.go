// Command bench measures Tessera, OPA and cedar-go on one market, and checks every answer. Run it in this folder:
//
//	go run . [-sizes 1000,10000,100000] [-store URL] [-plot FILE.svg]
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"time"
)

type settings struct {
	duration         time.Duration
	store, opa       string
	tessera, scratch string
	withPeers        bool
}

func main() {
	log.SetFlags(0)
	var s settings
	sizes := flag.String("sizes", "1000,10000,100000", "the numbers of rules")
	plot := flag.String("plot", "", "an SVG `file` to draw the rates in")
	flag.DurationVar(&s.duration, "duration", 10*time.Second, "how long each rate is measured")
	flag.StringVar(&s.store, "store", "", "the `URL` of an empty store to use in the place of Tessera's own Oxigraph")
	flag.StringVar(&s.opa, "opa", "", "the `program`; by default it is built, once")
	flag.BoolVar(&s.withPeers, "peers", true, "measure OPA and cedar-go too")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := s.run(ctx, strings.Split(*sizes, ","), *plot)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context, sizes []string, plot string) (err error) {
	if s.scratch, err = os.MkdirTemp("", "tessera-bench-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(s.scratch) }()
	if err := s.build(ctx); err != nil {
		return err
	}
	var all []figures
	for _, size := range sizes {
		rules, err := strconv.Atoi(size)
		if err != nil || rules < 100 {
			return fmt.Errorf("%q is not a number of rules from 100 up", size)
		}
		f, err := s.measure(ctx, rules)
		if err != nil {
			fmt.Print(table(append(all, f)))
			return fmt.Errorf("at %d rules: %w", rules, err)
		}
		all = append(all, f)
	}
	fmt.Print(table(all))
	if plot == "" {
		return nil
	}
	return os.WriteFile(plot, []byte(draw(all)), 0o644)
}
