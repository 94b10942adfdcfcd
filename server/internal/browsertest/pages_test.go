package browsertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/benchmarket"
)

const prefixes = `@prefix t: <urn:tessera:> . @prefix ex: <http://example.org/> . @prefix dcat: <http://www.w3.org/ns/dcat#> .
@prefix dct: <http://purl.org/dc/terms/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
`

func TestChromiumStarts(t *testing.T) { open(t).sees("Sign in") }

func TestAnEmptyMarketSaysWhatToDo(t *testing.T) {
	b := open(t)
	b.sees("Sign in")
	b.inspect("sign-in")
	b.refusals <- 401
	b.write("token", "wrong"+kb.Enter)
	b.sees("That token is not valid")
	b.signIn(adminToken)
	for _, page := range [][2]string{{"Catalog", "Add a dataset below"}, {"Rules", "Name one below"}, {"Vocabulary", "They come from an OWL or SKOS file"},
		{"Ingestion", "Name a subject and a dataset"}, {"Decide", "Fill in the four names"}} {
		b.press(page[0])
		b.sees(page[1])
	}
	b.press("Sign out")
	b.has("[name=token]", 1)
}

func TestDecide(t *testing.T) {
	b := open(t, examples+"market")
	b.signIn(adminToken)
	b.write("subject", "an")
	b.has("#subject-names option[value=Anna]", 1)
	b.has("#subject-names option[value=Billy]", 0)
	b.write("subject", "Anna"+kb.Tab+"InsurancePlan"+kb.Tab+kb.Tab+"Research")
	b.has("fieldset input", 8)
	b.press("Decide")
	b.sees("Denied", "The nearest permission is nz-marketing", "the rule does not list country")
	b.has(".hierarchies .warn", 1)
	b.inspect("decide-nearest")

	b.do(chromedp.Click(chromedp.CSS("[type=checkbox][value=name]")), chromedp.Click(chromedp.CSS("[type=checkbox][value=dob]")))
	b.press("Decide")
	b.sees("Granted, for some rows", "dataset.country = NZ", "Decided by the permission nz-marketing")
	b.has(".hierarchies svg", 4)
	b.has(".hierarchies path.good", 2)
	b.inspect("decide")
	b.draw("console.svg")
	b.upload("rows", examples+"market/InsurancePlan.csv")
	b.sees("2 rows released", "Alice\t1990-01-05", "Withheld")
	b.lacks("Rossi")
	b.inspect("decide-rows")
	b.press("The SPARQL that ran")
	b.sees("SELECT")

	b.visit("/decide?subject=Billy&object=CardHolder&attribute=name&purpose=Commercial")
	b.write("context", "origin=pc7.mycompany.com"+kb.Enter)
	b.sees("Decided by the prohibition hr-no-financial", "It overrides the permission hr-personal-info")
	b.has(".hierarchies path.bad", 3)
	b.inspect("decide-prohibited")
	b.write("subject", "Bily")
	b.press("Decide")
	b.sees("Denied", "Billy")
	b.write("context", "office"+kb.Enter)
	b.sees("Write the context as key=value")
}

func TestCatalog(t *testing.T) {
	const script = "<script>document.title='run'</script><img src=x onerror=alert(1)>"
	b := open(t, examples+"market")
	b.put("odd.ttl", prefixes+`ex:Odd a dcat:Dataset ; dcat:theme ex:Public ; dct:title "`+script+`" ; t:attribute ex:oddColumn . ex:oddColumn dct:identifier "<b>x</b>" .
ex:Masked a dcat:Dataset ; t:virtualOf ex:InsurancePlan ; t:attribute <http://example.org/Masked/name> .`)
	b.signIn(adminToken)
	b.press("Catalog")
	b.sees("6 datasets", script)
	b.press("Ask the catalog in SPARQL")
	for range 5 {
		b.press("Run")
		b.has("#sparql table", 1)
		b.do(chromedp.Focus(chromedp.CSS("#sparql select")), chromedp.KeyEvent(kb.ArrowDown))
	}
	b.inspect("catalog")
	b.refusals <- 400
	b.write("query", "SELECT {")
	b.press("Run")
	b.has("#sparql [role=alert]", 1)

	b.press("Public")
	b.sees("1 dataset\n")
	b.press("Odd")
	b.sees(script, "<b>x</b>", "No one yet")
	b.has("main :is(script, img, b)", 0)

	b.press("Catalog")
	b.write("words", "taken out")
	b.sees("1 dataset\n")
	b.press("InsurancePlan")
	b.sees("BeSafe", "personal_info", "Anna", "dataset.country = NZ")
	b.has("svg.graph a[href$=Masked]", 1)
	b.inspect("dataset")
	b.press("read")
	b.sees("Granted, for some rows")
}

func TestAnOwnerAddsADatasetFromItsFile(t *testing.T) {
	b := open(t, examples+"market")
	b.signIn(must(b.CreateToken(t.Context(), engine.Token{Subject: "Olga", Role: engine.Owner})).Secret)
	b.press("Catalog")
	b.upload("table", examples+"uc2/Customer.csv")
	b.sees("Customer has", "The types are guesses")
	b.inspect("proposal")
	b.press("Edit and save its entry")
	b.sees("Olga/Customer.ttl", "No errors")
	b.press("Review and save")
	b.press("Save")
	b.sees("Saved.")
	b.put("in.rules", "<Anna, Customer, suppression(), Any, masked>")
	must(b.Ingest(t.Context(), engine.IngestRequest{Subject: "Anna", Object: "Customer"}, nil, engine.IngestOptions{Virtual: true}))
	b.visit("/catalog?dataset=masked")
	b.press("See the plan that makes it")
	b.write("subject", "Anna"+kb.Enter)
	b.sees("To masked")
}

