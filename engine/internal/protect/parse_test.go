package protect

import (
	"fmt"
	"strings"
	"testing"
)

func TestParseGivesCanonicalSteps(t *testing.T) {
	for call, want := range map[string]string{
		"AES encryption":                       "encrypt map[key:[default]] []",
		"TUPLE_SYMMETRIC_ENCRYPTION(key1)":     "tuple symmetric encryption map[key:[key1]] []",
		"Deterministic Tokenization(KEY=Join)": "deterministic tokenization map[key:[Join]] []",
		"K-based hashing":                      "k-based hashing map[key:[default]] []",
		"Suppression(last=4)":                  "suppression map[last:[4]] []",
		"distortion":                           "distortion map[bound:[10%]] []",
		"GENERALIZE(lev2)":                     "generalize map[level:[2]] []",
		"generalize(level=3)":                  "generalize map[level:[3]] []",
		"DROP()":                               "drop map[] []",
		"KANONYMITY(10, Quasi_Identifier=a b)": "k-anonymity map[k:[10] quasi-identifier:[a b]] [identifier quasi-identifier]",
		"l diversity(3, k=5.0)":                "l-diversity map[k:[5] l:[3]] [identifier quasi-identifier sensitive]",
		"differential privacy(1, 1e-5)":        "differential-privacy map[delta:[1e-5] epsilon:[1]] [identifier quasi-identifier]",
	} {
		s := step(t, call)
		if got := fmt.Sprint(s.Method, " ", s.Parameters, " ", s.ListParameters()); got != want {
			t.Errorf("%s: got %s, want %s", call, got, want)
		}
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for call, want := range map[string]string{
		"drop(1)":                            "takes no parameters",
		"kanonymity":                         "needs the parameter k",
		"kanonymity(1)":                      "from 2 to",
		"kanonymity(2.5)":                    "whole number",
		"kanonymity(1e30)":                   "whole number",
		"kanonymity(5, k=6)":                 "given twice",
		"kanonymity(5, age)":                 "without a name",
		"kanonymity(k=5 6)":                  "one value",
		"kanonymity(5, identifier=)":         "must name attributes",
		"kanonymity(5, quasi-identifiers=a)": "did you mean quasi-identifier?",
		"encrypt(../up)":                     "name of a key",
		"generalize(lev0)":                   "lev1",
		"distortion(-1)":                     "positive",
		"differential-privacy(1)":            "needs the parameter delta",
		"differential-privacy(0, 1e-5)":      "epsilon must be",
		"differential-privacy(1, 0)":         "delta must be",
		"differential-privacy(NaN, 1e-5)":    "epsilon must be",
	} {
		_, err := parseCall(call)
		wantProblem(t, err, CodeBadParameter, want)
	}
	_, err := parseCall("K_ANONIMITY")
	wantProblem(t, err, CodeUnknownMethod, "did you mean k-anonymity?")
	if _, err = parseCall("encrypt(c2VjcmV0+/)"); err == nil || strings.Contains(err.Error(), "c2Vj") {
		t.Errorf("a pasted key gave %v", err)
	}
}

func TestCostAndPerRow(t *testing.T) {
	private := steps(t, "drop; differential-privacy(0.1, 1e-5); differential-privacy(0.2, 0.00002)")
	if epsilon, delta := Cost(private); epsilon.String() != "3/10" || delta.String() != "3/100000" {
		t.Errorf("cost is %v, %v", epsilon, delta)
	}
	if PerRow(private) || PerRow(steps(t, "ldiversity(2)")) || !PerRow(steps(t, "keep; encrypt; generalize")) {
		t.Error("PerRow is wrong")
	}
}
