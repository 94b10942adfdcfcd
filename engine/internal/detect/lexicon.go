package detect

var genders = wordSet(`m f w male female man woman nonbinary mannlich weiblich divers homme femme masculin feminin
	maschio femmina uomo donna hombre mujer masculino femenino feminino vrouw`)

var streetWords = wordSet(`street st road rd avenue ave lane ln drive boulevard blvd way court place square terrace highway
	rue chemin allee impasse quai via viale piazza corso vicolo calle avenida plaza paseo rua praca travessa`)

// streetEndings are for the languages that write a street as one word.
var streetEndings = []string{"strasse", "str", "weg", "platz", "gasse", "allee", "straat", "laan", "gracht", "plein"}

var companyWords = wordSet(`ltd inc llc plc corp company group gmbh ag spa srl sarl bv`)

// commonNames need not be complete: a column of names has enough of the common ones.
var commonNames = wordSet(`
	adam alan alex alexander alice amanda amelia amy andrew angela ann anna anne anthony ashley barbara ben benjamin
	betty billy bob brian carol catherine charles charlotte chris christopher daniel david deborah donald dorothy edward
	elizabeth emily emma eric frank gary george hannah harry helen henry jack jacob james jane jason jeffrey jennifer
	jessica john jonathan joseph joshua julia karen kate kenneth kevin kimberly laura linda lisa lucy margaret mark mary
	matthew melissa michael michelle nancy nicholas nicole noah oliver olivia patricia patrick paul peter rachel rebecca
	richard robert ronald ryan samuel sandra sarah scott sharon sophia stephanie stephen steven susan thomas timothy tom
	william
	andreas birgit christian claudia dieter felix hans heike jan jonas jurgen katharina klaus lena leon lukas markus
	martin monika petra sabine stefan ursula uwe wolfgang daan femke hendrik johannes pieter sanne willem
	alain antoine camille chloe claire francois isabelle jacques jean julie julien louis lucas manon marie michel
	nathalie nicolas philippe pierre sophie sylvie
	alessandro andrea antonio chiara davide elena francesca francesco giorgio giovanni giulia giuseppe lorenzo luca luigi
	marco maria mario martina matteo paola paolo roberto sara silvia sofia stefano
	alejandro ana carlos carmen cristina diego fernando francisco isabel javier joao jorge jose juan lucia luis manuel
	marta miguel pablo pedro rafael rosa
	agnieszka ahmed aisha ali anders erik fatima ingrid ivan katarzyna lars mohammed muhammad olga omar piotr priya wei
	anderson clark davies davis evans harris jackson johnson jones lee lewis miller moore roberts robinson smith taylor
	thompson walker williams wilson wright
	bauer becker fischer hoffmann koch meyer muller richter schmidt schneider schulz wagner weber bakker jansen visser
	bernard dubois dupont durand laurent lefebvre leroy moreau
	bianchi colombo conti esposito ferrari gallo greco marino ricci romano rossi russo
	costa fernandez ferreira garcia gomez gonzalez hernandez lopez martinez oliveira pereira perez rodriguez sanchez
	santos silva
	chen hansen ivanov khan kim kowalski kumar li liu nguyen nowak patel singh wang zhang`)
