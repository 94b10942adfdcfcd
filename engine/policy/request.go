package policy

// Request asks whether a subject may use a dataset. Things are given by name or by IRI.
type Request struct {
	// Subject is a registered subject, or "anonymous".
	Subject string `json:"subject"`
	// Object is a dataset, a view "Name.{a,b}" of one, or "META(Name)".
	Object string `json:"object"`
	// Attributes are those asked for together; none means all.
	Attributes []string `json:"attributes,omitempty"`
	Operation  string   `json:"operation"`
	Purpose    string   `json:"purpose"`
	// Context holds the values that conditions read as context.name: text,
	// numbers, booleans, times, lists of those, or {"value": 5, "unit": "Euro"}.
	Context map[string]any `json:"context,omitempty"`
	// Explain asks for the Explanation of the decision.
	Explain bool `json:"explain,omitempty"`
	// Dialect is that of the filter's SQL. The default is "sqlite".
	Dialect string `json:"dialect,omitempty"`
	// AtLeast is a revision that the decision must not be older than.
	AtLeast string `json:"at_least,omitempty"`
}

// Value is one value of a property.
type Value struct {
	// Text is a literal's text, or the name of an IRI.
	Text string
	IRI  string
	Unit string
	// Unreadable marks a value that is there but cannot be compared, such as a blank node.
	Unreadable bool
}
