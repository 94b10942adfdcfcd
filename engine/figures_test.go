package engine_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/corpus"
)

// figure returns a JSON figure of MOSAICrOWN deliverable D3.5, which lie beside the corpus.
func figure(t *testing.T, file string) engine.Document {
	content, err := os.ReadFile(corpus.Path(t, "..", "spec", "figures", file))
	if os.IsNotExist(err) {
		t.Skip("the figures of the source text are not beside the corpus")
	} else if err != nil {
		t.Fatal(err)
	}
	return engine.Document{Name: file, Content: content}
}

const figuresMarket = `@prefix c: <http://org/data/Customer/> . @prefix i: <http://org/data/InsurancePlan/> .
	<http://org/datamarket> a t:Subject . <http://org/dataprocessor> a t:Subject . <http://UC1/dataacquirer> a t:Subject . <http://UC2/dataprocessor> a t:Subject ; dct:identifier "dp2" .
	<http://org/user/Administrative> a t:Group . <http://org/user/Administrative/agentA> a t:Subject ; odrl:partOf <http://org/user/Administrative> .
	ex:Statistical a t:Purpose . ex:archiving a t:Purpose ; dct:identifier "archive" .
	<http://org/data/Customer> a dcat:Dataset ; t:attribute c:accountid, c:residenceaddress .
	<http://org/data/InsurancePlan> a dcat:Dataset ; t:attribute i:id, i:name, i:surname, i:dob, i:gender .
	<http://UC1/data/ev/DDLW4R7BKF> a dcat:Dataset .
	<http://UC2/data/Customer> a dcat:Dataset ; dct:identifier "Customer2" ; t:attribute <http://UC2/data/Customer/accountid> .`

func TestTheFiguresOfChapters4And5(t *testing.T) {
	const customers = "accountid,residenceaddress\nA1,Main Street 1\n"
	for _, c := range []struct{ files, subject, object, purpose, want, rows, header string }{
		{"4.3 4.4 4.6", "datamarket", "Customer", "", "wrapped/Customer: deterministic tokenization(accountid) suppression(residenceaddress) distortion(residenceaddress)", customers, "accountid residenceaddress"},
		{"4.5", "datamarket", "Customer", "", "wrapped/Customer: deterministic tokenization(accountid)", customers, "accountid residenceaddress"},
		{"5.1 5.2", "dataacquirer", "DDLW4R7BKF", "archive", "wrapped/ev/DDLW4R7BKF: encrypt()", "speed,place\n80,Cork\n", "speed place"},
		{"5.6", "dp2", "Customer2", "", "wrapped/Customer: deterministic tokenization(accountid)", "accountid\nA1\n", "accountid"},
		{"5.8", "dataprocessor", "Customer", "statistical", "anonymous/DPCustomer: differential-privacy(accountid,residenceaddress)", customers, "accountid residenceaddress count"},
		{"5.9", "dataprocessor", "InsurancePlan", "statistical", "anonymous/KAnonInsurancePlan: k-anonymity(dob,gender,id,name,surname)",
			"id,name,surname,dob,gender\n" + strings.Repeat("1,A,B,1990-01-01,f\n", 10), "dob gender"},
	} {
		m := openClinic(t, engine.Options{})
		documents := []engine.Document{doc("m.ttl", figuresMarket)}
		for file := range strings.FieldsSeq(c.files) {
			documents = append(documents, figure(t, file+".jsonld"))
		}
		m.put(documents...)
		ingestion, err := m.Ingest(t.Context(), engine.IngestRequest{Subject: c.subject, Object: c.object, Purpose: c.purpose}, strings.NewReader(c.rows), engine.IngestOptions{})
		if err != nil || summary(ingestion.Plan) != c.want || strings.Join(ingestion.Tables[0].Columns, " ") != c.header {
			t.Errorf("%s: %s, %v, %v", c.files, summary(ingestion.Plan), ingestion.Tables, err)
		}
		if strings.Contains(c.files, "4.6") {
			m.expect("agentA wrapped/Customer read Any", "granted", "agentA wrapped/Customer.{accountid} print Statistical", "granted",
				"agentA wrapped/Customer print Statistical", "no-permission", "agentA Customer read Any", "no-permission")
		}
	}
}

func TestFromTheMetaPolicyToTheDataprocessorsInput(t *testing.T) {
	m := open(t, engine.Options{})
	m.refuse(t.Context(), figure(t, "5.5.json"), engine.ErrUnreadable, "tessera produce")
	m.refuse(t.Context(), figure(t, "5.7.json"), engine.ErrUnreadable, "dataprocessor")
	m.put(doc("m.ttl", `ex:dp a t:Subject . ex:Customer a dcat:Dataset ; t:attribute ex:accountid, ex:ResidenceAddress, ex:balance .
		ex:accountid mc:semanticType "identifier" . ex:ResidenceAddress mc:semanticType "Address" .`))
	dataset, _ := m.Metadata(t.Context(), policy.Request{Object: "Customer"})
	produced, err := engine.Produce(figure(t, "5.5.json"), dataset, engine.ProduceOptions{Regulation: "gdpr", Subject: "dp"})
	if err != nil || len(produced.Warnings) != 1 {
		t.Fatal(produced.Warnings, err)
	}
	m.put(engine.Document{Name: "p.jsonld", Content: produced.Content})
	plan, _ := m.Plan(t.Context(), engine.IngestRequest{Subject: "dp", Object: "Customer"})
	if input, err := plan.Dataprocessor(dataset); err != nil || !json.Valid(input) || string(input) != `{"data_wrapping":[{"column_name":"ResidenceAddress","dwt":["distortion","suppression"],"type":"address"},`+
		`{"column_name":"accountid","dwt":["deterministic tokenization"],"type":"identifier"}],"privacy_acr":"GDPR (Europe)"}` {
		t.Errorf("%s, %v", input, err)
	}
	for content, cause := range map[string]string{
		`[{"privacy_acr": "X", "dwt_associations": {"name": ["encrypt"]}}]`:      "there is X",
		`[{"privacy_acr": "GDPR", "dwt_associations": {"name": ["encript"]}}]`:   "$[0].dwt_associations.name[0]",
		`[{"privacy_acr": "GDPR", "dwt_asociations": {"name": ["encrypt"]}}]`:    "did you mean",
		`{"privacy_acr": "GDPR", "dwt_associations": {"postcode": ["encrypt"]}}`: "no attribute of Customer",
	} {
		if _, err := engine.Produce(doc("meta.json", content), dataset, engine.ProduceOptions{Regulation: "GDPR", Subject: "dp"}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", content, err)
		}
	}
}
