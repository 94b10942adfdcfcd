package notation

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.com/tessera/engine/internal/draft"
	"example.com/tessera/engine/internal/source"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/suggest"
)

var (
	partKeys       = []string{"subject", "object", "operation", "transformation", "purpose", "condition", "output"}
	noteKeys       = append([]string{"profile", "conflict"}, draft.NoteRoles...)
	ruleKeys       = slices.Concat([]string{"rule", "uid", "sign", "duty", "remedy"}, partKeys, noteKeys)
	policyKeys     = slices.Concat([]string{"policy", "type", "inherits", "obligation"}, partKeys, noteKeys)
	repeatableKeys = []string{"duty", "remedy", "obligation"}
)

// cutKey splits "key : rest". It finds a misspelt key too, but not the scheme of an IRI or a word such as a:b.
func cutKey(line string) (key string, length int, found bool) {
	rest := strings.TrimLeftFunc(line, unicode.IsLetter)
	key = line[:len(line)-len(rest)]
	rest, found = strings.CutPrefix(strings.TrimLeft(rest, " \t\u00a0"), ":")
	isKey := func(known string) bool { return strings.EqualFold(known, key) }
	for _, keys := range [][]string{ruleKeys, policyKeys} {
		if i := slices.IndexFunc(keys, isKey); i >= 0 {
			return keys[i], len(line) - len(rest), found
		}
	}
	spaced := rest == "" || rest != strings.TrimLeftFunc(rest, unicode.IsSpace)
	return key, len(line) - len(rest), found && key != "" && spaced
}

func startsField(line string) bool {
	_, _, found := cutKey(line)
	return found
}

// block is the "key: value" lines of one rule, or of the head of a policy.
type block struct {
	rule draft.Rule
	// head is nil in a rule.
	head   *draft.Policy
	seen   map[string]policy.Position
	broken bool
}

// block reads lines up to a blank one.
func (p *parser) block() {
	b := &block{rule: draft.Rule{At: p.here(), Sign: policy.Permission}, seen: map[string]policy.Position{}}
	if key, _, _ := cutKey(p.rest()); key == "policy" {
		b.head = &draft.Policy{At: b.rule.At, Type: draft.TypeSet}
	}
	for len(p.problems) < source.MaxProblems {
		end := p.endOfEntry(func(line string) bool { return startsField(line) || startsTuple(line) })
		if !p.readUpTo(end, func() { p.field(b) }) {
			b.broken = true
		}
		if p.atEnd() || hasBlankLine(p.text[end:p.offset]) || seesTuple(p.rest()) {
			break
		}
	}
	switch {
	case b.head != nil:
		b.head.Parts, b.head.Notes = b.rule.Parts, b.rule.Notes
		p.document.Policies = append(p.document.Policies, b.head)
	case !b.broken && p.isComplete(b):
		p.current().Rules = append(p.current().Rules, &b.rule)
	}
}

// hasBlankLine looks at what lies between the end of one line and the first word of another.
func hasBlankLine(gap string) bool {
	lines := strings.Split(gap, "\n")
	return len(lines) > 2 && slices.ContainsFunc(lines[1:len(lines)-1], func(line string) bool { return strings.TrimSpace(line) == "" })
}

func (p *parser) field(b *block) {
	at := p.here()
	key, length, found := cutKey(p.rest())
	keys, kind := ruleKeys, "rule"
	if b.head != nil {
		keys, kind = policyKeys, "policy's head"
	}
	first, repeated := b.seen[key]
	switch {
	case !found:
		p.expected(`a line such as "subject: Marketing", or a rule in angle brackets`)
	case !slices.Contains(keys, key):
		failAt(at, "a %s has no %q%s", kind, key, suggest.Hint(key, slices.Values(keys)))
	case repeated && !slices.Contains(repeatableKeys, key):
		failAt(at, "%q is already given on line %d; a blank line must part two rules", key, first.Line)
	}
	b.seen[key] = at
	p.offset += length
	p.value(b, key)
	p.needEnd()
}

func (s *scanner) value(b *block, key string) {
	rule := &b.rule
	switch key {
	case "rule":
		rule.Name = s.name("the rule's name").Text
	case "uid":
		rule.UID = s.iri()
	case "subject":
		rule.Assignees = commaList(s, s.party)
	case "object":
		rule.Targets = commaList(s, s.target)
	case "operation":
		rule.Actions = append(rule.Actions, commaList(s, s.action)...)
	case "transformation":
		rule.Actions = append(rule.Actions, commaList(s, s.transformation)...)
	case "purpose":
		rule.Purposes = commaList(s, s.purpose)
	case "output":
		rule.Outputs = commaList(s, s.output)
	case "condition":
		rule.Condition = s.optionalCondition()
	case "sign":
		rule.Sign = s.sign()
	case "duty", "remedy", "obligation":
		rule.Duties = append(rule.Duties, s.duty())
	case "policy":
		if !s.takeKeyword("_") {
			b.head.UID = s.name(`the policy's IRI or name, or "_"`).IRI()
		}
	case "type":
		b.head.Type = s.policyType()
	case "inherits":
		b.head.Inherits = commaList(s, func() draft.Name {
			parent := s.name("a policy")
			return draft.Name{Text: parent.IRI(), IsIRI: true, At: parent.At}
		})
	default:
		for _, value := range commaList(s, func() draft.Name { return s.name("a name or an IRI") }) {
			rule.Notes = append(rule.Notes, draft.Note{Key: key, Value: value})
		}
	}
}

func (s *scanner) policyType() string {
	for _, name := range draft.PolicyTypes {
		if s.takeKeyword(name) {
			return name
		}
	}
	s.expected("one of " + strings.Join(draft.PolicyTypes, ", "))
	return ""
}

// isComplete reports the lines that a rule lacks. Only under a policy's head
// may one be left out: elsewhere a forgotten line must not come to mean Any.
func (p *parser) isComplete(b *block) bool {
	before := len(p.problems)
	report := func(at policy.Position, format string, args ...any) {
		p.problems = append(p.problems, policy.Problem{Position: at, Code: source.CodeSyntax, Message: fmt.Sprintf(format, args...)})
	}
	_, transforms := b.seen["transformation"]
	var required []string
	switch bare := p.current().Type == ""; {
	case bare && transforms:
		required = []string{"subject", "object", "purpose", "output"}
	case bare:
		required = []string{"subject", "object", "operation", "purpose", "sign"}
	case !transforms:
		required = []string{"sign"}
	}
	missing := slices.DeleteFunc(required, func(key string) bool { _, seen := b.seen[key]; return seen })
	if len(missing) > 0 {
		report(b.rule.At, "this rule has no line for %s", strings.Join(missing, ", "))
	}
	if first, taken := p.ruleLines[b.rule.Name]; taken {
		p.problems = append(p.problems, policy.Problem{Position: b.rule.At, Code: "duplicate-name", Message: fmt.Sprintf("the rule on line %d is already named %q", first, b.rule.Name)})
	} else if b.rule.Name != "" {
		p.ruleLines[b.rule.Name] = b.rule.At.Line
	}
	if at, seen := b.seen["duty"]; seen && b.rule.Sign == policy.Prohibition {
		report(at, "a prohibition has a remedy, not a duty")
	}
	if at, seen := b.seen["remedy"]; seen && b.rule.Sign == policy.Permission {
		report(at, "a permission has a duty, not a remedy")
	}
	return len(p.problems) == before
}
