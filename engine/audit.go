package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/tessera/internal/jsonout"

	"example.com/tessera/engine/policy"
)

// auditEntry is one line of the audit log. It has no context, no filter and
// no message, since those can hold a secret, a profile's value or a cell.
type auditEntry struct {
	Event string

	Subject, Object, Operation, Purpose string
	Attributes, Outputs                 []string

	Put, Delete []string
	Token       *auditedToken

	Outcome, Reason, Revision string
	// Rules is nil unless there is a decision.
	Rules []string
}

type auditedToken struct {
	ID, Subject string
	Role        Role
}

func (a *auditEntry) appendLine(buffer []byte, who Caller) []byte {
	o := jsonout.Object(append(time.Now().UTC().AppendFormat(append(jsonout.Start(buffer).Key("time"), '"'), time.RFC3339Nano), '"')).Text("event", a.Event)
	o = jsonout.Start(o.Key("who")).Text("subject", who.Subject).Text("role", string(who.Role)).TextIfAny("token_id", who.TokenID).TextIfAny("origin", who.Origin).End()
	o = o.TextIfAny("subject", a.Subject).TextIfAny("object", a.Object).TextsIfAny("attributes", a.Attributes).TextIfAny("operation", a.Operation).TextIfAny("purpose", a.Purpose)
	if o = o.TextsIfAny("outputs", a.Outputs).TextsIfAny("put", a.Put).TextsIfAny("delete", a.Delete); a.Token != nil {
		o = jsonout.Start(o.Key("for")).TextIfAny("id", a.Token.ID).Text("subject", a.Token.Subject).Text("role", string(a.Token.Role)).End()
	}
	if o = o.Text("outcome", a.Outcome).TextIfAny("reason", a.Reason); a.Rules != nil {
		o = o.Texts("rules", a.Rules)
	}
	return append(o.TextIfAny("revision", a.Revision).End(), '\n')
}

var errNotAudited = errors.New("the audit log cannot be written")

func (e *Engine) audit(ctx context.Context, entries ...auditEntry) error {
	if e.options.Audit == nil {
		return nil
	}
	e.auditing.Lock()
	defer e.auditing.Unlock()
	text := e.auditBuffer[:0]
	if e.auditIsTorn {
		text = append(text, '\n')
	}
	for i := range entries {
		text = entries[i].appendLine(text, callerOf(ctx))
	}
	n, err := e.options.Audit.Write(text)
	if n > 0 {
		e.auditIsTorn = text[n-1] != '\n'
	}
	if err != nil {
		return kindError{ErrUnavailable, fmt.Errorf("%w: %w", errNotAudited, err)}
	}
	return nil
}

// decisionEntry is for a request that got a decision, or else an error.
func decisionEntry(event string, r policy.Request, d policy.Decision, err error) auditEntry {
	clip := func(text string) string { return text[:min(len(text), maxTextLength)] }
	entry := auditEntry{
		Event: event, Subject: clip(r.Subject), Object: clip(r.Object), Operation: clip(r.Operation), Purpose: clip(r.Purpose),
		Attributes: d.Attributes, Outcome: string(d.Outcome), Reason: string(d.Reason), Rules: make([]string, 0, len(d.Rules)), Revision: d.Revision,
	}
	for _, rule := range d.Rules {
		entry.Rules = append(entry.Rules, rule.ID)
	}
	if err != nil {
		entry.Outcome, entry.Reason, entry.Rules = "refused", kindOf(err), nil
	}
	return entry
}

// auditWrite cannot take back a write that has landed, so a failure goes to the log.
func (e *Engine) auditWrite(ctx context.Context, entry auditEntry, err error) {
	switch entry.Outcome = "stored"; {
	case errors.Is(err, ErrUnavailable):
		entry.Outcome = "uncertain"
	case err != nil:
		entry.Outcome, entry.Reason = "refused", kindOf(err)
	}
	if err := e.audit(ctx, entry); err != nil && e.options.Log != nil {
		e.options.Log.Error("a write is missing from the audit log", "revision", entry.Revision, "cause", err.Error())
	}
}

func kindOf(err error) string {
	for name, kind := range map[string]error{
		"unreadable": ErrUnreadable, "invalid": ErrInvalid, "limit": ErrLimit, "conflict": ErrConflict, "not-found": ErrNotFound,
		"precondition": ErrPrecondition, "read-only": ErrReadOnly, "forbidden": ErrForbidden, "unavailable": ErrUnavailable,
	} {
		if errors.Is(err, kind) {
			return name
		}
	}
	return "failure"
}
