package engine_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/store/storetest"
)

// testdata/format-1 has a backup, and a store less the graphs that follow from its documents. Never change them.
const (
	fixtureToken = "tsr_KKBDNWYE5277R2Q23JOHDDXDUC"
	fixtureDir   = "testdata/format-1/"
)

func (m market) wantTheFixture() {
	m.t.Helper()
	m.expect(annasRequest, "dataset.country = NZ", "Anna Loans print Any", "granted", "Anna CardHolder print Any", "no-permission",
		"Anna masked/Loans.{holder} index Any", "granted", "Anna masked/Loans.{sum} index Any", "prohibited")
	if caller, err := m.Authenticate(m.t.Context(), fixtureToken); err != nil || caller.Subject != "Olga" || caller.Role != engine.Owner {
		m.t.Error(caller, err)
	}
	if documents, err := m.Documents(m.as(engine.Owner, "Olga")); err != nil || len(documents) != 3 {
		m.t.Error(documents, err)
	}
}

func TestABackupOfFormat1RestoresOnEitherStore(t *testing.T) {
	backup, err := os.ReadFile(fixtureDir + "backup.json")
	if err != nil {
		t.Fatal(err)
	}
	// What one store gives back goes into the next.
	onEachStore(t, func(t *testing.T, m market) {
		m.put(doc("old.ttl", "ex:Old a t:Subject ."))
		old, _ := m.CreateToken(t.Context(), engine.Token{Subject: "Old", Role: engine.Admin})
		_, err := m.Restore(t.Context(), bytes.NewReader(backup), engine.RestoreOptions{})
		wantError(t, err, engine.ErrConflict, "old.ttl")
		for damaged, cause := range map[string]string{
			string(backup[:len(backup)/2]): "not a whole backup", strings.Replace(string(backup), `"role": "owner"`, `"role": "admin"`, 1): "digest",
			strings.Replace(string(backup), `"format": "1"`, `"format": "9"`, 1): `version "9"`, "{}": "not a backup",
		} {
			_, err := m.Restore(t.Context(), strings.NewReader(damaged), engine.RestoreOptions{Replace: true})
			wantError(t, err, engine.ErrUnreadable, cause)
		}
		m.expect("Old Loans read Any", "unknown-object")
		if _, err := m.Restore(t.Context(), bytes.NewReader(utf16LE(string(backup))), engine.RestoreOptions{Replace: true}); err != nil {
			t.Fatal(err)
		}
		m.wantTheFixture()
		m.expect("Old Loans read Any", "unknown-subject")
		_, err = m.Authenticate(t.Context(), old.Secret)
		wantError(t, err, engine.ErrUnauthenticated)

		var again bytes.Buffer
		if err := m.Backup(t.Context(), &again); err != nil {
			t.Fatal(err)
		}
		backup = again.Bytes()
		onOxigraph := open(t, engine.Options{})
		if _, err := onOxigraph.Restore(t.Context(), &again, engine.RestoreOptions{}); err != nil {
			t.Fatal(err)
		}
		onOxigraph.wantTheFixture()
	})
}

func TestAStoreOfFormat1Opens(t *testing.T) {
	triples, err := os.ReadFile(fixtureDir + "store.ru")
	if err != nil {
		t.Fatal(err)
	}
	storetest.Each(t, func(t *testing.T, address string) {
		update(t, address, string(triples))
		m := open(t, engine.Options{Store: address})
		m.wantTheFixture()
		m.delete("policy.rules")
		m.expect(annasRequest, "no-permission")
	})
}
