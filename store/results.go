package store

import (
	"encoding/json"
	"errors"
	"unicode/utf8"

	"example.com/tessera/vocab"
)

var (
	errIncomplete = errors.New("the answer is not one complete JSON document")
	errNotResults = errors.New("the answer is not SPARQL results")
)

// results is a document of the SPARQL 1.1 Query Results JSON Format.
type results struct {
	rows       []Row
	hasRows    bool
	boolean    bool
	hasBoolean bool
}

// decodeResults checks the whole body before it reads any of it, because a
// store that fails in mid-answer has already sent a 200 and some rows.
func decodeResults(body []byte) (results, error) {
	if !json.Valid(body) || !utf8.Valid(body) {
		return results{}, errIncomplete
	}
	d := decoder{cursor: cursor{data: body}}
	var answer results
	for d.enter('{'); d.more(); {
		switch string(d.key()) {
		case "results":
			answer.rows, answer.hasRows = d.bindings()
		case "boolean":
			answer.boolean, answer.hasBoolean = d.boolean(), true
		case "error":
			d.failed = true
		default:
			d.skip()
		}
	}
	if d.failed || answer.hasRows == answer.hasBoolean {
		return results{}, errNotResults
	}
	return answer, nil
}

type decoder struct {
	cursor
	// names holds the variables and IRIs, which many rows repeat.
	names map[string]string
}

func (d *decoder) bindings() (rows []Row, found bool) {
	for d.enter('{'); d.more(); {
		if string(d.key()) != "bindings" {
			d.skip()
			continue
		}
		rows, found = nil, true
		for d.enter('['); d.more(); {
			rows = append(rows, d.row())
		}
	}
	return rows, found
}

func (d *decoder) row() Row {
	row := Row{}
	for d.enter('{'); d.more(); {
		variable := d.intern(d.key())
		row[variable] = d.term()
	}
	return row
}

func (d *decoder) term() vocab.Term {
	var kind, value, datatype, language []byte
	hasValue := false
	for d.enter('{'); d.more(); {
		switch string(d.key()) {
		case "type":
			kind = d.text()
		case "value":
			value, hasValue = d.text(), true
		case "datatype":
			datatype = d.text()
		case "xml:lang":
			language = d.text()
		default:
			d.skip()
		}
	}
	if hasValue {
		switch string(kind) {
		case "uri":
			return vocab.IRI(d.intern(value))
		case "bnode":
			return vocab.Blank(string(value))
		case "literal", "typed-literal":
			if len(language) > 0 {
				return vocab.Tagged(string(value), d.intern(language))
			}
			return vocab.Typed(string(value), d.intern(datatype))
		}
	}
	d.failed = true
	return vocab.Term{}
}

func (d *decoder) intern(name []byte) string {
	if known, ok := d.names[string(name)]; ok || len(name) == 0 {
		return known
	}
	if d.names == nil {
		d.names = map[string]string{}
	}
	fresh := string(name)
	d.names[fresh] = fresh
	return fresh
}
