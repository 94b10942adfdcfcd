package main

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func testCommand() *cobra.Command {
	var flags marketFlags
	var page engine.Page
	var junit string
	var asJSON bool
	command := &cobra.Command{
		Use:     "test FILE...",
		Short:   "Hold requests against the decisions that they should get",
		Example: "  tessera test examples/market/cases.yaml --load examples/market --junit report.xml",
		Args:    arguments(1, -1),
		RunE: func(command *cobra.Command, files []string) error {
			var cases []engine.Case
			for _, file := range files {
				content, err := os.ReadFile(file)
				if err != nil {
					return err
				}
				more, err := engine.ReadCases(engine.Document{Name: file, Content: content})
				if cases = append(cases, more...); err != nil {
					return err
				}
			}
			return flags.with(command.Context(), func(m market) error {
				report, err := m.Test(command.Context(), cases, page)
				if err == nil && len(report.Results) != len(cases) {
					err = errNoDecision
				}
				if err == nil && junit != "" {
					err = writeJUnit(junit, cases, report)
				}
				if err != nil || asJSON {
					return cmp.Or(printJSONUnless(err, report), findings(report.Failed))
				}
				printTestReport(cases, report)
				return findings(report.Failed)
			})
		},
	}
	flags.add(command.Flags())
	addPage(command.Flags(), &page)
	command.Flags().StringVar(&junit, "junit", "", "also write a JUnit report to this `file`")
	command.Flags().BoolVar(&asJSON, "json", false, "print what POST /v1/test answers")
	return command
}

func printTestReport(cases []engine.Case, report engine.TestReport) {
	for i, result := range report.Results {
		if !result.Passed {
			printf(os.Stdout, "%s: FAIL %s: %s\n", cases[i].At.String(), result.Name, result.Message)
		}
	}
	for _, rule := range report.Unreached.Items {
		printf(os.Stdout, "not reached: %s\n", describeRule(rule))
	}
	printRest(report.Unreached)
	printf(os.Stdout, "%d passed, %d failed, %s not reached\n", len(cases)-report.Failed, report.Failed, count(report.Unreached.Total, "rule"))
}

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Cases    []junitCase `xml:"testcase"`
	Out      string      `xml:"system-out,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Line    int           `xml:"line,attr"`
	Failure *junitFailure `xml:"failure"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
}

func writeJUnit(file string, cases []engine.Case, report engine.TestReport) error {
	suite := junitSuite{Name: "tessera", Tests: len(cases), Failures: report.Failed}
	for i, result := range report.Results {
		if suite.Cases = append(suite.Cases, junitCase{Name: result.Name, Class: cases[i].At.Document, Line: cases[i].At.Line}); !result.Passed {
			suite.Cases[i].Failure = &junitFailure{result.Message}
		}
	}
	suite.Out = count(report.Unreached.Total, "rule") + " not reached\n"
	for _, rule := range report.Unreached.Items {
		suite.Out += describeRule(rule) + "\n"
	}
	text, err := xml.MarshalIndent(suite, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(file, fmt.Appendf(nil, "%s%s\n", xml.Header, text), 0o644)
}

func (r *remote) Test(ctx context.Context, cases []engine.Case, page engine.Page) (engine.TestReport, error) {
	return post[engine.TestReport](ctx, r, "/v1/test", withPage(page, map[string]any{"cases": cases}))
}