func TestRules(t *testing.T) {
	b := open(t, examples+"market")
	b.signIn(adminToken)
	b.press("Rules")
	b.write("new", "sales.rules"+kb.Enter)
	b.write("content", "# Sales"+kb.Enter+"<Ana, CardHolder, read, Research, +>")
	b.sees("Line 2", "did you mean Anna")
	b.has(".gutter .bad:nth-child(2)", 1)
	b.inspect("rules-error")

	const mine = "<Anna, CardHolder, read, Research, +>\n<Billy, CardHolder, read, Any, +>"
	b.write("content", strings.ReplaceAll(mine, "\n", kb.Enter))
	b.sees("No errors")
	b.press("Show as ODRL")
	b.sees(`"permission"`)
	b.press("Review and save")
	b.sees("hr-no-financial", "It opens 1, closes 0")
	b.inspect("rules")

	const theirs = "<Anna, CardHolder, print, Any, +>"
	stored := func() string {
		_, content, err := b.Document(t.Context(), "sales.rules")
		return string(must(content, err))
	}
	b.put("sales.rules", theirs)
	b.press("Save")
	if b.sees("Someone else has changed this document", theirs); stored() != theirs {
		t.Errorf("the other's version was overwritten with %s", stored())
	}
	b.press("Mine has their changes now")
	b.sees("It opens 1, closes 1")
	b.press("Save")
	if b.sees("Saved."); stored() != mine {
		t.Errorf("stored: %s", stored())
	}
	b.press("Delete")
	b.sees("It opens 0, closes 1")
	b.press("Delete it")
	b.sees("Deleted.")
	if d := must(b.Decide(t.Context(), policy.Request{Subject: "Anna", Object: "CardHolder", Operation: "read", Purpose: "Research"})); d.Outcome != policy.Denied {
		t.Errorf("after the delete: %+v", d)
	}
}

func TestVocabulary(t *testing.T) {
	b, folder := open(t, examples+"market"), t.TempDir()
	b.signIn(must(b.CreateToken(t.Context(), engine.Token{Subject: "Edith", Role: engine.Editor})).Secret)
	b.sees("StatAnalysis", "Financial")
	b.lacks("Marketing")
	offer := func(name, content string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(prefixes+content), 0o600); err != nil {
			t.Fatal(err)
		}
		b.upload("ontology", filepath.Join(folder, name))
	}
	offer("cycle.ttl", "ex:Scientific skos:broader ex:Research .")
	b.has("[role=alert]", 1)
	offer("medicine.ttl", "ex:Medicine a t:Purpose ; skos:broader ex:Research .")
	b.press("Store medicine.ttl")
	b.sees("Stored medicine.ttl", "Medicine")
	b.inspect("vocabulary")

	must(chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}))
	b.press("Download as RDF/XML")
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		if content, err := os.ReadFile(filepath.Join(folder, "vocabulary.rdf")); strings.Contains(string(content), "Medicine") {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("downloaded %q, %v", content, err)
		}
	}
}

func TestIngestion(t *testing.T) {
	b := open(t, examples+"market")
	b.put("in.rules", `<Anna, InsurancePlan.{coverage}, encrypt(key1) THEN k-anonymity(k = 5, identifier = (id, name, surname), quasi-identifier = (dob, gender)), Any, safe/dataset>`)
	b.signIn(adminToken)
	b.press("Ingestion")
	b.write("subject", "Anna"+kb.Tab+"InsurancePlan")
	b.press("Show the plan")
	b.sees("It enters only protected", "To safe/InsurancePlan", "2. k-anonymity", "k: 5", "Removed")
	b.has(".pipeline > li", 4)
	b.inspect("ingestion")
	b.write("subject", "Billy")
	b.press("Show the plan")
	b.sees("It may not enter", "Write a rule")
}

func TestEachRoleSeesItsOwn(t *testing.T) {
	b := open(t, examples+"market")
	for _, role := range []engine.Role{engine.Consumer, engine.Enforcer, engine.Editor, engine.Owner} {
		b.signIn(must(b.CreateToken(t.Context(), engine.Token{Subject: "Anna", Role: role})).Secret)
		for _, address := range []string{"/catalog", "/catalog?dataset=CardHolder", "/rules", "/vocabulary", "/ingestion", "/decide"} {
			b.visit(address)
			b.has("[role=alert]", 0)
			b.lacks("Billy")
		}
		if role == engine.Consumer {
			b.visit("/decide?subject=Billy&object=InsurancePlan&attribute=name&purpose=Research")
			b.sees("Granted, for some rows")
		}
		b.press("Sign out")
	}
}

func TestALargeMarketComesInPages(t *testing.T) {
	b, large := open(t), benchmarket.New(10_000)
	must(b.Put(t.Context(), engine.Document{Name: "m.ttl", Content: large.Turtle()}, engine.Document{Name: "m.rules", Content: large.Notation()}))
	b.signIn(adminToken)
	b.press("Catalog")
	b.press("Next")
	b.sees("16–30 of 2,000")
	b.write("words", "d1234")
	b.sees("1 dataset\n")
	for _, address := range []string{"/catalog?dataset=d7", "/vocabulary", "/rules?document=m.rules&line=5000", "/decide?subject=u7&object=d7&operation=read&purpose=P5"} {
		b.visit(address)
		b.has("[role=alert].notice:not(:has(h2))", 0)
		if elements := run(b, chromedp.Evaluate[int]("document.querySelectorAll('*').length")); elements > 3000 {
			t.Errorf("%s has %d elements", address, elements)
		}
		b.inspect("large-" + strings.Split(address[1:], "?")[0])
	}
}
