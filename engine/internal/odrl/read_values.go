package odrl

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/policy"
	"example.com/tessera/vocab"
)

// rightOperands reads the right side of a comparison whose operator and left side are known.
func (r *reader) rightOperands(node vocab.Term, c policy.Condition, where place, arePurposes bool) (operands []policy.Operand) {
	unit, datatype := "", ""
	if e := r.takeOne(node, "unit"); e != nil {
		unit = r.plainName(e).Text
	}
	if e := r.takeOne(node, "dataType"); e != nil {
		datatype = strings.Replace(r.plainName(e).Text, "xsd:", vocab.XSD, 1)
	}
	for _, e := range r.takeAll(node, "rightOperand") {
		operand := r.literal(e, datatype, c, where)
		if operand.Kind == policy.KindText && (arePurposes || c.Op.UsesHierarchy()) && e.JSON != nil && strings.Contains(operand.Value, ":") && e.JSON.IRI != "" {
			operand = policy.Operand{Kind: policy.KindIRI, Value: e.JSON.IRI}
		}
		operand.Unit = unit
		operands = append(operands, operand)
	}
	for _, e := range r.takeAll(node, "rightOperandReference") {
		switch reference := r.name(e).Text; {
		case strings.HasPrefix(reference, vocab.Tessera) && !arePurposes && !c.Op.UsesHierarchy() && unit == "":
			operands = append(operands, r.profileOperand(e, reference))
		case where.reported:
			operands = append(operands, policy.Operand{Kind: policy.KindText, Value: reference, Unit: unit})
		default:
			r.refuse(e, codeUnsupported, "rightOperandReference is not supported, since Tessera fetches nothing; give the value as rightOperand")
		}
	}
	return operands
}

// literal reads one right operand. The constraint's dataType is that of a plain string.
func (r *reader) literal(e *edge, datatype string, c policy.Condition, where place) policy.Operand {
	if e.Object.Kind != vocab.LiteralKind {
		name := r.plainName(e)
		if !name.IsIRI {
			return policy.Operand{Kind: policy.KindText, Value: name.Text}
		}
		if !where.reported && (c.Op.IsOrdering() || isTime(c.Left)) {
			r.refuse(e, codeUnsupported, "an IRI has no order and is no time, so this comparison with %s is not supported", name)
		}
		return policy.Operand{Kind: policy.KindIRI, Value: name.Text}
	}
	term := e.Object
	if term.Datatype == "" && datatype != "" {
		term = vocab.Typed(term.Value, datatype)
	}
	o, problem := valueOf(term, readsStrings(c.Op, c.Left))
	switch {
	case where.reported:
	case problem != "":
		r.refuse(e, codeBadValue, "%s", problem)
	case isTime(c.Left) && c.Op != policy.OpHas && o.Kind != policy.KindTime && !strings.HasPrefix(term.Datatype, vocab.Tessera):
		r.refuse(e, codeBadValue, "%.100q is no time such as 2026-01-01 or 2026-01-01T09:00:00Z", term.Value)
	case c.Op.IsOrdering() && o.Kind == policy.KindText && term.Datatype != "" && term.Datatype != typeText:
		r.refuse(e, codeUnsupported, "the order of values of the type <%s> is not supported", term.Datatype)
	}
	return o
}

func valueOf(term vocab.Term, stringsAreRead bool) (o policy.Operand, problem string) {
	text := norm.NFC.String(term.Value)
	trimmed := strings.TrimSpace(text)
	number, time := policy.Operand{Kind: policy.KindNumber, Value: trimmed}, policy.Operand{Kind: policy.KindTime, Value: trimmed}
	o = policy.Operand{Kind: policy.KindText, Value: text}
	datatype := strings.TrimPrefix(term.Datatype, vocab.XSD)
	// The canonical form of 1 tells which types are integers.
	isNumber := datatype == "decimal" || datatype == "double" || datatype == "float" ||
		vocab.Canonical(vocab.Typed("1", term.Datatype)).Datatype == vocab.XSD+"integer"
	isTime := datatype == "date" || datatype == "dateTime" || datatype == "dateTimeStamp"
	isRead := datatype == "" && stringsAreRead
	switch {
	case strings.ContainsRune(text, 0):
		return o, "text cannot hold the character NUL"
	case (isNumber || isRead) && scalar.Number(trimmed) != "":
		return number, ""
	case (isTime || isRead) && scalar.Time(trimmed) != "":
		return time, ""
	case isNumber || isTime:
		return o, fmt.Sprintf("%.100q cannot be read as an xsd:%s", text, datatype)
	case datatype == "anyURI" && vocab.CheckIRI(trimmed) == nil:
		return policy.Operand{Kind: policy.KindIRI, Value: trimmed}, ""
	case datatype == "boolean":
		o.Value = vocab.Canonical(term).Value
	case datatype == typeValue:
		o.Kind = policy.KindValue
	case strings.HasSuffix(strings.ToLower(datatype), "duration"):
		return o, "comparing durations is not supported; state a number and its unit"
	}
	return o, ""
}
