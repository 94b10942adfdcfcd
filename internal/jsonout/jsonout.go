// Package jsonout writes what each decision sends and logs, several times as fast as encoding/json does by reflection.
package jsonout

import (
	"encoding/json"
	"strconv"
)

// Object is a JSON object under construction. Its keys need no escapes.
type Object []byte

// Start begins an object at the end of a buffer.
func Start(buffer []byte) Object { return append(buffer, '{') }

// End closes the object, and returns its buffer.
func (o Object) End() []byte { return append(o, '}') }

// Key begins a member, whose value the caller appends.
func (o Object) Key(key string) []byte {
	if o[len(o)-1] != '{' {
		o = append(o, ',')
	}
	return append(append(append(o, '"'), key...), '"', ':')
}

// Text adds a string.
func (o Object) Text(key, text string) Object { return appendText(o.Key(key), text) }

// TextIfAny adds a string unless it is empty.
func (o Object) TextIfAny(key, text string) Object {
	if text == "" {
		return o
	}
	return o.Text(key, text)
}

// NumberIfAny adds a number unless it is 0.
func (o Object) NumberIfAny(key string, number int) Object {
	if number == 0 {
		return o
	}
	return strconv.AppendInt(o.Key(key), int64(number), 10)
}

// Texts adds an array of strings.
func (o Object) Texts(key string, texts []string) Object { return List(o, key, texts, appendText) }

// TextsIfAny adds an array of strings unless it is empty.
func (o Object) TextsIfAny(key string, texts []string) Object {
	if len(texts) == 0 {
		return o
	}
	return o.Texts(key, texts)
}

// List adds an array, each of whose items write appends.
func List[T any](o Object, key string, items []T, write func([]byte, T) []byte) Object {
	buffer := append(o.Key(key), '[')
	for i, item := range items {
		if i > 0 {
			buffer = append(buffer, ',')
		}
		buffer = write(buffer, item)
	}
	return append(buffer, ']')
}

func appendText(buffer []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(text) // a string always marshals
			return append(buffer, quoted...)
		}
	}
	return append(append(append(buffer, '"'), text...), '"')
}
