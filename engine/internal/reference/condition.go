package reference

import (
	"strconv"
	"strings"
)

// Condition is an operator with its parts, or with its operands as they are written.
type Condition struct {
	Op    string
	Parts []*Condition
	Left  string
	Right []string
}

func (c *Condition) String() string {
	if c == nil {
		return "TRUE"
	}
	parts := make([]string, len(c.Parts))
	for i, part := range c.Parts {
		parts[i] = "(" + part.String() + ")"
	}
	switch c.Op {
	case "AND", "OR":
		return strings.Join(parts, " "+c.Op+" ")
	case "NOT", "XONE":
		return c.Op + "(" + strings.Join(parts, ", ") + ")"
	case "HAS":
		return "HAS " + c.Left
	case "IN", "ORIGIN", "PURPOSE", "WORKINGHOURS":
		return c.Left + " " + c.Op + "(" + strings.Join(c.Right, ", ") + ")"
	}
	return c.Left + " " + c.Op + " " + c.Right[0]
}

// ReadsPresence reports whether the condition has a HAS on the context, which the first law leaves aside.
func (c *Condition) ReadsPresence() bool { return strings.Contains(c.String(), "HAS context.") }

func (g Generator) condition(m *Market, depth int) *Condition {
	if depth > 0 {
		c := &Condition{Op: g.pick("AND", "OR", "OR", "NOT", "XONE")}
		for len(c.Parts) == 0 || (c.Op != "NOT" && len(c.Parts) < 2+g.IntN(2)) {
			c.Parts = append(c.Parts, g.condition(m, g.IntN(depth)))
		}
		return c
	}
	switch op := g.pick("=", "=", "!=", "<", "<=", ">", ">=", "IN", "HAS", "call"); op {
	case "HAS":
		return &Condition{Op: op, Left: g.property()}
	case "IN":
		return &Condition{Op: op, Left: g.property(), Right: []string{g.operand(), g.operand(), g.operand()}}
	case "call":
		return []*Condition{
			{Op: "WORKINGHOURS"}, {Op: "PURPOSE", Right: []string{g.pick(m.Purposes.Nodes()...)}},
			{Op: "ORIGIN", Right: []string{g.pick("corp.com", "10.0.0.0/8")}},
		}[g.IntN(3)]
	default:
		return &Condition{Op: op, Left: g.property(), Right: []string{g.operand()}}
	}
}

func (g Generator) property() string {
	if g.IntN(2) == 0 {
		return "dataset." + g.pick(Columns...)
	}
	return g.pick("subject.", "d_metadata.", "a_metadata.", "context.") + g.pick("p", "q")
}

func (g Generator) operand() string {
	value := g.pick(Values...)
	switch {
	case g.IntN(4) == 0:
		return g.property()
	case g.IntN(5) == 0 || strings.Contains(value, "'"):
		return strconv.Quote(value)
	}
	return value
}
