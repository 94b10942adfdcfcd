package turtle

import (
	"io"
	"strings"

	"example.com/tessera/engine/internal/source"
	"example.com/tessera/vocab"
)

const indentation = "    "

// Write writes triples as Turtle for people to read: each subject once, in
// order of first appearance, with lists and blank nodes in place where they can
// be. Prefixes maps names such as "odrl" to namespaces; only those in use are
// declared. Blank nodes get new labels, and repeated triples are written once.
// If a triple is not valid RDF, nothing is written.
func Write(w io.Writer, triples []vocab.Triple, prefixes map[string]string) error {
	for _, triple := range triples {
		if err := checkTriple(triple); err != nil {
			return err
		}
	}
	out := &writer{speller: newSpeller(prefixes), nodes: map[vocab.Term]*node{}}
	subjects := out.group(triples)
	for _, subject := range subjects {
		if !subject.fitsInPlace() {
			out.statement(subject)
		}
	}
	// What is left lies on a cycle of blank nodes.
	for _, subject := range subjects {
		out.statement(subject)
	}
	_, err := io.WriteString(w, strings.TrimPrefix(out.declarations()+out.body.String(), "\n"))
	return err
}

// node is a term with what the graph says about it.
type node struct {
	term       vocab.Term
	properties []property
	references int
	placed     bool // it is written, or has its turn
	notList    bool // remembered, so that a long broken list is walked once
}

type property struct {
	predicate vocab.Term
	objects   []*node
}

func (n *node) fitsInPlace() bool {
	return n.term.Kind == vocab.BlankKind && n.references == 1 && !n.placed
}

type writer struct {
	*speller
	nodes   map[vocab.Term]*node
	body    strings.Builder
	tooDeep []*node // blank nodes that wait for a statement of their own
}

func (w *writer) node(term vocab.Term) *node {
	n := w.nodes[term]
	if n == nil {
		n = &node{term: term}
		w.nodes[term] = n
	}
	return n
}

// group files triples under their subjects, which it returns in order.
func (w *writer) group(triples []vocab.Triple) []*node {
	var subjects []*node
	seen := map[[3]*node]bool{}
	places := map[[2]*node]int{}
	for _, triple := range triples {
		subject, predicate, object := w.node(triple.Subject), w.node(triple.Predicate), w.node(triple.Object)
		if seen[[3]*node{subject, predicate, object}] {
			continue
		}
		seen[[3]*node{subject, predicate, object}] = true
		if len(subject.properties) == 0 {
			subjects = append(subjects, subject)
		}
		place, ok := places[[2]*node{subject, predicate}]
		if !ok {
			place = len(subject.properties)
			places[[2]*node{subject, predicate}] = place
			subject.properties = append(subject.properties, property{predicate: triple.Predicate})
		}
		subject.properties[place].objects = append(subject.properties[place].objects, object)
		object.references++
	}
	return subjects
}

func (w *writer) write(texts ...string) {
	for _, text := range texts {
		w.body.WriteString(text)
	}
}

// statement writes a subject that has no place yet, and then whatever lay too
// deep inside it.
func (w *writer) statement(subject *node) {
	if subject.placed {
		return
	}
	subject.placed = true
	for w.tooDeep = []*node{subject}; len(w.tooDeep) > 0; w.tooDeep = w.tooDeep[1:] {
		subject = w.tooDeep[0]
		if subject.term.Kind == vocab.BlankKind && subject.references == 0 {
			w.write("\n[] ")
		} else {
			w.write("\n", w.spell(subject.term), " ")
		}
		w.properties(subject, 0, 1)
		w.write(" .\n")
	}
}

// properties writes what is said of a subject, inside depth brackets and with
// further lines indented by level.
func (w *writer) properties(subject *node, depth, level int) {
	for i, p := range subject.properties {
		if i > 0 {
			w.write(" ;", newLine(level))
		}
		if p.predicate == rdfType {
			w.write("a ")
		} else {
			w.write(w.spell(p.predicate), " ")
		}
		for j, object := range p.objects {
			if j > 0 {
				w.write(", ")
			}
			w.object(object, depth, level)
		}
	}
}

func (w *writer) object(n *node, depth, level int) {
	switch {
	case n.term == rdfNil && depth < source.MaxNesting:
		w.write("()")
	case !n.fitsInPlace():
		w.write(w.spell(n.term))
	case depth == source.MaxNesting: // Parse would refuse another bracket
		n.placed = true
		if len(n.properties) > 0 {
			w.tooDeep = append(w.tooDeep, n)
		}
		w.write(w.spell(n.term))
	case len(n.properties) == 0:
		w.write("[]")
	default:
		w.bracketed(n, depth+1, level)
	}
}

func (w *writer) bracketed(n *node, depth, level int) {
	if items := claimList(n); items != nil {
		w.write("(")
		for _, item := range items {
			w.write(" ")
			w.object(item, depth, level)
		}
		w.write(" )")
		return
	}
	n.placed = true
	if first := n.properties[0].objects; len(n.properties) == 1 && len(first) == 1 && !first[0].fitsInPlace() {
		w.write("[ ")
		w.properties(n, depth, level)
		w.write(" ]")
		return
	}
	w.write("[", newLine(level+1))
	w.properties(n, depth, level+1)
	w.write(newLine(level), "]")
}

func newLine(level int) string { return "\n" + strings.Repeat(indentation, level) }

// claimList returns the items of the list at head and marks its cells as
// placed. It returns nil if ( ... ) would not say all about those cells.
func claimList(head *node) []*node {
	var cells, items []*node
	for cell := head; cell.term != rdfNil; {
		first, rest := cell.only(rdfFirst), cell.only(rdfRest)
		if first == nil || rest == nil || cell.notList || !cell.fitsInPlace() {
			for _, walked := range cells {
				walked.notList = true
			}
			return nil
		}
		cells, items, cell = append(cells, cell), append(items, first), rest
	}
	for _, cell := range cells {
		cell.placed = true
	}
	return items
}

// only returns the single value of one of a list cell's two properties, or nil.
func (n *node) only(predicate vocab.Term) *node {
	if len(n.properties) != 2 {
		return nil
	}
	for _, p := range n.properties {
		if p.predicate == predicate && len(p.objects) == 1 {
			return p.objects[0]
		}
	}
	return nil
}
