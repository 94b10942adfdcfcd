package odrl

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/scalar"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
	"example.com/tessera/vocab"
)

// place is where a constraint stands, which decides whose property its left operand is.
type place struct {
	scope policy.Scope
	// reported is true in a duty, whose constraints are handed on and not evaluated.
	reported bool
}

var (
	inRule  = place{scope: policy.ScopeContext}
	inDuty  = place{scope: policy.ScopeContext, reported: true}
	inParty = place{scope: policy.ScopeSubject}
	inAsset = place{scope: policy.ScopeDatasetMetadata}
)

var (
	logicalOps     = map[string]policy.Op{"and": policy.OpAnd, "or": policy.OpOr, "xone": policy.OpXone, "andSequence": policy.OpSequence, "not": policy.OpNot}
	logicalKeys    = slices.Sorted(maps.Keys(logicalOps))
	comparisonKeys = []string{"type", "uid", "leftOperand", "operator", "rightOperand", "rightOperandReference", "unit", "dataType"}
	constraintKeys = slices.Concat(comparisonKeys, logicalKeys)
)

func (r *reader) constraints(node vocab.Term, key string, where place) (conditions []policy.Condition) {
	for _, e := range r.takeAll(node, key) {
		conditions = append(conditions, r.constraint(e, where, 0))
	}
	return conditions
}

func (r *reader) constraint(e *edge, where place, depth int) policy.Condition {
	node := e.Object
	c := policy.Condition{Op: policy.OpFalse}
	if !r.spend(e, depth) {
		return c
	}
	r.take(node, "uid")
	r.checkType(node, "a constraint", "Constraint", "LogicalConstraint", "AtomicConstraint", "AndConstraint", "OrConstraint", "XoneConstraint")
	switch i := slices.IndexFunc(logicalKeys, func(key string) bool { return r.has(node, key) }); {
	case i >= 0:
		key := logicalKeys[i]
		c.Op = logicalOps[key]
		for _, part := range r.takeAll(node, key) {
			c.Parts = append(c.Parts, r.constraint(part, where, depth+1))
		}
		if r.close(node, "a constraint that has "+key, []string{"type", "uid", key}); c.Op == policy.OpNot && len(c.Parts) != 1 {
			r.refuse(e, codeBadValue, "not takes one constraint")
		}
		if len(c.Parts) == 1 && (c.Op == policy.OpAnd || c.Op == policy.OpOr) {
			c = c.Parts[0]
		}
	case r.about[node] == nil && node.Kind != vocab.BlankKind:
		r.refuse(e, codeIncomplete, "this document does not say what the constraint %s is", r.name(e))
	default:
		c = r.comparison(e, where)
		r.close(node, "a constraint", constraintKeys)
	}
	c.At = r.at(e)
	return c
}

// operatorOf has ODRL's twelve operators and the profile's two. The context called neq "neg" until 2025.
var operatorOf = func() map[string]policy.Op {
	all := map[string]policy.Op{"neg": policy.OpEqual, "isAllOf": policy.OpEqual, operatorHas: policy.OpHas, operatorHolds: policy.OpCall}
	for _, names := range []map[policy.Op]string{operatorNames, negatedOperatorNames} {
		for op, name := range names {
			all[name] = op
		}
	}
	return all
}()

func (r *reader) operator(e *edge) (name string, op policy.Op) {
	written := r.plainName(e)
	name = strings.TrimPrefix(strings.TrimPrefix(written.Text, vocab.ODRL), "odrl:")
	if op = operatorOf[name]; op == "" {
		r.refuse(e, codeUnsupported, "the operator %s is not one of ODRL's twelve%s", written, suggest.Hint(written.Local(), maps.Keys(operatorOf)))
	}
	return name, op
}

func (r *reader) comparison(e *edge, where place) policy.Condition {
	node, invalid := e.Object, policy.Condition{Op: policy.OpFalse}
	left, operator := r.takeOne(node, "leftOperand"), r.takeOne(node, "operator")
	if left == nil || operator == nil || !r.has(node, "rightOperand", "rightOperandReference") {
		r.refuse(e, codeIncomplete, "a constraint needs a leftOperand, an operator and a rightOperand")
		r.abandon(node, 0)
		return invalid
	}
	name, op := r.operator(operator)
	if op == policy.OpCall {
		return r.call(node, left)
	}
	c := policy.Condition{Op: op, Left: r.leftOperand(left, where), At: r.at(e)}
	isPurpose := where == inRule && c.Left.Name == "purpose" && isOwnOperand(c.Left.IRI) && !strings.HasPrefix(left.Object.Value, vocab.Tessera)
	c.Right = r.rightOperands(node, c, where, isPurpose)
	switch takesList := !op.IsOrdering() && name != "eq" && name != "neq" && name != "neg"; {
	case op == "" || len(c.Right) == 0:
		return invalid
	case len(c.Right) > 1 && !takesList:
		r.refuse(operator, codeBadValue, "%s takes one right operand; for a list there are isAnyOf, isAllOf and isNoneOf", name)
	case op == policy.OpHas && (c.Right[0].Value != "true" || c.Left.Scope == ""):
		r.refuse(operator, codeBadValue, "this operator takes a property on its left and true on its right")
	case op == policy.OpHas:
		c.Right = nil
	case isPurpose && op.IsOrdering():
		r.refuse(operator, codeUnsupported, "purposes have no order, so %s is not supported on them", name)
	case isPurpose:
		c.Op, c.Predicate, c.Left = policy.OpCall, policy.PredicatePurpose, policy.Operand{}
	}
	switch name {
	case "neq", "neg", "isNoneOf":
		return policy.Not(c)
	case "isAllOf", "hasPart":
		each := make([]policy.Condition, len(c.Right))
		for i := range each {
			each[i] = c
			each[i].Right = c.Right[i : i+1]
		}
		return policy.And(each...)
	}
	return c
}

