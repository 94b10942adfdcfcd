package engine_test

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"example.com/tessera/engine"
)

func TestAnOutputKeepsItsForm(t *testing.T) {
	const mask = "⟨Hub, Patients.{id}, suppression(), Any, out⟩ "
	m := openClinic(t, engine.Options{})
	for _, c := range []struct {
		wasVirtual, virtual bool
		rules, cause        string
	}{
		{true, false, mask, "is virtual"},
		{false, true, mask, "is materialized"},
		{false, false, mask + "⟨Hub, Patients.{illness}, suppression(), Any, out⟩", "illness in plain"},
		{false, false, mask + "⟨Hub, Patients.{illness}, DROP(), Any, out⟩", "would remove"},
		{false, false, "⟨Hub, Patients.{town}, suppression(), Any, out⟩", "id protected"},
	} {
		m.put(doc("in.rules", mask))
		m.mustIngest(engine.IngestOptions{Virtual: c.wasVirtual})
		m.put(doc("in.rules", c.rules))
		_, err := m.ingest(m.as(engine.Consumer, "Hub"), patientRows, engine.IngestOptions{Virtual: c.virtual})
		wantError(t, err, engine.ErrConflict, c.cause, "ingested/outputs/out.ttl")
		m.delete("ingested/outputs/out.ttl")
		m.mustIngest(engine.IngestOptions{Virtual: c.virtual})
		m.delete("ingested/outputs/out.ttl")
	}
}

func TestAnIngestionTellsAConsumerNoSecret(t *testing.T) {
	m := openClinic(t, engine.Options{})
	olga, hub := m.as(engine.Owner, "Olga"), m.as(engine.Consumer, "Hub")
	m.putAs(olga, doc("price.ttl", `ex:price a t:Restricted . ex:Patients ex:price "a fortune" .`), doc("in.rules", "⟨Hub, Patients.{id}, encrypt(default), Any, out⟩"))
	r := engine.IngestRequest{Subject: "Hub", Object: "Patients"}
	for _, isOwner := range []bool{true, false} {
		ctx := hub
		if isOwner {
			ctx = olga
		}
		ingestion := must(m.Ingest(ctx, r, strings.NewReader(patientRows), engine.IngestOptions{}))
		told := string(must(json.Marshal(ingestion)))
		if _ = ingestion.Close(); strings.Contains(told, "fortune") != isOwner {
			t.Errorf("owner %v is told %s", isOwner, told)
		}
	}
}

func TestAProhibitionOnMetadataFollowsItsCopy(t *testing.T) {
	for _, noCache := range []bool{false, true} {
		m := openClinic(t, engine.Options{NoCache: noCache})
		m.put(doc("price.ttl", `ex:price a t:Restricted . ex:Patients ex:price 5 .`), doc("in.rules", "⟨Hub, Patients.{id}, encrypt(), Any, out⟩"))
		m.mustIngest(engine.IngestOptions{})
		for prohibited, creator := range map[string]string{"META(Patients).{price}": "granted", "META(Patients)": "prohibited"} {
			m.put(doc("access.rules", "⟨Ann, META(Health), read, Any, +⟩ ⟨Ann, "+prohibited+", read, Any, -⟩ ⟨Ann, out, read, Any, +⟩"))
			m.expect("Ann META(out).{price} read Any", "prohibited", "Ann META(out).{creator} read Any", creator, "Ann out read Any", "granted")
			r := request("Ann out read Any")
			if seen := must(m.Metadata(m.as(engine.Consumer, "Ann"), r)); seen.Withheld != 1 || seen.Properties["price"] != nil {
				t.Errorf("%s: %+v", prohibited, seen)
			}
		}
	}
}

func TestAVirtualOutputCannotShedTheAdminsProtection(t *testing.T) {
	m := openClinic(t, engine.Options{})
	olga := m.as(engine.Owner, "Olga")
	m.put(doc("admin.rules", "⟨Hub, (Health, a_metadata.type = identifier), suppression(), Any, out/dataset⟩"))
	m.putAs(olga, doc("olga.rules", "⟨Hub, Patients.{age}, GENERALIZE(lev1), Any, out/Patients⟩ ⟨Ann, out/Patients, read, Any, +⟩"))
	m.mustIngest(engine.IngestOptions{Virtual: true})
	read := func() error {
		_, err := m.Read(t.Context(), request("Ann out/Patients read Any"), strings.NewReader(patientRows), io.Discard, engine.ReadOptions{})
		return err
	}
	if err := read(); err != nil {
		t.Fatal(err)
	}
	m.putAs(olga, doc("rename.ttl", `ex:Patients dct:identifier "Clients" .`))
	wantError(t, read(), engine.ErrInvalid, "the admin has ingestion rules")
}

func TestOnlyTheAdminGivesABudgetBack(t *testing.T) {
	m := openClinic(t, engine.Options{})
	olga := m.as(engine.Owner, "Olga")
	m.put(doc("in.rules", "⟨Hub, Patients, differential-privacy(epsilon = 1, delta = 1e-9), Any, counts⟩"), doc("budget.ttl", "ex:Patients t:epsilonBudget 1 ."))
	m.mustIngest(engine.IngestOptions{})
	spent := must(m.Documents(olga))[1].Name
	_, err := m.Delete(olga, spent)
	wantError(t, err, engine.ErrForbidden, "ingested/spent/")
	m.delete(spent)
	m.mustIngest(engine.IngestOptions{})
}

func TestAReleaseFromAnOutputIsChargedToItsSource(t *testing.T) {
	m := openClinic(t, engine.Options{})
	m.put(doc("in.rules", "⟨Hub, Patients.{id}, suppression(), Any, copy⟩"), doc("budget.ttl", "ex:Patients t:epsilonBudget 1 ."))
	rows := m.mustIngest(engine.IngestOptions{})[0]
	m.put(doc("more.rules", "⟨Hub, copy, differential-privacy(epsilon = 0.9, delta = 1e-9), Any, counts⟩"))
	release := func() error {
		ingestion, err := m.Ingest(t.Context(), engine.IngestRequest{Subject: "Hub", Object: "copy"}, strings.NewReader(rows), engine.IngestOptions{})
		return errors.Join(err, ingestion.Close())
	}
	if err := release(); err != nil {
		t.Fatal(err)
	}
	wantError(t, release(), engine.ErrConflict, "Patients has spent ε = 0.9 of its budget of 1")
}
