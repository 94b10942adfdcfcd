package schema

// Role is what a token may do.
type Role string

// The roles.
const (
	Admin    Role = "admin"
	Owner    Role = "owner"
	Editor   Role = "editor"
	Enforcer Role = "enforcer"
	Consumer Role = "consumer"
)

// Author is the owner or the editor whose document something is. The zero Author is the admin.
type Author struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

// Owner returns the author's name if it is an owner, and else "".
func (a Author) Owner() string {
	if a.Role == Owner {
		return a.Name
	}
	return ""
}

// String describes the author in a message.
func (a Author) String() string {
	if a == (Author{}) {
		return "the admin"
	}
	return "the " + string(a.Role) + " " + a.Name
}
