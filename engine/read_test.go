package engine_test

import (
	"strings"
	"testing"

	"example.com/tessera/engine"
)

const (
	plans = "id,name,surname,dob,gender,country,type,coverage\n1,Zoë,Rossi,1990-01-05,female,NZ,basic,life\n" +
		"2,Dave,Moore,1942-12-25,male,AU,advanced,health\n3,Eva,Clark,1978-05-05,female,,basic,vehicle\n"
	annaReads = "Anna InsurancePlan.{coverage,name} read Research"
)

func (m market) read(text, csv string, options engine.ReadOptions) (string, error) {
	var out strings.Builder
	_, err := m.Read(m.t.Context(), request(text), strings.NewReader(csv), &out, options)
	return out.String(), err
}

func TestOrdinaryFilesGiveTheCleanResult(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	for name, csv := range map[string]string{
		"clean":        plans,
		"BOM":          "\ufeff" + plans,
		"UTF-16":       string(utf16LE(plans)),
		"Windows-1252": strings.ReplaceAll(plans, "ë", "\xeb"),
		"semicolons":   strings.ReplaceAll(plans, ",", ";"),
		"tabs":         strings.ReplaceAll(plans, ",", "\t"),
		"CRLF":         strings.ReplaceAll(plans, "\n", "\r\n"),
		"blank rows":   strings.ReplaceAll(plans, "\n", "\n\n,,,,,,,\n"),
		"title":        "Plans by country, 2021\n\n" + plans,
		"letter case":  strings.Replace(strings.Replace(plans, "country", "COUNTRY", 1), "name", "Name", 1),
	} {
		if got, err := m.read(annaReads, csv, engine.ReadOptions{}); got != "coverage,name\nlife,Zoë\n" {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestReadReleasesOnlyWhatWasDecided(t *testing.T) {
	m := open(t, engine.Options{})
	m.put(doc("m.ttl", smallMarket), doc("p.rules", "⟨ann, Any, read, Any, +⟩\n⟨ann, D, read, Any, dataset.zone = S, -⟩"))
	const csv = "zone,secret,name\nN,s1,=1+1\nS,s2,b\n,s3,c\n"
	for _, c := range []struct {
		request string
		raw     bool
		want    string
	}{
		{"ann D read Sci", false, "zone,name\nN,'=1+1\n"},
		{"ann D.{name} read Sci", true, "name\n=1+1\n"},
		{"ann E read Sci", true, csv},
		{"bob D read Sci", false, ""},
	} {
		if got, err := m.read(c.request, csv, engine.ReadOptions{Raw: c.raw}); got != c.want || err != nil {
			t.Errorf("%s: %q, %v", c.request, got, err)
		}
	}
}

func TestABadTableReleasesNothing(t *testing.T) {
	m := open(t, engine.Options{})
	m.load(exampleMarket)
	for _, c := range []struct {
		request, csv string
		kind         error
		part         string
	}{
		{annaReads, strings.Replace(plans, "country", "land", 1), engine.ErrInvalid, "country"},
		{annaReads, strings.Replace(plans, "coverage", "cover", 1), engine.ErrInvalid, "coverage"},
		{annaReads, plans + "4,short\n", engine.ErrUnreadable, "plans.csv:5"},
		{"Anna META(InsurancePlan) read Research", plans, engine.ErrInvalid, "no rows"},
	} {
		got, err := m.read(c.request, c.csv, engine.ReadOptions{Name: "plans.csv"})
		if wantError(t, err, c.kind, c.part); got != "" {
			t.Errorf("wrote %q", got)
		}
	}
}
