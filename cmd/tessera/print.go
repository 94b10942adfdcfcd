package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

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
