package policy

import (
	"strconv"
	"strings"
)

// Position is a place in a document. Lines and columns count from 1, columns
// in characters; 0 means that the place is not that exact.
type Position struct {
	Document string `json:"document,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
	// Path is the JSON path of the place, where the input is JSON.
	Path string `json:"path,omitempty"`
}

// String gives the position as "document:line:column".
func (p Position) String() string {
	var parts []string
	if p.Document != "" {
		parts = append(parts, p.Document)
	}
	for _, n := range []int{p.Line, p.Column} {
		if n > 0 {
			parts = append(parts, strconv.Itoa(n))
		}
	}
	text := strings.Join(parts, ":")
	if p.Path != "" {
		return strings.TrimSpace(text + " " + p.Path)
	}
	return text
}

// Problem is an error or a warning about some input.
type Problem struct {
	Position
	// Code is a stable name for this kind of problem, such as "syntax".
	Code    string `json:"code"`
	Message string `json:"message"`
}

// String gives the problem as "position: message".
func (p Problem) String() string {
	if at := p.Position.String(); at != "" {
		return at + ": " + p.Message
	}
	return p.Message
}

// Problems is an error that lists everything found wrong with some input.
type Problems []Problem

// Error gives one problem on each line.
func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}
