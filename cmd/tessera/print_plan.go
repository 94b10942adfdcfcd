package main

import (
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

func printPlan(w io.Writer, plan engine.Plan) { printIngestion(w, engine.Ingestion{Plan: plan}, "") }

func printIngestion(w io.Writer, ingestion engine.Ingestion, dir string) {
	switch ingestion.Decision {
	case policy.Denied:
		printDecision(w, policy.Decision{Outcome: policy.Denied, Reason: ingestion.Reason, Detail: ingestion.Detail, Rules: ingestion.Rules})
		return
	case policy.Transform:
		printf(w, "transform: %s enters only protected, for the purpose %s\n", ingestion.Object, ingestion.Purpose)
	default:
		printf(w, "granted: %s enters as it is, for the purpose %s\n", ingestion.Object, ingestion.Purpose)
	}
	printRules(w, ingestion.Rules, ingestion.Obligations)
	for i := range max(len(ingestion.Outputs), len(ingestion.Tables)) {
		if i < len(ingestion.Outputs) {
			printOutput(w, ingestion.Outputs[i])
		}
		if i < len(ingestion.Tables) {
			printReport(w, ingestion.Tables[i], dir)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(ingestion.Entries)) {
		printf(w, "  catalog:    %s\n", filepath.Join(dir, name))
	}
}

func printOutput(w io.Writer, output engine.Output) {
	printf(w, "  output:     %s\n", output.Name)
	for i, step := range output.Steps {
		var parameters []string
		for _, name := range slices.Sorted(maps.Keys(step.Parameters)) {
			parameters = append(parameters, fmt.Sprintf("%s = %v", name, step.Parameters[name]))
		}
		on := " on " + strings.Join(step.Attributes, ", ")
		if len(step.Attributes) == 0 {
			on = " on all columns"
		} else if step.Parameters["quasi-identifier"] != nil {
			on = ""
		}
		printf(w, "    step %d:   %s(%s)%s\n", i+1, step.Method, strings.Join(parameters, ", "), on)
	}
	if unchanged := slices.DeleteFunc(slices.Clone(output.Attributes), func(name string) bool { return slices.Contains(output.Changed, name) }); len(unchanged) > 0 {
		printf(w, "    in plain: %s\n", strings.Join(unchanged, ", "))
	}
}

func printReport(w io.Writer, t engine.Table, dir string) {
	if t.Epsilon > 0 {
		printf(w, "    rows:     %d out\n    spent:    ε = %g, δ = %g\n", t.RowsOut, t.Epsilon, t.Delta)
	} else {
		printf(w, "    rows:     %d in, %d out\n", t.RowsIn, t.RowsOut)
	}
	if t.L > 0 {
		printf(w, "    reached:  k = %d, l = %d\n", t.K, t.L)
	} else if t.K > 0 {
		printf(w, "    reached:  k = %d\n", t.K)
	}
	if t.InformationLoss != nil {
		printf(w, "    lost:     %.2f%% of the information in the quasi-identifiers (NCP)\n", 100**t.InformationLoss)
	}
	printf(w, "    file:     %s\n", filepath.Join(dir, t.Name+".csv"))
}
