package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"example.com/tessera/engine/policy"
)

// auditEntry is one line of the audit log. It has no context, no filter and
// no message, since those can hold a secret, a profile's value or a cell.
type auditEntry struct {
	Time  time.Time `json:"time"`
	Event string    `json:"event"`
	Who   Caller    `json:"who"`

	Subject    string   `json:"subject,omitempty"`
	Object     string   `json:"object,omitempty"`
	Attributes []string `json:"attributes,omitempty"`
	Operation  string   `json:"operation,omitempty"`
	Purpose    string   `json:"purpose,omitempty"`

	Outputs []string `json:"outputs,omitempty"`

	Put    []string      `json:"put,omitempty"`
	Delete []string      `json:"delete,omitempty"`
	Token  *auditedToken `json:"for,omitempty"`

	Outcome  string   `json:"outcome"`
	Reason   string   `json:"reason,omitempty"`
	Rules    []string `json:"rules,omitzero"`
	Revision string   `json:"revision,omitempty"`
}

type auditedToken struct {
	ID      string `json:"id,omitempty"`
	Subject string `json:"subject"`
	Role    Role   `json:"role"`
}

var errNotAudited = errors.New("the audit log cannot be written")

func (e *Engine) audit(ctx context.Context, entries ...auditEntry) error {
	if e.options.Audit == nil {
		return nil
	}
	var lines bytes.Buffer
	for _, entry := range entries {
		entry.Time, entry.Who = time.Now().UTC(), callerOf(ctx)
		_ = json.NewEncoder(&lines).Encode(entry) // plain data, written to memory
	}
	e.auditing.Lock()
	defer e.auditing.Unlock()
	text := lines.Bytes()
	if e.auditIsTorn {
		text = append([]byte{'\n'}, text...)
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
		Attributes: d.Attributes, Outcome: string(d.Outcome), Reason: string(d.Reason), Rules: []string{}, Revision: d.Revision,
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
