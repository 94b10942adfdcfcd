package rewrite

import (
	"github.com/wasilibs/go-pgquery/parser"
	"google.golang.org/protobuf/encoding/protowire"
)

// The fields of the scanner's messages ScanResult and ScanToken.
const (
	fieldTokens      = 2
	fieldStart       = 1
	fieldEnd         = 2
	fieldKeywordKind = 5
)

type token struct {
	start, end int
	isKeyword  bool
}

// scan splits a text as the parser will. Unlike parsing, it is safe at any depth.
func scan(text string) ([]token, error) {
	result, err := callParser(parser.ScanToProtobuf, text)
	if err != nil {
		return nil, err
	}
	var tokens []token
	err = eachField(result, func(number protowire.Number, value []byte) error {
		if number != fieldTokens {
			return nil
		}
		message, _ := protowire.ConsumeBytes(value)
		token, err := readToken(message)
		tokens = append(tokens, token)
		return err
	})
	return tokens, err
}

func readToken(message []byte) (t token, err error) {
	err = eachField(message, func(number protowire.Number, value []byte) error {
		switch integer, _ := protowire.ConsumeVarint(value); number {
		case fieldStart:
			t.start = int(integer)
		case fieldEnd:
			t.end = int(integer)
		case fieldKeywordKind:
			t.isKeyword = integer != 0
		}
		return nil
	})
	return t, err
}

func eachField(message []byte, visit func(number protowire.Number, value []byte) error) error {
	for len(message) > 0 {
		number, _, length := protowire.ConsumeField(message)
		if length < 0 {
			return protowire.ParseError(length)
		}
		if err := visit(number, message[protowire.SizeTag(number):length]); err != nil {
			return err
		}
		message = message[length:]
	}
	return nil
}

// nextKeyword returns the first keyword at or after an offset.
func nextKeyword(tokens []token, offset int) token {
	for _, token := range tokens {
		if token.isKeyword && token.start >= offset {
			return token
		}
	}
	return token{start: offset, end: offset}
}
