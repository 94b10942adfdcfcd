package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
)

// lines is text whose line ends are its own, and no user's.
type lines string

// printf escapes the control characters in its arguments, so that no name can forge a line or steer the terminal.
func printf(w io.Writer, format string, args ...any) {
	for i, arg := range args {
		switch text := arg.(type) {
		case string:
			args[i] = escaped(text, "")
		case lines:
			args[i] = escaped(string(text), "\n")
		}
	}
	_, _ = fmt.Fprintf(w, format, args...) // there is nowhere left to report to
}

func escaped(text, except string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control) && !strings.ContainsRune(except, r) {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printJSONUnless returns an error, or else prints the value.
func printJSONUnless(err error, value any) error {
	if err != nil {
		return err
	}
	return printJSON(os.Stdout, value)
}

func printTable(w io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			row[i] = escaped(cell, "")
		}
		_, _ = fmt.Fprintln(table, strings.TrimRight(strings.Join(row, "\t"), "\t")) // Flush reports a failure
	}
	return table.Flush()
}

// printList prints a page as a table, and says if there is more.
func printList[T any](list engine.List[T], header []string, cells func(T) []string) error {
	rows := [][]string{header}
	for _, item := range list.Items {
		rows = append(rows, cells(item))
	}
	defer printRest(list)
	return printTable(os.Stdout, rows)
}

func printRest[T any](list engine.List[T]) {
	if list.Next > 0 {
		printf(os.Stderr, "%d of %d; --offset %d gives the next\n", len(list.Items), list.Total, list.Next)
	}
}

func printProblems(w io.Writer, severity string, problems []policy.Problem) {
	for _, problem := range problems {
		if at := problem.Position.String(); at != "" {
			printf(w, "%s: ", at)
		}
		printf(w, "%s: %s\n", severity, problem.Message)
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
