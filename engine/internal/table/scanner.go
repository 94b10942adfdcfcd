package table

import (
	"bytes"
	"io"
	"unicode/utf8"

	"example.com/tessera/engine/policy"
)

// scanner holds a moving window on the decoded file, and knows its place.
type scanner struct {
	decoder decoder
	buffer  []byte
	// text is the unread end of buffer. It starts at the beginning of line.
	text []byte
	line int
	// final says that nothing follows text.
	final bool
	// failure is what stopped the decoder at the end of text.
	failure error
}

func newScanner(r io.Reader) *scanner {
	return &scanner{decoder: decoder{input: r}, line: 1}
}

// fill reads until text has the given size, or the input ends or fails.
func (s *scanner) fill(size int) {
	s.buffer = append(s.buffer[:0], s.text...)
	for len(s.buffer) < size && !s.final && s.failure == nil {
		s.buffer, s.failure = s.decoder.appendChunk(s.buffer)
		if s.failure == io.EOF { //nolint:errorlint // A wrapped EOF reports a failure, not the end.
			s.buffer, s.final, s.failure = bytes.TrimRight(s.buffer, string(rune(ctrlZ))), true, nil
		}
	}
	s.text = s.buffer
}

// peek parses the next row into r without moving past it.
func (s *scanner) peek(r *record, d dialect) error {
	for len(s.text) > 0 || !s.final {
		complete, f := r.parse(s.text, s.final, d)
		switch {
		case f != nil:
			return s.problem(f)
		case complete:
			return nil
		case s.failure != nil:
			return s.err()
		}
		// Doubling keeps the repeated parsing of a long row linear.
		s.fill(2*len(s.text) + 1)
	}
	return io.EOF
}

// skip moves past size bytes of whole lines.
func (s *scanner) skip(size int) {
	s.line += countLineEnds(s.text[:size])
	s.text = s.text[size:]
}

// skipRecord moves past the row that peek gave.
func (s *scanner) skipRecord(r *record) {
	if r.quoted {
		s.skip(r.size)
		return
	}
	s.line++
	s.text = s.text[r.size:]
}

// err gives the failure of the input, if there was one.
func (s *scanner) err() error {
	if isEncodingError(s.failure) {
		return s.problem(syntaxFault(len(s.text), "%v", s.failure))
	}
	return s.failure
}

func (s *scanner) problem(f *fault) error {
	return policy.Problems{f.at(s.position(f.offset))}
}

func (s *scanner) position(offset int) policy.Position {
	before := s.text[:offset]
	lineStart := bytes.LastIndexAny(before, "\r\n") + 1
	return policy.Position{Line: s.line + countLineEnds(before), Column: utf8.RuneCount(before[lineStart:]) + 1}
}

func countLineEnds(text []byte) int {
	n := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		n += returns - bytes.Count(text, []byte("\r\n"))
	}
	return n
}
