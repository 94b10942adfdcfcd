package protect

import "cmp"

// NewColumn gives the name of the column that the first step of a method adds, or "" if it adds none.
func NewColumn(method string, parameters map[string][]string) string {
	return cmp.Or(Step{Parameters: parameters}.text("column"), map[string]string{tupleEncryption: "tuple", differentialPrivacy: "count"}[method])
}
