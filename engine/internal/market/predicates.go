package market

import (
	"cmp"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/notation"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

var predicateRole = role{"predicate", "predicate", []schema.Kind{schema.Predicate}}

// boundToOperator stands in the bindings for a predicate that the operator has configured.
const boundToOperator = "external"

// SetExternal names the predicates that other systems answer. Rules may use them without a declaration.
func (m *Market) SetExternal(names []string) { m.external = names }

// IsPredicateName reports whether a rule can call a predicate of this name, and none is built in under it.
func IsPredicateName(name string) bool {
	call, err := notation.ParseCondition(name + "()")
	return err == nil && call.Predicate == name && scalar.Spell(name) == name && !slices.Contains(predicates, strings.ToUpper(name))
}

func (w *write) checkPredicate(n *node) {
	meanings := n.factsOf(schema.Means)
	for _, f := range meanings {
		if n.kind != schema.Predicate {
			w.refuse(f.position(), codeWrongKind, "%s has a t:means, but is not declared as a t:Predicate", n.label())
		} else if *f.object != *meanings[0].object {
			w.refuse(w.place(n), codeAmbiguous, "%s has two meanings, at %s and at %s", n.name, meanings[0].position(), f.position())
		}
	}
	if n.kind != schema.Predicate {
		return
	}
	if !IsPredicateName(n.name) {
		w.refuse(w.place(n), codeReserved, "a predicate cannot be named %q; give <%s> one plain word as its dct:identifier", n.name, n.iri)
	}
	for _, t := range slices.Concat(n.up, n.same) {
		if !isRoot(t.other.iri) {
			w.refuse(t.position(), codeWrongKind, "the predicate %s has no place in a hierarchy; use t:means", n.name)
		}
	}
}

// declaredCall puts a named condition's meaning in the place of its call. One that has none is for another system to answer.
func (l *linker) declaredCall(c policy.Condition) policy.Condition {
	name := draft.Name{Text: c.Predicate, At: c.At}
	key := predicateRole.name + " " + name.String()
	iri, bound := l.binding(c.At, key)
	if iri == boundToOperator || (!bound && slices.Contains(l.external, vocab.Fold(c.Predicate))) {
		l.bind(c.At, key, boundToOperator)
		return c
	}
	if !bound && len(l.candidates(name, predicateRole)) == 0 {
		known := slices.Concat(predicates, l.external)
		l.complain(c.At, codeUndeclared, "there is no predicate %s%s", c.Predicate, cmp.Or(suggest.Hint(c.Predicate, slices.Values(known)), l.hint(c.Predicate, false, schema.Predicate)))
		return c
	}
	if n := l.resolve(name, predicateRole); n != nil && n.kind == schema.Predicate {
		return l.callOf(n, c)
	}
	l.complain(c.At, codeUndeclared, "there is no predicate %s", c.Predicate)
	return c
}

func (l *linker) callOf(predicate *node, c policy.Condition) policy.Condition {
	switch c.Predicate = l.use(predicate).name; {
	case len(predicate.factsOf(schema.Means)) == 0:
		if !slices.Contains(l.external, vocab.Fold(c.Predicate)) {
			l.warn(c.At, codeNoEffect, "%s has no t:means and this Tessera has nothing to ask, so it is unknown", c.Predicate)
		}
	case len(c.Right) > 0:
		l.complain(c.At, codeBadValue, "%s() takes no argument", c.Predicate)
	case !l.keepsCalls:
		return l.meaning(predicate)
	}
	return c
}

// meaning returns a predicate's condition with its names resolved.
func (l *linker) meaning(predicate *node) policy.Condition {
	f, invalid := predicate.factsOf(schema.Means)[0], policy.Condition{Op: policy.OpFalse}
	if known, found := l.meanings[predicate]; found {
		return known
	}
	if start := slices.Index(l.expanding, predicate); start >= 0 || len(l.expanding) > source.MaxNesting {
		var names []string
		for _, n := range append(slices.Clone(l.expanding[max(start, 0):]), predicate) {
			names = append(names, n.name)
		}
		l.refuse(f.position(), codeCycle, "this closes a cycle, or nests too deep: %s", strings.Join(names, " uses "))
		return invalid
	}
	written, err := notation.ParseCondition(f.object.Value)
	if err != nil {
		cause := source.In("", err)[0]
		l.refuse(f.position(), codeBadValue, "the meaning of %s cannot be read at its character %d: %s", predicate.name, cause.Column, cause.Message)
		return invalid
	}
	l.expanding = append(l.expanding, predicate)
	meaning := l.condition(draft.MapLeaves(written, func(leaf policy.Condition) policy.Condition { leaf.At = f.position(); return leaf }))
	if l.expanding = l.expanding[:len(l.expanding)-1]; size(meaning) > MaxConditionSize {
		l.refuse(f.position(), source.CodeLimit, "the meaning of %s comes to more than %d comparisons", predicate.name, MaxConditionSize)
		meaning = invalid
	}
	l.meanings[predicate] = meaning
	return meaning
}

// asCall reads ODRL's way to use a named condition: its IRI as the left operand, eq, and true or false.
func (l *linker) asCall(c policy.Condition) (call policy.Condition, isCall bool) {
	n := l.nodes[c.Left.IRI]
	if c.Left.Scope != "" || n == nil || n.kind != schema.Predicate {
		return c, false
	}
	key := "operand " + c.Left.String()
	if scope, bound := l.binding(c.At, key); bound && scope != predicateRole.name {
		return c, false
	}
	l.bind(c.At, key, predicateRole.name)
	call = l.callOf(n, policy.Condition{Op: policy.OpCall, At: c.At})
	switch {
	case c.Op != policy.OpEqual || (c.Right[0].Value != "true" && c.Right[0].Value != "false"):
		l.complain(c.At, codeBadValue, "%s is a condition, so it can only be eq to true or false", n.name)
	case c.Right[0].Value == "false":
		call = policy.Not(call)
	}
	return call, true
}
