package sql

import (
	"encoding/hex"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

func (w *writer) comparison(column string, op policy.Op, right []policy.Operand) string {
	if len(right) == 1 && right[0].Scope != "" {
		return w.columns(column, op, w.column(right[0].Name))
	}
	var tests, texts, numbers, times []string
	for _, literal := range right {
		isNumber, isTime := scalar.Number(literal.Value) != "", scalar.Time(literal.Value) != ""
		switch kind := literal.Kind; {
		case kind == policy.KindNumber && isNumber:
			numbers = append(numbers, literal.Value)
		case kind == policy.KindTime && isTime:
			times = append(times, literal.Value)
		case kind == policy.KindNumber, kind == policy.KindTime:
			tests = append(tests, sqlUnknown)
		case kind == policy.KindValue && isNumber:
			tests = append(tests, firstKnown(w.numbers(column, op, literal.Value), w.texts(column, op, literal.Value)))
		case kind == policy.KindValue && isTime:
			tests = append(tests, firstKnown(w.times(column, op, literal.Value), w.texts(column, op, literal.Value)))
		case kind == policy.KindIRI && op == policy.OpEqual:
			texts = append(texts, vocab.LocalName(literal.Value), literal.Value)
		case kind == policy.KindIRI:
			texts = append(texts, vocab.LocalName(literal.Value))
		default:
			texts = append(texts, literal.Value)
		}
	}
	if len(numbers) > 0 {
		tests = append(tests, w.numbers(column, op, numbers...))
	}
	if len(times) > 0 {
		tests = append(tests, w.times(column, op, times...))
	}
	if len(texts) > 0 {
		tests = append(tests, w.texts(column, op, texts...))
	}
	return anyOf(tests)
}

// columns compares two cells as numbers if both are, as times if both are, else as text.
func (w *writer) columns(left string, op policy.Op, right string) string {
	operator := " " + string(op) + " "
	return firstKnown(
		w.numberKey(w.storedText(left))+operator+w.numberKey(w.storedText(right)),
		w.timeKey(w.isoText(left))+operator+w.timeKey(w.isoText(right)),
		w.comparable(w.isoText(left))+operator+w.comparable(w.isoText(right)))
}

func (w *writer) numbers(column string, op policy.Op, numbers ...string) string {
	return test(w.numberKey(w.storedText(column)), op, numbers, func(number string) string {
		if w.Dialect == PostgreSQL {
			return "CAST(" + w.bind(strings.Trim(number, " ")) + " AS numeric)"
		}
		return w.bind(scalar.Number(number))
	})
}

func (w *writer) times(column string, op policy.Op, times ...string) string {
	return test(w.timeKey(w.isoText(column)), op, times, func(time string) string { return w.bind(scalar.Time(time)) })
}

func (w *writer) texts(column string, op policy.Op, texts ...string) string {
	normal := make([]string, len(texts))
	for i, text := range texts {
		normal[i] = norm.NFC.String(text)
	}
	if w.Dialect == PostgreSQL {
		return w.postgresTexts(column, op, normal)
	}
	return w.sqliteTexts(column, op, normal)
}

func (w *writer) postgresTexts(column string, op policy.Op, texts []string) string {
	cell := w.comparable(w.isoText(column))
	couldBeTime := func(text string) bool {
		return strings.ContainsAny(text, "0123456789") || strings.Contains(text, "infinity")
	}
	if op == policy.OpEqual && !slices.ContainsFunc(texts, couldBeTime) {
		cell = w.comparable(w.storedText(column))
	}
	if !slices.ContainsFunc(texts, func(text string) bool { return !isWritable(text) }) {
		return test(cell, op, texts, w.bind)
	}
	return test("convert_to("+cell+", 'UTF8')", op, texts, func(text string) string {
		return "decode(" + w.bind(hex.EncodeToString([]byte(text))) + ", 'hex')"
	})
}

func (w *writer) sqliteTexts(column string, op policy.Op, texts []string) string {
	cell := w.comparable(w.storedText(column))
	if op.IsOrdering() {
		return test(cell, op, texts, w.bind)
	}
	// The bare column can use an index. But one of numbers would take "007" for 7.
	needsText := func(text string) bool { return text == "" || scalar.Number(strings.TrimSpace(text)) != "" }
	if !w.inline && !w.negated && !slices.ContainsFunc(texts, needsText) {
		cell = column
	}
	// SQLite does not normalise, so it is given the text's other forms too.
	var forms []string
	for _, text := range texts {
		if w.inline {
			forms = append(forms, equivalents(text)...)
		} else {
			forms = append(forms, normalForms(text)...)
		}
	}
	return test(cell, op, forms, w.bind)
}

// test is true if the expression stands in the relation op to one of the values.
func test(expression string, op policy.Op, values []string, write func(value string) string) string {
	written := make([]string, len(values))
	for i, value := range values {
		written[i] = write(value)
	}
	if op == policy.OpEqual && len(written) > 1 {
		return expression + " IN (" + strings.Join(written, ", ") + ")"
	}
	for i, value := range written {
		written[i] = expression + " " + string(op) + " " + value
	}
	return anyOf(written)
}

func firstKnown(tests ...string) string { return "coalesce(" + strings.Join(tests, ", ") + ")" }
