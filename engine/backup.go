package engine

import (
	"context"
	"io"

	"example.com/tessera/engine/internal/ledger"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
)

// MaxBackupSize is how many bytes Restore reads.
const MaxBackupSize = 512 << 20

// Backup writes all documents and the hashes of all tokens, as of one revision. Keys and the audit log are not in it.
func (e *Engine) Backup(ctx context.Context, out io.Writer) error {
	if err := callerOf(ctx).may("make a backup"); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, loadTimeout)
	defer cancel()
	contents, err := e.ledger.Contents(ctx)
	if err == nil {
		err = e.audit(ctx, auditEntry{Event: "backup", Outcome: "granted", Revision: string(contents.Revision)})
	}
	if err != nil {
		return classify(err)
	}
	return contents.WriteBackup(out)
}

// RestoreOptions adjust Restore.
type RestoreOptions struct {
	// Replace allows a market that has documents to be replaced.
	Replace bool
}

// Restore makes the market what a backup says, as one write. The backup may come from either kind of store.
func (e *Engine) Restore(ctx context.Context, in io.Reader, options RestoreOptions) (receipt Receipt, err error) {
	defer func() { e.auditWrite(ctx, auditEntry{Event: "restore", Revision: receipt.Revision}, err) }()
	if err := callerOf(ctx).may("restore a backup"); err != nil {
		return Receipt{}, err
	}
	content, err := io.ReadAll(io.LimitReader(in, MaxBackupSize+1))
	if err != nil {
		return Receipt{}, err
	}
	if len(content) > MaxBackupSize {
		return Receipt{}, refusal(ErrLimit, policy.Position{}, source.CodeLimit, "a backup may have %d MiB", MaxBackupSize>>20)
	}
	contents, err := ledger.ReadBackup(content)
	if err != nil {
		return Receipt{}, classify(source.In("backup", err))
	}
	err = e.takeTurn(ctx, func(w *writer, lost error) error {
		if lost == nil && !options.Replace {
			if stored, err := w.ledger.Documents(ctx); err != nil {
				return err
			} else if len(stored) > 0 {
				return refusal(ErrConflict, policy.Position{}, "not-empty", "the market has documents, such as %s; to lose them and all its tokens, restore with --replace (replace=true over HTTP)", stored[0].Name)
			}
		}
		err := w.replace(ctx, contents)
		receipt = Receipt{Revision: string(w.head.Revision), Warnings: []policy.Problem{}}
		return err
	})
	return receipt, classify(err)
}
