package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
)

//go:embed market.rego
var rego []byte

func setOf(items []string) map[string]bool {
	set := map[string]bool{}
	for _, item := range items {
		set[item] = true
	}
	return set
}

func (t trial) opaData() any {
	type thing struct {
		Reach   map[string]bool `json:"reach"`
		Country string          `json:"country,omitempty"`
		Level   int             `json:"level,omitempty"`
	}
	type rule struct {
		Subject   string          `json:"subject"`
		Operation string          `json:"operation"`
		Purpose   string          `json:"purpose"`
		View      map[string]bool `json:"view,omitempty"`
		Country   string          `json:"country,omitempty"`
		Cleared   bool            `json:"cleared,omitempty"`
	}
	things, rules := map[string]thing{}, map[bool]map[string][]rule{false: {}, true: {}}
	for _, name := range slices.Concat(t.Subjects, t.Datasets, t.Operations, t.Purposes) {
		things[name] = thing{setOf(t.Reach(name)), t.Country[name], t.Level[name]}
	}
	for _, r := range t.Rules {
		rules[r.Forbids][r.Object] = append(rules[r.Forbids][r.Object], rule{r.Subject, r.Operation, r.Purpose, setOf(r.Attributes), r.Country, r.Cleared})
	}
	return map[string]any{"things": things, "permissions": rules[false], "prohibitions": rules[true]}
}

func (t trial) startOPA(ctx context.Context) (*process, error) {
	data, err := json.Marshal(t.opaData())
	policyFile, dataFile := filepath.Join(t.dir, "market.rego"), filepath.Join(t.dir, "data.json")
	if err = errors.Join(err, os.WriteFile(policyFile, rego, 0o644), os.WriteFile(dataFile, data, 0o644)); err != nil {
		return nil, err
	}
	// It keeps no log of requests, and asks no one for a newer version.
	return start(ctx, "/health", t.settings.opa, "run", "--server", "--addr", "ADDRESS", "--log-level", "error", "--skip-version-check", policyFile, dataFile)
}
