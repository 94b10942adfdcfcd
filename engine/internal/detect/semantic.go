package detect

// semanticType says how to tell a kind of data.
type semanticType struct {
	name string
	// keywords in a header suggest the type, unless it has one of the others too.
	keywords, unless set
	// allows passes whatever could be of the type, given a header that says so.
	allows func(cell string) bool
	// signs show the type whatever the header.
	signs []sign
	// needsHeader marks a type whose signs are also those of a wider one.
	needsHeader bool
	// isText marks a type that is no number, even if written in digits.
	isText bool
}

// sign is a test that few values of other types pass.
type sign struct {
	passes func(cell string) bool
	// claim ends a sentence that starts "9 of 10 values".
	claim       string
	minShare    float64
	minDistinct int
}

// majority is the share of values that must fit a type.
const majority = 0.6

func mostly(passes func(string) bool, claim string) []sign {
	return []sign{{passes: passes, claim: claim, minShare: majority}}
}

var dateSigns = mostly(isDate, "are dates")

var identifierType = &semanticType{
	name: "identifier",
	keywords: wordSet(`id cid uid uuid guid identifier identifiant identificativo identificador kennung username login
		ssn socialsecurity passport vin imei codicefiscale matricola matricule dni nif cpf bsn
		accountnumber accountno customernumber customerno employeenumber ordernumber serialnumber
		kundennummer kundennr kontonummer personalnummer klantnummer numeroclient codicecliente`),
	allows: mayBeIdentifier,
	signs:  mostly(isStandardIdentifier, "are UUIDs or social security numbers"),
}

// semanticTypes are in order of precedence among equal guesses: payment_id is
// no amount, and country_name no person's name.
var semanticTypes = []*semanticType{
	{
		name:     "email",
		keywords: wordSet(`email mail courriel correo postaelettronica emailaddress emailadresse`),
		allows:   mayBeEmail,
		signs:    mostly(emailForm.MatchString, "are email addresses"),
	},
	{
		name:     "iban",
		keywords: wordSet(`iban bankaccount bankverbindung`),
		allows:   mayBeIBAN,
		signs:    mostly(isIBAN, "are IBANs that pass the mod 97 check"),
	},
	{
		name:     "card_number",
		keywords: wordSet(`card cardnumber cardno creditcard pan cc ccn kreditkarte kartennummer carte carta tarjeta cartao kaartnummer`),
		unless:   wordSet(`id`),
		allows:   mayBeCardNumber,
		signs:    mostly(isCardNumber, "are card numbers that pass the Luhn check"),
		isText:   true,
	},
	{
		name:     "ip_address",
		keywords: wordSet(`ip ipv ipaddress ipaddr ipadresse`),
		allows:   isIPAddress,
		signs:    mostly(isIPAddress, "are IP addresses"),
		isText:   true,
	},
	{
		name:     "url",
		keywords: wordSet(`url uri link website homepage webseite siteweb sitoweb sitioweb`),
		allows:   mayBeURL,
		signs:    mostly(urlForm.MatchString, "are URLs"),
	},
	identifierType,
	{
		name: "date_of_birth",
		keywords: wordSet(`dob birth born birthdate birthday birthyear dateofbirth geburtsdatum geburtstag geburtsjahr geboren
			naissance nascita nacimiento nascimento geboortedatum`),
		allows:      mayBeDate,
		signs:       dateSigns,
		needsHeader: true,
	},
	{
		name:     "date",
		keywords: wordSet(`date datetime timestamp created updated datum zeitstempel data fecha`),
		allows:   mayBeDate,
		signs:    dateSigns,
	},
	{
		name: "phone",
		keywords: wordSet(`phone phonenumber telephone tel mobile cell cellphone fax msisdn telefon telefonnummer rufnummer handy
			portable telefono cellulare movil celular telefone telemovel telefoon telefoonnummer`),
		allows: mayBePhone,
		signs:  mostly(isPhone, "are phone numbers"),
		isText: true,
	},
	{
		name:     "postcode",
		keywords: wordSet(`postcode postal postalcode zip zipcode plz postleitzahl codepostal cp cap codicepostale codigopostal cep`),
		unless:   wordSet(`market`),
		allows:   mayBePostcode,
		signs:    []sign{{postcodeForm.MatchString, "are postcodes", majority, 3}},
		isText:   true,
	},
	{
		name: "coordinates",
		keywords: wordSet(`coordinates coords gps lat lon lng long latitude longitude breitengrad langengrad koordinaten
			coordonnees latitudine longitudine coordinate latitud longitud coordenadas`),
		allows: mayBeCoordinate,
		signs:  mostly(isPoint, "are pairs of latitude and longitude"),
	},
	{
		name:     "gender",
		keywords: wordSet(`gender sex geschlecht sexe sesso sexo genero geslacht`),
		allows:   mayBeGender,
		signs:    []sign{{isGender, "name a gender", 0.75, 2}},
	},
	{
		name: "country",
		keywords: wordSet(`country nation nationality citizenship land staatsangehorigkeit nationalitat pays nationalite
			paese nazione nazionalita cittadinanza pais nacionalidad nacionalidade nationaliteit`),
		allows: mayBeCountry,
		signs: []sign{
			{isCountryName, "name a country", majority, 1},
			// Half the codes of US states are also those of countries.
			{isCountryCode, "are country codes", 0.85, 4},
		},
	},
	{
		name:     "city",
		keywords: wordSet(`city town birthplace placeofbirth stadt ort wohnort geburtsort ville citta comune ciudad cidade stad woonplaats`),
		allows:   isLabel,
	},
	{
		name: "address",
		keywords: wordSet(`address addr street adresse anschrift strasse rue indirizzo residenza direccion domicilio calle
			endereco morada adres straat`),
		unless: wordSet(`mac email ip web wallet`),
		allows: isLabel,
		signs:  mostly(isStreetAddress, "have a street and a number"),
	},
	{
		name:     "age",
		keywords: wordSet(`age alter eta edad idade leeftijd`),
		unless:   wordSet(`days hours minutes seconds`),
		allows:   mayBeAge,
	},
	{
		name: "amount",
		keywords: wordSet(`amount amt price cost fee balance salary wage income revenue payment premium gain loss
			betrag preis gehalt einkommen umsatz saldo montant prix salaire solde importo prezzo stipendio reddito
			importe precio salario preco bedrag prijs salaris`),
		unless: wordSet(`count rate percent weight`),
		allows: mayBeAmount,
		signs:  mostly(moneyForm.MatchString, "are numbers with a currency"),
	},
	{
		name:     "ethnicity",
		keywords: wordSet(`ethnicity ethnic race ethnie etnia`),
		allows:   isLabel,
	},
	{
		name:     "marital_status",
		keywords: wordSet(`marital maritalstatus familienstand etatcivil statocivile estadocivil burgerlijkestaat`),
		allows:   isLabel,
	},
	{
		name:     "occupation",
		keywords: wordSet(`occupation profession job jobtitle beruf metier professione profesion profissao beroep`),
		allows:   isLabel,
	},
	{
		name: "name",
		keywords: wordSet(`name firstname lastname fullname middlename givenname familyname surname forename fname lname
			vorname nachname familienname nom prenom nome cognome nombre apellido apellidos sobrenome naam voornaam achternaam`),
		unless: wordSet(`product item file host company brand model category department project plan
			produkt firma produit prodotto producto`),
		allows: mayBeName,
		signs:  []sign{{isCommonName, "have a common given name or surname", 0.3, 3}},
	},
}
