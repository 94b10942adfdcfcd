package rewrite

// node is a node of PostgreSQL's parse tree, with the parser's own names for
// kinds and fields. A field with a zero value is absent, and a nil node has no fields.
type node struct {
	kind string
	// offset is where the node stands in the query, or negative if that is not known.
	offset   int
	children map[string][]*node
	values   map[string]any
}

func (n *node) is(kind string) bool { return n != nil && n.kind == kind }

func (n *node) list(field string) []*node {
	if n == nil {
		return nil
	}
	return n.children[field]
}

func (n *node) child(field string) *node {
	if list := n.list(field); len(list) > 0 {
		return list[0]
	}
	return nil
}

func (n *node) has(field string) bool { return n.child(field) != nil }

func valueOf[T any](n *node, field string) (value T) {
	if n != nil {
		value, _ = n.values[field].(T)
	}
	return value
}

func (n *node) text(field string) string { return valueOf[string](n, field) }
func (n *node) flag(field string) bool   { return valueOf[bool](n, field) }
func (n *node) number(field string) int  { return int(valueOf[float64](n, field)) }

// names returns a list of names, with "" for a *.
func (n *node) names(field string) []string {
	var names []string
	for _, name := range n.list(field) {
		names = append(names, name.text("sval"))
	}
	return names
}

// integer returns the value of an integer constant.
func (n *node) integer() (value int, ok bool) {
	return n.child("ival").number("ival"), n.is("A_Const") && n.has("ival")
}

// isStar reports whether the node is * or name.*.
func (n *node) isStar() bool {
	fields := n.list("fields")
	return n.is("ColumnRef") && fields[len(fields)-1].is("A_Star")
}
