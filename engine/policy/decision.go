package policy

// Outcome is the answer to a request.
type Outcome string

// The outcomes. Conditional releases only the rows that pass the Filter.
const (
	Granted     Outcome = "granted"
	Conditional Outcome = "conditional"
	Denied      Outcome = "denied"
	// Transform is the outcome only of an ingestion: the data enter the market as its outputs alone.
	Transform Outcome = "transform"
)

// Reason says why a request had its outcome.
type Reason string

// The reasons.
const (
	Permitted        Reason = "permitted"
	Prohibited       Reason = "prohibited"
	NoPermission     Reason = "no-permission"
	UnknownSubject   Reason = "unknown-subject"
	UnknownObject    Reason = "unknown-object"
	UnknownAttribute Reason = "unknown-attribute"
	UnknownOperation Reason = "unknown-operation"
	UnknownPurpose   Reason = "unknown-purpose"
)

// Decision is the answer to a Request, and why.
type Decision struct {
	Outcome Outcome `json:"decision"`
	Reason  Reason  `json:"reason"`
	// Detail says which name is unknown.
	Detail string `json:"detail,omitempty"`
	// Attributes are those that were decided on.
	Attributes []string `json:"attributes"`
	// Filter is set when the outcome is Conditional, and only then.
	Filter *Filter `json:"filter,omitempty"`
	// Rules are those that decided, in the order in which they were written.
	Rules []RuleRef `json:"rules"`
	// Obligations are the duties of the permissions among Rules.
	Obligations []Obligation `json:"obligations,omitempty"`
	// Remedies are what the prohibitions among Rules ask of whoever breaks them.
	Remedies []Obligation `json:"remedies,omitempty"`
	// Revision is the state of the market that the decision was made in.
	Revision    string       `json:"revision"`
	Explanation *Explanation `json:"explanation,omitempty"`
}

// Obligation is a duty, and the ID of the rule that brings it.
type Obligation struct {
	Rule string `json:"rule"`
	Duty
}

// Filter is the condition that a row must make true to be released, in three forms.
type Filter struct {
	Text string    `json:"text"`
	SQL  SQL       `json:"sql"`
	Tree Condition `json:"tree"`
}

// SQL is a WHERE clause and the values of its placeholders.
type SQL struct {
	Where string `json:"where"`
	Args  []any  `json:"args"`
}

// Explanation shows how a decision came about.
type Explanation struct {
	// Rules has those that apply first, then those that came closest.
	Rules []RuleTrace `json:"rules"`
	// Omitted counts further rules that were looked at and do not apply.
	Omitted int `json:"omitted,omitempty"`
	// Above has, for the subject, object, operation and purpose, the edges from the request's term up to Any. Only the admin gets the subject's groups.
	Above map[string][]Edge `json:"above,omitempty"`
	// Queries are the SPARQL queries that ran.
	Queries []string `json:"queries"`
}

// Edge says by name that one thing lies directly under another.
type Edge struct {
	Child  string `json:"child"`
	Parent string `json:"parent"`
}

// RuleTrace is one rule held against a request.
type RuleTrace struct {
	RuleRef
	// Applies says whether the rule applies to any row; Rows, if only to some, says to which.
	Applies bool        `json:"applies"`
	Rows    string      `json:"rows,omitempty"`
	Parts   []PartTrace `json:"parts"`
	// Condition is absent if the rule has none.
	Condition *ConditionTrace `json:"condition,omitempty"`
}

// PartTrace is a rule's subject, object, attributes, operation or purpose held against the request's.
type PartTrace struct {
	Part    string `json:"part"`
	Matched bool   `json:"matched"`
	// Term is the name of what the rule has for this part.
	Term string `json:"term,omitempty"`
	// Path has the names from the request's term up to the rule's, if it lies under it.
	Path   []string `json:"path,omitempty"`
	Detail string   `json:"detail"`
}

// ConditionTrace gives the value of a condition and of each of its parts.
type ConditionTrace struct {
	Text string `json:"text"`
	// Value is "true", "false", "unknown", "per-row" or "per-attribute".
	Value string `json:"value"`
	// Detail shows the values that were read.
	Detail string           `json:"detail,omitempty"`
	Parts  []ConditionTrace `json:"parts,omitempty"`
}
