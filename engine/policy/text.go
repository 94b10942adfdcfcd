package policy

import (
	"strconv"
	"strings"

	"example.com/tessera/engine/internal/scalar"
)

// String writes the condition in the rule notation.
func (c Condition) String() string {
	switch c.Op {
	case OpTrue, "":
		return "TRUE"
	case OpFalse:
		return "FALSE"
	case OpAnd, OpOr:
		return list(c.Parts, " "+keyword(c.Op)+" ", Condition.nested)
	case OpXone, OpSequence:
		return keyword(c.Op) + "(" + list(c.Parts, ", ", Condition.String) + ")"
	case OpNot:
		if inner := c.Parts[0]; inner.Op == OpEqual {
			return inner.Left.String() + " != " + inner.Right[0].String()
		}
		return "NOT " + c.Parts[0].nested()
	case OpHas:
		return "HAS " + c.Left.String()
	case OpCall:
		return c.Predicate + "(" + list(c.Right, ", ", Operand.String) + ")"
	}
	right := list(c.Right, ", ", Operand.String)
	if len(c.Right) != 1 || (c.Op == OpIn && c.Right[0].Scope == "") {
		right = "(" + right + ")"
	}
	return c.Left.String() + " " + keyword(c.Op) + " " + right
}

func (c Condition) nested() string {
	if c.Op == OpAnd || c.Op == OpOr {
		return "(" + c.String() + ")"
	}
	return c.String()
}

// String writes the operand in the rule notation.
func (o Operand) String() string {
	switch {
	case o.Scope != "" && o.IRI != "":
		return string(o.Scope) + ".<" + o.IRI + ">"
	case o.Scope != "":
		return string(o.Scope) + "." + scalar.Spell(o.Name)
	case o.IRI != "":
		return "<" + o.IRI + ">"
	case o.Unit != "":
		return o.literal() + " UNIT " + scalar.Spell(o.Unit)
	}
	return o.literal()
}

func (o Operand) literal() string {
	switch o.Kind {
	case KindNumber:
		return strings.Trim(o.Value, " ")
	case KindTime:
		return strings.Replace(strings.Trim(o.Value, " "), " ", "T", 1)
	case KindIRI:
		return "<" + o.Value + ">"
	case KindValue:
		return "VALUE(" + strconv.Quote(o.Value) + ")"
	}
	return scalar.Spell(o.Value)
}

func keyword(op Op) string { return strings.ToUpper(string(op)) }

func list[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}
