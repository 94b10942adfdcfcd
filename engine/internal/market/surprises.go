package market

import (
	"slices"

	"example.com/tessera/engine/internal/schema"
)

// warnOfNamesake tells of a purpose or an operation whose name a request can no longer use.
func (w *write) warnOfNamesake(n *node) {
	if n.kind != schema.Purpose && n.kind != schema.Operation || w.before[n].key == n.key {
		return
	}
	for _, other := range w.named[n.listedAs] {
		if other.key == n.key && !slices.Contains(w.class(n), other) {
			w.warn(w.place(n), codeAmbiguous, "%s has the name of <%s>, so requests and new rules must give an IRI; owl:sameAs would make them one", n.label(), other.iri)
			return
		}
	}
}

// warnOfEditorsTies tells the admin, when it first speaks of a term, that an editor has already tied one of the admin's to it.
func (w *write) warnOfEditorsTies(n *node) {
	isAdmins := func(f *fact) bool { return f.author() == schema.Author{} }
	if slices.ContainsFunc(w.before[n].facts, isAdmins) || !slices.ContainsFunc(n.facts, isAdmins) {
		return
	}
	for _, t := range slices.Concat(n.down, n.same) {
		if t.author().Role == schema.Editor && w.incoming[t.document.name] == nil && slices.ContainsFunc(t.other.facts, isAdmins) {
			w.warn(w.place(n), codeWidened, "%s has tied %s to %s (%s), so the rules that reach the latter reach both", t.author(), t.other.label(), n.label(), t.position())
		}
	}
}