// isOwnOperand is true of a bare word, and of the left operands of ODRL and MOSAICrOWN.
func isOwnOperand(iri string) bool {
	iri = vocab.Unify(iri)
	return iri == "" || strings.HasPrefix(iri, vocab.ODRL) || strings.HasPrefix(iri, vocab.MOSAICrOWN)
}

func (r *reader) leftOperand(e *edge, where place) policy.Operand {
	name := r.plainName(e)
	if local, found := strings.CutPrefix(name.Text, "odrl:"); found {
		name.Text = vocab.ODRL + local
	}
	o := policy.Operand{Scope: where.scope, Name: name.Local()}
	switch {
	case name.IsIRI && strings.HasPrefix(name.Text, vocab.Tessera) && !strings.HasPrefix(name.Text, argumentPrefix):
		return r.profileOperand(e, name.Text)
	case name.IsIRI:
		o.IRI = name.Text
	}
	switch {
	case where.scope != policy.ScopeContext:
	case o.Name == "dateTime" && isOwnOperand(o.IRI):
		return policy.Operand{Scope: policy.ScopeContext, Name: "time"}
	case !isOwnOperand(o.IRI) && !where.reported:
		// Only the market knows whether this is an attribute.
		return policy.Operand{IRI: o.IRI}
	case o.IRI == "" && e.Object.Kind == vocab.IRIKind && o.Name != "purpose" && !strings.HasPrefix(e.Object.Value, source.Base):
		// A bare word under @vocab has a full IRI too, which works as a key.
		o.IRI = e.Object.Value
	}
	return o
}

// profileOperand reads t:subject.NAME and its like.
func (r *reader) profileOperand(e *edge, iri string) policy.Operand {
	scope, escaped, _ := strings.Cut(strings.TrimPrefix(iri, vocab.Tessera), ".")
	name, err := url.PathUnescape(escaped)
	o := policy.Operand{Scope: policy.Scope(scope), Name: name}
	if inner := strings.TrimSuffix(strings.TrimPrefix(name, "<"), ">"); len(inner) == len(name)-2 && draft.NameOf(inner).IsIRI {
		o.IRI, o.Name = inner, vocab.LocalName(inner)
	}
	if scope == unscoped && o.IRI != "" {
		return policy.Operand{IRI: o.IRI}
	}
	if err != nil || name == "" || !slices.Contains(draft.Scopes, scope) {
		r.refuse(e, codeBadValue, "<%s> is no operand of Tessera's profile%s", iri, suggest.Hint(scope, slices.Values(draft.Scopes)))
	}
	return o
}

func (r *reader) call(node vocab.Term, left *edge) policy.Condition {
	escaped, isPredicate := strings.CutPrefix(r.name(left).Text, predicatePrefix)
	name, err := url.PathUnescape(escaped)
	if !isPredicate || err != nil || scalar.Spell(name) != name {
		r.refuse(left, codeBadValue, "this operator takes a predicate on its left, such as <%sORIGIN>", predicatePrefix)
	}
	c := policy.Condition{Op: policy.OpCall, Predicate: name}
	for _, e := range r.take(node, "rightOperand") {
		arguments, isList := r.list(e)
		if !isList {
			arguments = []*edge{e}
		}
		for _, argument := range arguments {
			c.Right = append(c.Right, r.literal(argument, "", c, inRule))
		}
	}
	for _, key := range []string{"rightOperandReference", "unit", "dataType"} {
		for _, e := range r.take(node, key) {
			r.refuse(e, codeUnsupported, "%s on a predicate is not supported", e.written())
		}
	}
	if op := policy.Op(strings.ToLower(name)); op == policy.OpTrue || op == policy.OpFalse {
		return policy.Condition{Op: op}
	}
	return c
}
