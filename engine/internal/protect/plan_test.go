package protect

import (
	"strings"
	"testing"

	"example.com/tessera/engine/internal/table"
)

var planColumns = []string{"a", "b", "c", "Count"}

func TestShape(t *testing.T) {
	// A changed column is marked with an apostrophe.
	for text, want := range map[string]string{
		"encrypt: b":                             "a b' c Count",
		"encrypt":                                "a b c Count",
		"keep: c a":                              "a c",
		"drop: a; suppression: a b":              "b' c Count",
		"tupleSymmetricEncryption: c a":          "tuple' b Count",
		"tupleSymmetricEncryption: a b; drop: a": "tuple' c Count",
		"tupleSymmetricEncryption: a b; keep: c": "c",
		"tupleSymmetricEncryption: a; tupleSymmetricEncryption: c":        "tuple' b tuple2' Count",
		"tupleSymmetricEncryption: a b; tupleSymmetricEncryption: b c":    "tuple2' Count",
		"kanonymity(2, identifier=a, quasi-identifier=a b): a b c Count":  "b' c Count",
		"differential-privacy(1, 1e-5, identifier=a): a b c":              "b' c' count'",
		"differential-privacy(1, 1e-5, quasi-identifier=b): a b c Count":  "b' count'",
		"differential-privacy(1, 1e-5, column=n): a Count; keep: Count":   "Count' n'",
		"drop: b; differential-privacy(1, 1e-5, quasi-identifier=b): a b": "count'",
	} {
		shape, err := Shape(planColumns, steps(t, text))
		var names []string
		for _, c := range shape {
			if c.Changed {
				c.Name += "'"
			}
			names = append(names, c.Name)
		}
		if got := strings.Join(names, " "); got != want || err != nil {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestShapeRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"drop: a b c Count":                                                   "no column",
		"kanonymity(2): a b":                                                  "no quasi-identifier",
		"ldiversity(2, quasi-identifier=a)":                                   "no sensitive attribute",
		"ldiversity(2, quasi-identifier=a, sensitive=a)":                      "both",
		"tupleSymmetricEncryption(column=b): a":                               "name of another",
		"differential-privacy(1, 1e-5): a Count":                              "name of another",
		"differential-privacy(1, 1e-5, identifier=a): a":                      "no attribute to count by",
		"kanonymity(2, quasi-identifier=a); distortion: a":                    "distort first",
		"kanonymity(2, quasi-identifier=a); differential-privacy(1, 1e-5): a": "cannot follow",
		"differential-privacy(1, 1e-5): a; differential-privacy(1, 1e-5): a":  "twice",
	} {
		_, err := Shape(planColumns, steps(t, text))
		wantProblem(t, err, CodeBadPlan, want)
	}
	_, err := Shape(planColumns, steps(t, "encrypt: z"))
	wantProblem(t, err, table.CodeMissingColumn, `"z"`)
	_, err = Shape(planColumns, []Step{{Method: kAnonymity}})
	wantProblem(t, err, CodeBadParameter, "needs the parameter k")
}
