package engine_test

import (
	"context"
	"fmt"
	"log"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func Example() {
	ctx := context.Background()
	documents, err := engine.ReadFiles("../examples/market")
	if err != nil {
		log.Panic(err)
	}
	// With no options, the engine runs its own Oxigraph in memory.
	e, err := engine.Open(ctx, engine.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer func() { _ = e.Close() }()
	if _, err := e.Put(ctx, documents...); err != nil {
		log.Panic(err)
	}

	decision, err := e.Decide(ctx, policy.Request{
		Subject: "Anna", Object: "InsurancePlan", Attributes: []string{"name", "dob"},
		Operation: "read", Purpose: "StatAnalysis",
	})
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(decision.Outcome, "by", decision.Rules[0].Name)
	fmt.Println(decision.Filter.Text)
	fmt.Println(decision.Filter.SQL.Where, decision.Filter.SQL.Args)
	// Output:
	// conditional by nz-marketing
	// dataset.country = NZ
	// "country" = ? [NZ]
}
