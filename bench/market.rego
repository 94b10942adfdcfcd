# The market for OPA. Its data are indexed by object, and its hierarchies flattened beforehand.
package market

default allow := false

allow if {
	granted
	not forbidden
}

who := data.things[input.subject]

what := data.things[input.object]

granted if {
	some object, _ in what.reach
	some rule in data.permissions[object]
	who.reach[rule.subject]
	fits(rule)
	not leaves_out(rule)
}

forbidden if {
	some object, _ in what.reach
	some rule in data.prohibitions[object]
	who.reach[rule.subject]
	fits(rule)
	touches(rule)
}

fits(rule) if {
	data.things[input.purpose].reach[rule.purpose]
	data.things[input.operation].reach[rule.operation]
	not foreign(rule)
	not uncleared(rule)
}

foreign(rule) if rule.country != who.country

uncleared(rule) if {
	rule.cleared
	what.level > who.level
}

leaves_out(rule) if {
	view := rule.view
	some name in input.attributes
	not view[name]
}

touches(rule) if not rule.view

touches(rule) if {
	some name in input.attributes
	rule.view[name]
}
